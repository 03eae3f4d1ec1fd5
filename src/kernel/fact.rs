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
    /// A variable has no value, a polymorphic one, or one that mentions itself or a bound variable.
    #[error("a variable is defined illegally")]
    Definition,
    /// It needs an implication that the Wanted is not in.
    #[error("it uses a Given or a rigid variable outside its block")]
    Scope,
    /// Two kinds that must be identical differ, or a family lacks arguments.
    #[error("it is ill-kinded")]
    Kind,
    /// A declaration has too permissive a role, an ill-formed equation, or two that conflict.
    #[error("a declaration is invalid")]
    Declaration,
    /// Its kinds take too long to check.
    #[error("checking its kinds is past the limit of 8 million steps")]
    Limit,
}

pub(super) fn require(condition: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(otherwise) }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub lhs: Ty,
    pub rhs: Ty,
    pub role: Role,
    pub holds: Holds,
}

bitflags::bitflags! {
    /// What is enough for a fact to hold, with both its sides well kinded. That both are is always enough.
    ///
    /// Rewriting erases casts. Under `[G] j ~ k` it makes `Proxy @k a` of `Proxy @j a`, though `a :: j`.
    /// Such a type cannot be checked by itself, but is well kinded because the one that it came from is.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Holds: u8 {
        /// The left side is well kinded. An axiom needs this, since its reduct may discard anything.
        const IF_LEFT = 1;
        const IF_RIGHT = 1 << 1;
        const IF_EITHER = Self::IF_LEFT.bits() | Self::IF_RIGHT.bits();
        const ALWAYS = 1 << 2 | Self::IF_EITHER.bits();
    }
}

impl Holds {
    pub(super) fn when(left: bool, right: bool) -> Self {
        Self::from_bits_retain(u8::from(left) | u8::from(right) << 1)
    }
}

impl Fact {
    pub(super) fn reversed(self) -> Self {
        let is_one_sided = self.holds == Holds::IF_LEFT || self.holds == Holds::IF_RIGHT;
        let holds = if is_one_sided { self.holds ^ Holds::IF_EITHER } else { self.holds };
        Fact { lhs: self.rhs, rhs: self.lhs, holds, ..self }
    }
}
