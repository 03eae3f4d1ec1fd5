//! What the checker concludes of a coercion.

use super::{Role, Ty};

/// Why a coercion proves nothing, or not what was claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// A part of it is a Wanted without a proof.
    #[error("it rests on an unsolved Wanted")]
    Unsolved,
    /// It uses a Wanted or a Derived as a Given.
    #[error("it rests on something that is no Given")]
    NotEvidence,
    /// It is a part of itself.
    #[error("it rests on itself")]
    Circular,
    /// Its parts do not fit together, or it proves something else.
    #[error("two types that must be identical differ")]
    Mismatch,
    /// A representational part stands where a nominal one is needed.
    #[error("a coercion has too weak a role")]
    Role,
    /// It decomposes a newtype, a family, or two different heads.
    #[error("it takes apart what is not injective")]
    Decomposition,
    /// The equation does not exist, or does not match.
    #[error("an axiom does not apply")]
    Axiom,
    /// The newtype is hidden.
    #[error("it unwraps a newtype whose constructor is out of scope")]
    Hidden,
    /// An earlier equation might match.
    #[error("a closed family's call is not apart from an earlier branch")]
    NotApart,
    /// A variable has no value, or one that mentions itself or a bound variable.
    #[error("a variable is defined illegally")]
    Definition,
    /// It needs an implication that the Wanted is not in.
    #[error("it uses a Given or a rigid variable outside its block")]
    Scope,
    /// Two kinds that must be identical differ.
    #[error("it is ill-kinded")]
    Kind,
}

pub(super) fn require(condition: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(otherwise) }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub lhs: Ty,
    pub rhs: Ty,
    pub role: Role,
    pub kinded: Kinded,
}

bitflags::bitflags! {
    /// Rewriting erases casts, so an axiom may be used at other kinds than its own. That is sound
    /// only at a type reached from a well-kinded one, and a fact says something about kinds only
    /// if it is sound from either side.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Kinded: u8 {
        /// Sound if the left side is well-kinded up to casts.
        const FROM_LEFT = 1;
        const FROM_RIGHT = 1 << 1;
        const EITHER_WAY = Self::FROM_LEFT.bits() | Self::FROM_RIGHT.bits();
        /// Both sides are, since they were reached from a Given or a definition.
        const ANCHORED = 1 << 2;
    }
}

impl Kinded {
    pub(super) fn reversed(self) -> Self {
        if self == Self::FROM_LEFT || self == Self::FROM_RIGHT { self ^ Self::EITHER_WAY } else { self }
    }

    pub(super) fn then(self, next: Self) -> Self {
        let forward = self.contains(Self::ANCHORED) && next.contains(Self::FROM_LEFT);
        let backward = next.contains(Self::ANCHORED) && self.contains(Self::FROM_RIGHT);
        if forward || backward { Self::all() } else { self & next }
    }

    /// A part can be well-kinded without the whole being so.
    pub(super) fn part(self) -> Self {
        if self.contains(Self::EITHER_WAY) { self } else { Self::empty() }
    }
}
