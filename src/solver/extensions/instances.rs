//! The search for instances of quantified Givens that prove a stuck Wanted.
//!
//! The Wanted is tried in a scope of its own. Each type that turns up there is matched against the
//! Givens' conclusions. An instance whose premises can be proved, by the same search, becomes an
//! ordinary Given, and the ordinary rules then use it under constructors and in chains.

use crate::evidence::{Co, Instance};
use crate::solver::constraint::{Id, Nesting, Origin, Status};
use crate::solver::context::Context;
use crate::solver::driver::Driver;
use crate::solver::fuel::{Bound, INSTANCES};
use crate::solver::rewriter::Extent;
use crate::solver::rewritten::Rewritten;
use crate::solver::work_list::Priority;
use crate::types::{Equality, Flags, FlavourRole, InputId, Matcher, Node, Quantifier, Reading, Ty, Types, deep};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

type TypeSet = IndexSet<Ty, FxBuildHasher>;

/// A quantified Given, with the parts of its conclusion that a type is matched against.
struct Scheme {
    given: InputId,
    quantifier: Quantifier,
    triggers: TypeSet,
}

/// The search for one input Wanted.
struct Search<'a> {
    schemes: &'a [Scheme],
    /// The sides of the ordinary Givens, which a chain may pass through.
    assumed: &'a TypeSet,
    /// `None` for a premise that failed, or that is being proved: a circular use is no proof.
    premises: FxHashMap<Equality, Option<Co>>,
    tried: usize,
}

/// What came of an instance.
enum Use {
    Assumed,
    /// It is the goal itself, and proves this restatement.
    Proved(Id),
}

/// Searches for each unproved Wanted of the scope.
pub(super) fn search_all(driver: &mut Driver) {
    let (wanteds, mut cx) = (driver.unproved().to_vec(), driver.context());
    let schemes: Vec<Scheme> = cx.quantified.to_vec().into_iter().map(|given| Scheme::new(&mut cx, given)).collect();
    let givens = cx.derivation.in_scope(Id(0)).map(|id| cx.derivation[id]);
    let inert = givens.filter(|given| given.equality.flavour.is_given() && given.status.is_inert());
    let assumed: TypeSet = inert.flat_map(|given| given.equality.sides()).collect();
    cx.types.work.add(assumed.len() as u64);
    for (place, wanted) in wanteds.into_iter().enumerate() {
        let mut search = Search { schemes: &schemes, assumed: &assumed, premises: FxHashMap::default(), tried: 0 };
        let goal = driver.context().derivation.root(wanted);
        if let Some(proved) = driver.in_own_scope(Nesting::Instances, |driver| search.prove(driver, goal)) {
            driver.adopt(place, proved);
        }
    }
}

impl Scheme {
    /// The triggers are the two sides as they are written and as the solver would take them apart.
    fn new(cx: &mut Context, given: InputId) -> Self {
        let (quantifier, conclusion) = (cx.problem.quantifiers[&given].clone(), cx.problem.inputs[given].equality);
        let mut triggers = TypeSet::from_iter(conclusion.sides());
        for next in 0..INSTANCES {
            let Some(&trigger) = triggers.get_index(next) else { break };
            let mut parts = vec![cx.normal_form(trigger, conclusion.flavour)];
            match cx.types.unwrap_newtype(trigger, &cx.problem.scope).filter(|step| step.redex == trigger) {
                Some(step) if !conclusion.flavour.is_nominal() => parts.push(step.result),
                _ if cx.types.rigid_head(trigger).is_some() => parts.extend(cx.types.args(trigger)),
                _ => {}
            }
            let is_telling =
                |&part: &Ty| cx.types.has(part, Flags::PARAM) && !matches!(cx.types.node(part), Node::Param(_));
            triggers.extend(parts.into_iter().filter(is_telling));
        }
        Scheme { given, quantifier, triggers }
    }

