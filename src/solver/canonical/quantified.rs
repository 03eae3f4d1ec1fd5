//! A quantified Given that matches a whole goal. `extensions/instances.rs` has the uses that need a search.

use super::{Continue, Flow, Goal, Rules};
use crate::evidence::{Coercion, Instance};
use crate::solver::constraint::{Marks, Origin};
use crate::types::{Equality, InputId, Ty};

impl Rules<'_, '_> {
    /// `[W] θs ~ θt  ⟹  θP`, by a Given `forall xs. P => s ~ t`, either way round.
    ///
    /// This is a guess, and the only use that GHC makes of such a Given.
    pub(super) fn instantiate(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        if self.cx.quantified.is_empty() || !equality.flavour.is_wanted() {
            return Continue(goal);
        }
        let Some((given, arguments, is_reversed)) = self.matching_given(equality) else { return Continue(goal) };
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
            if is_reversed { coercions.sym(instance) } else { instance }
        })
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

    /// The innermost that matches, with its arguments and whether it is the other way round.
    fn matching_given(&mut self, goal: Equality) -> Option<(InputId, Vec<Ty>, bool)> {
        let problem = self.cx.problem;
        let candidates = self.cx.quantified.candidates(goal.sides().map(|side| self.cx.types.head(side)));
        let strong_enough =
            candidates.filter(|&(given, _)| problem.inputs[given].equality.flavour.rel <= goal.flavour.rel);
        strong_enough.flat_map(|found| [(found, false), (found, true)]).find_map(|((given, matcher), is_reversed)| {
            let sides = if is_reversed { [goal.rhs, goal.lhs] } else { goal.sides() };
            Some((given, matcher.values(self.cx.types, &sides)?.into_iter().collect::<Option<_>>()?, is_reversed))
        })
    }
}
