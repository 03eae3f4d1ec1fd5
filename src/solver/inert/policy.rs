//! The kick-out policies: whether a new rule sends back an inert constraint that mentions its left side.

use crate::solver::constraint::Constraint;
use crate::strategy::Criterion::{self, K0, K1, K2, K3, K4};
use crate::strategy::{FlavourSet, Habit, KickOut, Switches};
use crate::types::{FlavourRole, Types};

/// Where a constraint has the new rule's left side. One that is not `atom ~ t` has only a left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Left,
    Right,
    /// All of the right side or, at the representational role, its head.
    Exposed,
}

/// Does it go, and by which of GHC's criteria is that decided?
pub(super) type Decision = (bool, Option<Criterion>);

pub(super) struct NewRule {
    pub flavour: FlavourRole,
    /// What each flavour can rewrite in this scope.
    pub targets: [FlavourSet; 6],
    pub switches: Switches,
}

impl NewRule {
    fn can_rewrite(&self, by: FlavourRole, target: FlavourRole) -> bool {
        self.targets[by.index()].has(target)
    }

    /// `at` is the flavour at which that place of `old` is rewritten.
    #[inline]
    pub fn decide(&self, types: &Types, old: &Constraint, place: Place, at: FlavourRole) -> Decision {
        match self.switches.kick_out {
            KickOut::Ghc if self.flavour.rel <= at.rel => self.by_criteria(types, old, place),
            KickOut::Ghc => (false, None),
            // The minimal policy watches no rule's right side.
            KickOut::Minimal | KickOut::All => (self.can_rewrite(self.flavour, at), None),
        }
    }

    /// `examples/kick-out` has a problem that goes wrong without each.
    fn by_criteria(&self, types: &Types, old: &Constraint, place: Place) -> Decision {
        let (new, own) = (self.flavour, old.equality.flavour);
        let is_narrow = self.switches.habits[Habit::NarrowK4 as usize];
        let order = if is_narrow { [K0, K1, K3, K4, K2] } else { [K0, K4, K1, K2, K3] };
        let applies = |&criterion: &Criterion| {
            self.switches.criteria[criterion as usize]
                && match criterion {
                    K0 => !self.can_rewrite(new, own),
                    K4 => old.is_oriented(types) && types.is_var(old.equality.lhs) && self.can_rewrite(own, new),
                    K1 => place == Place::Left,
                    K2 => place != Place::Left && self.can_rewrite(own, own),
                    K3 => place == Place::Exposed,
                }
        };
        match order.into_iter().find(applies) {
            // The criteria are about equalities of the form `atom ~ t`. Any other goes if it can be rewritten.
            Some(K1) | None if !old.is_oriented(types) => (true, None),
            criterion => (criterion.is_some_and(|criterion| !criterion.keeps()), criterion),
        }
    }
}
