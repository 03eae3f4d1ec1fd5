//! The bounds that can cut a search short without proof that it would never end.

use std::fmt;

/// How often unwrapping may meet one newtype at a new record height while no part of the goal
/// gets lower. GHC gives up at the same depth.
pub(super) const UNWRAPPING: u32 = 200;
/// How much higher than its input constraint a recursive newtype may be for the rewriter to unwrap it.
pub(super) const EAGER_UNWRAPPING: u32 = 8;
/// How many rounds of improvement may follow from one input constraint, beyond its height.
pub(super) const IMPROVEMENT: u32 = 32;
/// How often irreducible equalities of equal strength may kick each other out.
pub(super) const KICK_OUTS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    Unwrapping,
    EagerUnwrapping,
    Improvement,
    KickOuts,
}

impl Bound {
    pub fn name(self) -> &'static str {
        match self {
            Bound::Unwrapping => "unwrapping",
            Bound::EagerUnwrapping => "eager-unwrapping",
            Bound::Improvement => "improvement",
            Bound::KickOuts => "kick-outs",
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the bound `{}` (", self.name())?;
        match self {
            Bound::Unwrapping => write!(f, "{UNWRAPPING} ever larger uses of one newtype)"),
            Bound::EagerUnwrapping => write!(f, "{EAGER_UNWRAPPING} levels above the constraint's height)"),
            Bound::Improvement => write!(f, "{IMPROVEMENT} rounds, plus the constraint's height)"),
            Bound::KickOuts => write!(f, "{KICK_OUTS} of one irreducible equality by its equals)"),
        }
    }
}
