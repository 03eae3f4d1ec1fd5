//! The search for instances of quantified Givens that prove a stuck Wanted.
//!
//! The Wanted is tried in a scope of its own. Each type that turns up there is matched against the
//! Givens' conclusions. An instance whose premises can be proved, by the same search, becomes an
//! ordinary Given, and the ordinary rules then use it under constructors and in chains.

use super::constraint::{Id, Marks, Nesting, Origin};
use super::driver::Driver;
use super::fuel::{Bound, INSTANCES};
use super::work_list::Priority;
use crate::evidence::{Co, Instance};
use crate::types::{Equality, Flags, FlavourRole, InputId, Node, Quantifier, Ty, Values, deep};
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

impl Driver<'_> {
    /// Searches for each unproved Wanted of the scope.
    pub(super) fn search_instances(&mut self) {
        let schemes: Vec<Scheme> = self.quantified.to_vec().into_iter().map(|given| self.scheme(given)).collect();
        let givens = self.derivation.in_scope(Id(0)).map(|id| self.derivation[id]);
        let inert = givens.filter(|given| given.equality.flavour.is_given() && given.status.is_inert());
        let assumed: TypeSet = inert.flat_map(|given| given.equality.sides()).collect();
        self.types.work += assumed.len() as u64;
        for (index, wanted) in self.frame.unproved.clone().into_iter().enumerate() {
            let mut search = Search { schemes: &schemes, assumed: &assumed, premises: FxHashMap::default(), tried: 0 };
            let goal = self.derivation.root(wanted);
            if let Some(proved) = self.search(&mut search, goal, None) {
                self.derivation.set_attempt(proved);
                self.frame.unproved[index] = proved;
            }
        }
    }

    /// The triggers are the two sides as they are written and as the solver would take them apart.
    fn scheme(&mut self, given: InputId) -> Scheme {
        let (quantifier, conclusion) = (self.problem.quantifiers[&given].clone(), self.problem.inputs[given].equality);
        let (mut triggers, mut cx) = (TypeSet::from_iter(conclusion.sides()), self.context());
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

    /// A proved restatement of `goal`. If it is a premise of a Given, it may fill no variable.
    fn search(&mut self, search: &mut Search, goal: Id, premise_of: Option<InputId>) -> Option<Id> {
        self.mark(Nesting::Instances, self.frame.block);
        premise_of.into_iter().for_each(|given| self.levels.bar_all(given));
        let (mut reached, mut used, mut next) = (TypeSet::default(), FxHashSet::default(), self.derivation.next_id());
        let proved = loop {
            let attempt = self.derivation.restate(goal, Origin::Retry);
            self.context().defer(Priority::Goal, attempt);
            self.frame.unproved = vec![attempt];
            self.run();
            if self.derivation.is_proved(attempt) {
                break Some(attempt);
            }
            let known = reached.len();
            reached.extend(self.derivation.in_scope(next).flat_map(|id| self.derivation[id].equality.sides()));
            next = self.derivation.next_id();
            let mut candidates = self.candidates(search, &reached, known);
            candidates.retain(|candidate| used.insert(candidate.clone()));
            let added =
                candidates.into_iter().filter_map(|(scheme, arguments)| self.assume(search, goal, scheme, arguments));
            if added.count() == 0 {
                break None;
            }
        };
        self.roll_back();
        proved
    }

    /// The instances in which one trigger matches a type from `reached[from..]`, and another, if
    /// that leaves a binder open, any type that is known.
    fn candidates(&mut self, search: &Search, reached: &TypeSet, from: usize) -> Vec<(usize, Vec<Ty>)> {
        let (types, new) = (&mut self.types, Vec::from_iter(reached[from..].iter().copied()));
        // A nominal equality also applies inside an argument.
        let heads: TypeSet = new.iter().flat_map(|&ty| types.prefixes(ty)).collect();
        let parts: TypeSet = heads.iter().copied().chain(types.subterms(&new, Flags::VAR | Flags::FAMILY)).collect();
        let mut found = Vec::new();
        for (index, Scheme { given, quantifier, triggers }) in search.schemes.iter().enumerate() {
            let targets = if self.problem.inputs[*given].equality.flavour.is_nominal() { &parts } else { &heads };
            let has_shape = |&trigger: &Ty| !matches!(types.node(trigger), Node::Param(_));
            let shaped: Vec<Ty> = triggers.iter().copied().filter(has_shape).collect();
            for &trigger in if shaped.is_empty() { Vec::from_iter(triggers.iter().copied()) } else { shaped }.iter() {
                for &ty in targets {
                    let Some(values) = Values::new(&quantifier.binders).matching(types, trigger, ty) else { continue };
                    let others: Vec<Ty> =
                        triggers.iter().copied().filter(|&other| values.gains_from(types, other)).collect();
                    found.extend(values.completed().filter(|_| others.is_empty()).map(|arguments| (index, arguments)));
                    for (other, &known) in others
                        .into_iter()
                        .flat_map(|other| reached.iter().chain(search.assumed).map(move |ty| (other, ty)))
                    {
                        found.extend(
                            values
                                .clone()
                                .matching(types, other, known)
                                .and_then(|all| Some((index, all.completed()?))),
                        );
                    }
                    if self.fuel.is_spent(types) || found.len() > INSTANCES * INSTANCES {
                        return found;
                    }
                }
            }
        }
        found
    }

    /// Adds an instance as a Given, if it says something and its premises hold.
    fn assume(&mut self, search: &mut Search, goal: Id, scheme: usize, arguments: Vec<Ty>) -> Option<()> {
        let Scheme { given, quantifier, .. } = &search.schemes[scheme];
        let conclusion = self.problem.inputs[*given].equality.map(|side| self.types.instantiate(side, &arguments));
        if conclusion.lhs == conclusion.rhs || conclusion.has(&self.types, Flags::SKOLEM) {
            return None;
        }
        search.tried += 1;
        if search.tried > INSTANCES {
            self.fuel.cut(Bound::Instances);
            return None;
        }
        let prove = |premise: &Equality| {
            let premise = premise.map(|side| self.types.instantiate(side, &arguments));
            self.premise(search, goal, *given, premise)
        };
        let premises = quantifier.premises.iter().map(prove).collect::<Option<_>>()?;
        let proof = self.derivation.coercions_mut().instance(Instance { given: *given, arguments, premises });
        let instance = self.derivation.fact(goal, Origin::Instance, conclusion, proof);
        self.context().defer(Priority::Given, instance);
        self.run();
        Some(())
    }

    fn premise(&mut self, search: &mut Search, goal: Id, given: InputId, premise: Equality) -> Option<Co> {
        if let Some(&known) = search.premises.get(&premise) {
            return known;
        }
        search.premises.insert(premise, None);
        let hole = self.derivation.coercions_mut().hole();
        let flavour = FlavourRole::new(crate::Flavour::Wanted, premise.flavour.rel);
        let wanted = self.derivation.child(goal, Origin::Premise, Equality { flavour, ..premise }, hole);
        let proof = deep(|| self.search(search, wanted, Some(given))).map(|proved| self.derivation[proved].evidence);
        search.premises.insert(premise, proof);
        proof
    }
}
