//! Injectivity in a representational equality.

use super::{Continue, Flow, Goal, Rules};
use crate::types::{Flags, FlavourRole};

impl Rules<'_, '_> {
    /// `[W] F xs ~R F ys` suggests `xᵢ ~N yᵢ` where `F` is injective. That is only a guess, since two
    /// different calls may share a representation.
    pub(super) fn guess_arguments(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        for [call, other] in [equality.sides(), [equality.rhs, equality.lhs]] {
            let is_open = self.cx.types.is_injective_call(call) && self.cx.types.has(call, Flags::FLEXIBLE);
            let applies = equality.flavour == FlavourRole::WR && is_open && !equality.has(self.cx.types, Flags::SKOLEM);
            if applies && let Some(partner) = self.improver.call_equal_to(self.cx, goal.id, call, other) {
                self.wait_to_guess(goal)?;
                self.improver.guess(self.cx, goal.id, call, partner);
                break;
            }
        }
        Continue(goal)
    }
}
