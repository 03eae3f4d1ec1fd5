//! The kick-out policies: whether a new rule sends back an inert constraint that mentions its left side.

use crate::solver::constraint::Constraint;
use crate::strategy::{Criterion, FlavourSet, KickOut, Switches};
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
        let applies = |&criterion: &Criterion| {
            self.switches.criteria[criterion as usize]
                && match criterion {
                    Criterion::K0 => !self.can_rewrite(new, own),
                    Criterion::K4 => {
                        old.is_oriented(types) && types.is_var(old.equality.lhs) && self.can_rewrite(own, new)
                    }
                    Criterion::K1 => place == Place::Left,
                    Criterion::K2 => place != Place::Left && self.can_rewrite(own, own),
                    Criterion::K3 => place == Place::Exposed,
                }
        };
        match [Criterion::K0, Criterion::K4, Criterion::K1, Criterion::K2, Criterion::K3].into_iter().find(applies) {
            // The criteria are about equalities of the form `atom ~ t`. Any other goes if it can be rewritten.
            Some(Criterion::K1) | None if !old.is_oriented(types) => (true, None),
            criterion => (criterion.is_some_and(|criterion| !criterion.keeps()), criterion),
        }
    }
}
