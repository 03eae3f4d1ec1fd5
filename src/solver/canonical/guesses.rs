//! Guesses at the flexible variables of a representational Wanted, which itself fills none.

use super::{Continue, Flow, Goal, Rules};
use crate::solver::constraint::{Marks, Origin};
use crate::strategy::Extension;
use crate::types::{Flags, FlavourRole, VarSort};

impl Rules<'_, '_> {
    #[inline]
    pub(super) fn guess_fills(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        let applies = equality.flavour == FlavourRole::WR && !equality.has(self.cx.types, Flags::SKOLEM);
        if applies && self.cx.strategy.uses(Extension::Guesses) {
            let goal = self.guess_kind(goal)?;
            self.guess_arguments(goal)
        } else if equality.flavour == FlavourRole::WN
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