    /// A bare binder matches every type, so it leads only if no trigger has more shape.
    fn leading_triggers(&self, types: &Types) -> Vec<Ty> {
        let (bare, shaped): (Vec<Ty>, _) =
            self.triggers.iter().partition(|&&ty| matches!(types.node(ty), Node::Param(_)));
        if shaped.is_empty() { bare } else { shaped }
    }

    /// Kinds are matched only to find a binder, since the Givens may equate two that differ as written.
    fn matcher(&self, types: &Types, triggers: &[Ty]) -> Matcher {
        let binders = &self.quantifier.binders;
        let is_dependent = binders.iter().any(|binder| types.has(binder.kind, Flags::PARAM));
        Matcher::new(types, binders, triggers, if is_dependent { Reading::WithKinds } else { Reading::Plain })
            .charged(types)
    }

    /// Any type will do for a binder that nothing decides, if its kind is `Type`.
    fn completed(&self, values: Vec<Option<Ty>>) -> Option<Vec<Ty>> {
        let any = self.quantifier.binders.iter().map(|binder| (binder.kind == Ty::TYPE).then_some(Ty::TYPE));
        values.into_iter().zip(any).map(|(value, any)| value.or(any)).collect()
    }
}

impl Search<'_> {
    /// A proved restatement of `goal`. It adds Givens to the open scope.
    fn prove(&mut self, driver: &mut Driver, goal: Id) -> Option<Id> {
        let (mut reached, mut used) = (TypeSet::default(), FxHashSet::default());
        let mut next = driver.context().derivation.next_id();
        loop {
            let (attempt, mut cx) = (driver.attempt(&[goal])[0], driver.context());
            if cx.derivation.is_proved(attempt) {
                return Some(attempt);
            }
            let known = reached.len();
            reached.extend(cx.derivation.in_scope(next).flat_map(|id| cx.equality(id).sides()));
            next = cx.derivation.next_id();
            let mut candidates = self.candidates(&mut cx, &reached, known);
            candidates.retain(|candidate| used.insert(candidate.clone()));
            let mut added = false;
            for (scheme, args) in candidates {
                added |= match self.assume(driver, goal, scheme, args) {
                    Some(Use::Proved(whole)) => return Some(whole),
                    found => found.is_some(),
                };
            }
            if !added {
                return None;
            }
        }
    }

    /// The instances in which one trigger matches a type from `reached[from..]`, and another, if
    /// that leaves a binder open, any type that is known.
    fn candidates(&self, cx: &mut Context, reached: &TypeSet, from: usize) -> Vec<(usize, Vec<Ty>)> {
        let (types, new) = (&mut *cx.types, Vec::from_iter(reached[from..].iter().copied()));
        // A nominal equality also applies inside an argument.
        let heads: TypeSet = new.iter().flat_map(|&ty| types.prefixes(ty)).collect();
        let parts: TypeSet = heads.iter().copied().chain(types.subterms(&new, Flags::VAR | Flags::FAMILY)).collect();
        let mut found = Vec::new();
        for (index, scheme) in self.schemes.iter().enumerate() {
            let targets = if cx.problem.inputs[scheme.given].equality.flavour.is_nominal() { &parts } else { &heads };
            for trigger in scheme.leading_triggers(types) {
                let (first, mut pairs) = (scheme.matcher(types, &[trigger]), None);
                for &ty in targets {
                    if cx.fuel.is_spent(types) || found.len() > INSTANCES * INSTANCES {
                        return found;
                    }
                    let Some(values) = first.values(types, &[ty]) else { continue };
                    let pairs: &Vec<Matcher> = pairs.get_or_insert_with(|| {
                        let others = scheme.triggers.iter().filter(|&&other| first.leaves_open(types, other));
                        others.map(|&other| scheme.matcher(types, &[trigger, other])).collect()
                    });
                    let with_known = pairs
                        .iter()
                        .flat_map(|pair| reached.iter().chain(self.assumed).map(move |&known| (pair, known)));
                    let both = with_known.filter_map(|(pair, known)| pair.values(types, &[ty, known]));
                    let all = pairs.is_empty().then_some(values).into_iter().chain(both);
                    found.extend(all.filter_map(|values| Some((index, scheme.completed(values)?))));
                }
            }
        }
        found
    }

    /// Adds an instance as a Given, if it says something and its premises hold.
    fn assume(&mut self, driver: &mut Driver, goal: Id, scheme: usize, mut arguments: Vec<Ty>) -> Option<Use> {
        let (Scheme { given, quantifier, .. }, mut cx) = (&self.schemes[scheme], driver.context());
        for (index, binder) in quantifier.binders.iter().enumerate() {
            let kind = cx.types.instantiate(binder.kind, &arguments);
            arguments[index] = cx.cast_by_givens(arguments[index], kind)?;
        }
        let conclusion = cx.problem.inputs[*given].equality.map(|side| cx.types.instantiate(side, &arguments));
        if conclusion.lhs == conclusion.rhs || conclusion.has(cx.types, Flags::SKOLEM) {
            return None;
        }
        self.tried += 1;
        if self.tried > INSTANCES {
            cx.fuel.cut(Bound::Instances);
            return None;
        }
        let prove = |premise: &Equality| {
            let premise = premise.map(|side| driver.context().types.instantiate(side, &arguments));
            self.premise(driver, goal, *given, premise)
        };
        let premises = quantifier.premises.iter().map(prove).collect::<Option<_>>()?;
        let mut cx = driver.context();
        let proof = cx.derivation.coercions_mut().instance(Instance { given: *given, arguments, premises });
        // As a Given it would be taken apart, and that can lose it: `forall`s stay whole, and `Set a ~R Set b` may fail.
        let (wanted, sides) = (cx.equality(goal), conclusion.sides());
        let normal = sides.map(|side| cx.rewrite(side, FlavourRole::GN, Extent::Full).unwrap_or(Rewritten::same(side)));
        let fits =
            |[left, right]: &[Rewritten; 2]| [[left.ty, right.ty], [right.ty, left.ty]].contains(&wanted.sides());
        let found = [sides.map(Rewritten::same), normal].into_iter().find(fits);
        if let Some([left, right]) = found.filter(|_| conclusion.flavour.rel <= wanted.flavour.rel) {
            let coercions = cx.derivation.coercions_mut();
            let (back, rest) = (coercions.sym(left.co), coercions.trans(proof, right.co));
            let (proof, is_reversed) = (coercions.trans(back, rest), left.ty != wanted.lhs);
            let whole = cx.derivation.restate(goal, Origin::Retry);
            cx.derivation.prove(whole, |coercions| if is_reversed { coercions.sym(proof) } else { proof });
            cx.derivation.settle(whole, Status::Duplicate);
            return Some(Use::Proved(whole));
        }
        let instance = cx.derivation.fact(goal, Origin::Instance, conclusion, proof);
        cx.defer(Priority::Given, instance);
        driver.run();
        Some(Use::Assumed)
    }

    /// A premise may fill no variable, since the instance may turn out not to be needed.
    fn premise(&mut self, driver: &mut Driver, goal: Id, given: InputId, premise: Equality) -> Option<Co> {
        if let Some(&known) = self.premises.get(&premise) {
            return known;
        }
        self.premises.insert(premise, None);
        let derivation = driver.context().derivation;
        let hole = derivation.coercions_mut().hole();
        let flavour = FlavourRole::new(crate::Flavour::Wanted, premise.flavour.rel);
        let wanted = derivation.child(goal, Origin::Premise, Equality { flavour, ..premise }, hole);
        let proved = driver.in_own_scope(Nesting::Instances, |driver| {
            driver.context().levels.bar_all(given);
            deep(|| self.prove(driver, wanted))
        });
        let proof = proved.map(|proved| driver.context().derivation[proved].evidence);
        self.premises.insert(premise, proof);
        proof
    }
}
