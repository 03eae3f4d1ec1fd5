//! Guesses at the flexible variables of a representational Wanted, which itself fills none.

use super::{Continue, Flow, Goal, Rules};
use crate::solver::constraint::{Id, Marks, Origin};
use crate::strategy::Extension;
use crate::types::{Flags, FlavourRole, Sort, Ty, VarSort};

impl Rules<'_, '_> {
    #[inline]
    pub(super) fn guess_fills(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        let applies = equality.flavour == FlavourRole::WR && !equality.has(self.cx.types, Flags::SKOLEM);
        if applies && self.cx.strategy.uses(Extension::Guesses) {
            let goal = self.guess_kind(goal)?;
            let goal = self.guess_same_instance(goal)?;
            self.guess_arguments(goal)
        } else if matches!(equality.flavour, FlavourRole::WN | FlavourRole::DN)
            && self.is_marked(goal, Marks::GUESS)
            && !equality.has(self.cx.types, Flags::SKOLEM)
        {
            // A part of `D (F ?x) ~R D t` improves nothing, since it is itself a guess.
            self.guess_arguments(goal)
        } else {
            Continue(goal)
        }
    }

    /// `[W] ?k ~R Type` suggests `?k ~N Type` if it equates the kinds of two types, as in `(?x :: ?k) ~~ Int`.
    fn guess_kind(&mut self, goal: Goal) -> Flow {
        let (sides, derivation) = (self.equality(goal).sides(), &*self.cx.derivation);
        if sides.iter().any(|&side| self.cx.types.var_sort(side) == Some(VarSort::Flexible))
            && derivation.ancestry(goal.id).any(|step| derivation[step].origin() == Origin::Kinds)
        {
            self.wait_to_guess(goal)?;
            self.improver.guess(self.cx, goal.id, Origin::Kinds, [(sides[0], sides[1])]);
        }
        Continue(goal)
    }

    /// While `D xs ~R D ys` waits to be decomposed, one side may come to unwrap. It still suggests `xs ~N ys`:
    ///
    /// ```text
    /// newtype instance D [a] = D a
    /// [W/R] D ?x ~ D ?y       -- becomes `D ?x ~R Int`
    /// [W/N] ?y ~ [Int]
    /// ```
    fn guess_same_instance(&mut self, goal: Goal) -> Flow {
        let (types, derivation) = (&*self.cx.types, &*self.cx.derivation);
        let is_open = |&side: &Ty| {
            types.has(side, Flags::FLEXIBLE) && types.head_def(side).is_some_and(|def| def.sort == Sort::DataFamily)
        };
        let Some(open) = self.equality(goal).sides().into_iter().find(is_open) else { return Continue(goal) };
        let is_alike = |sides: &[Ty; 2]| sides.iter().all(|&side| types.same_head(side, open));
        let is_whole = |&step: &Id| {
            matches!(derivation[step].origin(), Origin::Unwrapped(_) | Origin::Rewritten | Origin::Swapped)
        };
        let earlier = derivation
            .ancestry(goal.id)
            .zip(derivation.ancestry(goal.id).skip(1))
            .take_while(|(step, _)| is_whole(step));
        let found = earlier.map(|(_, parent)| derivation[parent].equality.sides()).find(is_alike);
        if let Some([left, right]) = found {
            self.wait_to_guess(goal)?;
            let pairs = self.cx.types.args(left).into_iter().zip(self.cx.types.args(right));
            self.improver.guess(self.cx, goal.id, Origin::Injectivity, pairs);
        }
        Continue(goal)
    }

    /// `[W] F xs ~R F ys` suggests `xᵢ ~N yᵢ` where `F` is injective. That is only a guess, since two
    /// different calls may share a representation. So is `?x ~N Int` for `F ?x ~R Bool`, if `F Int = Bool`.
    fn guess_arguments(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        for [call, other] in [equality.sides(), [equality.rhs, equality.lhs]] {
            let is_open = self.cx.types.is_injective_call(call) && self.cx.types.has(call, Flags::FLEXIBLE);
            if is_open && let Some(partner) = self.improver.call_equal_to(self.cx, goal.id, call, other) {
                self.wait_to_guess(goal)?;
                let pairs = self.cx.types.injective_pairs(call, partner);
                self.improver.guess(self.cx, goal.id, Origin::Injectivity, pairs);
                break;
            } else if is_open && !self.cx.types.is_atom(other) {
                self.wait_to_guess(goal)?;
                self.improver.guess_by_equations(self.cx, goal.id, call, other);
            }
        }
        Continue(goal)
    }
}
