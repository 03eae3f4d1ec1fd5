//! A quantified Given that matches a whole goal. `extensions/instances.rs` has the uses that need a search.

use super::{Continue, Flow, Goal, Rules};
use crate::evidence::{Co, Coercion, Instance};
use crate::solver::constraint::{Marks, Origin};
use crate::solver::levels::Levels;
use crate::solver::rewriter::Extent;
use crate::strategy::Habit;
use crate::types::{Equality, Flags, FlavourRole, InputId, Matcher, Quantifier, Reading, Role, Ty, Types};

/// A Given, its arguments, and whether it is the other way round.
type Match = (InputId, Vec<Ty>, bool);

impl Rules<'_, '_> {
    /// `[W] θs ~ θt  ⟹  θP`, by a Given `forall xs. P => s ~ t`, either way round.
    ///
    /// This is a guess, and the only use that GHC makes of such a Given.
    #[inline]
    pub(super) fn instantiate(&mut self, goal: Goal) -> Flow {
        match self.cx.quantified.is_empty() {
            true => Continue(goal),
            false => self
                .instantiate_by(goal, &[false, true][..2 - usize::from(self.cx.strategy.has(Habit::WrittenInstances))]),
        }
    }

    /// `reversals` says which ways round a Given is tried.
    pub(super) fn instantiate_by(&mut self, goal: Goal, reversals: &[bool]) -> Flow {
        let (equality, is_local) = (self.equality(goal), self.cx.strategy.has(Habit::LocalInstances));
        let derivation = &*self.cx.derivation;
        if !equality.flavour.is_wanted()
            || is_local && derivation.ancestry(goal.id).any(|id| derivation[id].origin() == Origin::Body)
        {
            return Continue(goal);
        }
        let found = self.matching_given(equality, reversals).map(|found| (found, [Co::NONE; 2]));
        let found = found.or_else(|| is_local.then(|| self.rewritten_given(equality, reversals))?);
        let Some(((given, arguments, is_reversed), [left, right])) = found else { return Continue(goal) };
        let premises = &self.cx.problem.quantifiers[&given].premises;
        let goal = if premises.is_empty() { goal } else { self.wait_to_guess(goal)? };
        let premises: Vec<Equality> =
            premises.iter().map(|premise| premise.map(|side| self.cx.types.instantiate(side, &arguments))).collect();
        // Premises that are larger than their conclusion can go on for ever.
        let height = |equality: &Equality| equality.sides().map(|side| self.cx.types.height(side)).into_iter().max();
        if premises.iter().any(|premise| height(premise) >= height(&equality)) && !self.may_grow(goal) {
            return Continue(goal);
        }
        self.split(goal, |parts| {
            let prove = |premise: Equality| {
                let proof = parts.add(Origin::Premise, premise, Coercion::Absent);
                parts.cx.derivation.coercions_mut().or_refl(proof, premise.lhs)
            };
            let premises = premises.into_iter().map(prove).collect();
            parts.are_guesses();
            let coercions = parts.cx.derivation.coercions_mut();
            let instance = coercions.instance(Instance { given, arguments, premises });
            let (back, instance) = (coercions.sym(left), coercions.trans(instance, right));
            let instance = coercions.trans(back, instance);
            if is_reversed { coercions.sym(instance) } else { instance }
        })
    }

    /// A Wanted that a quantified Given is about is not refuted by its parts, since the Given may yet prove it:
    ///
    /// ```text
    /// [G] forall a b. Coercible a b => Coercible (Set a) (Set b)
    /// [W/R] Set Age ~ Set Int
    /// ```
    pub(super) fn spare_an_instance(&mut self, goal: Goal) {
        let (equality, types) = (self.equality(goal), &*self.cx.types);
        let is_known = |side| !equality.flavour.is_nominal() || !types.has(side, Flags::FLEXIBLE);
        let is_rigid = equality.sides().into_iter().all(|side| types.head_con(side).is_some() && is_known(side));
        let is_about_it = self.cx.quantified.candidates(equality.sides().map(|side| types.head(side))).next().is_some();
        if is_rigid
            && equality.flavour.is_wanted()
            && (is_about_it || self.may_clash(equality) && self.rewritten_given(equality, &[false, true]).is_some())
        {
            self.cx.derivation.add_marks(goal.id, Marks::GUESS);
        }
    }

    fn may_clash(&self, goal: Equality) -> bool {
        let types = &*self.cx.types;
        let has_nominal_argument = || types.head_def(goal.lhs).is_some_and(|def| def.roles.contains(&Role::Nominal));
        let is_data =
            goal.sides().into_iter().all(|side| types.head_def(side).is_some_and(|def| def.sort.is_generative()));
        is_data && !goal.flavour.is_nominal() && (!types.same_head(goal.lhs, goal.rhs) || has_nominal_argument())
    }

    fn may_grow(&mut self, goal: Goal) -> bool {
        let derivation = &*self.cx.derivation;
        let uses = derivation.ancestry(goal.id).filter(|&id| derivation[id].origin() == Origin::Premise).count();
        let within = uses < crate::solver::fuel::INSTANCES && !self.is_marked(goal, Marks::GROWN);
        if !within {
            self.cx.fuel.cut(crate::Bound::Instances);
        }
        within
    }

    /// One that matches once the nominal Givens have rewritten it, with the evidence for each side's rewriting.
    fn rewritten_given(&mut self, goal: Equality, reversals: &[bool]) -> Option<(Match, [Co; 2])> {
        let (problem, cx) = (self.cx.problem, &mut *self.cx);
        let ways =
            cx.quantified.to_vec().into_iter().rev().flat_map(|given| reversals.iter().map(move |&way| (given, way)));
        ways.filter(|&(given, _)| problem.inputs[given].equality.flavour.rel <= goal.flavour.rel).find_map(
            |(given, way)| {
                let (written, sides) =
                    (problem.inputs[given].equality, if way { [goal.rhs, goal.lhs] } else { goal.sides() });
                let binders = &problem.quantifiers[&given].binders;
                let skolems = cx.types.skolems_for(binders);
                let generic = written.map(|side| cx.types.instantiate(side, &skolems));
                let normal = generic.map(|side| cx.normal_form(side, FlavourRole::GN));
                let (_, normal) = cx.types.quantifier(&skolems, &[], normal);
                let matcher = Matcher::new(cx.types, binders, &normal.sides(), Reading::WithKinds).charged(cx.types);
                let arguments: Vec<Ty> = matcher.values(cx.types, &sides)?.into_iter().collect::<Option<_>>()?;
                let instance = written.map(|side| cx.types.instantiate(side, &arguments));
                let [left, right] = instance.sides().map(|side| cx.rewrite(side, FlavourRole::GN, Extent::Full).ok());
                let [left, right] = [left?, right?];
                ([left.ty, right.ty] == sides).then_some(((given, arguments, way), [left.co, right.co]))
            },
        )
    }

    /// The innermost that matches.
    fn matching_given(&mut self, goal: Equality, reversals: &[bool]) -> Option<Match> {
        let problem = self.cx.problem;
        let candidates = self.cx.quantified.candidates(goal.sides().map(|side| self.cx.types.head(side)));
        let strong_enough =
            candidates.filter(|&(given, _)| problem.inputs[given].equality.flavour.rel <= goal.flavour.rel);
        strong_enough.flat_map(|found| reversals.iter().map(move |&way| (found, way))).find_map(
            |((given, matcher), is_reversed)| {
                let sides = if is_reversed { [goal.rhs, goal.lhs] } else { goal.sides() };
                let values = matcher.values(self.cx.types, &sides)?;
                Some((
                    given,
                    completed(self.cx.types, self.cx.levels, &problem.quantifiers[&given], values)?,
                    is_reversed,
                ))
            },
        )
    }
}

/// A binder that only a nominal premise decides becomes a fresh variable, as `y` does here:
///
/// ```text
/// [G] forall x y. (y ~ [x]) => Coercible (f x) (g x)
/// ```
fn completed(
    types: &mut Types,
    levels: &mut Levels,
    quantifier: &Quantifier,
    values: Vec<Option<Ty>>,
) -> Option<Vec<Ty>> {
    let mut arguments = Vec::new();
    for (value, binder) in values.into_iter().zip(&quantifier.binders) {
        let argument = value.or_else(|| {
            let (param, nominal) = (
                types.param(arguments.len()),
                quantifier.premises.iter().filter(|premise| premise.flavour.is_nominal()),
            );
            let sides = Vec::from_iter(nominal.flat_map(|premise| premise.sides()));
            types.subterms(&sides, Flags::PARAM).any(|part| part == param).then_some(())?;
            let kind = types.instantiate(binder.kind, &arguments);
            Some(levels.fresh(types, kind))
        });
        arguments.push(argument?);
    }
    Some(arguments)
}
