//! Roles, and the two dimensions of an equality: its flavour and its relation.

/// What a type constructor asks of an argument for its applications to be coercible.
/// Ordered from the strictest to the most permissive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// The arguments must be the same type.
    Nominal,
    /// The arguments must be coercible.
    Representational,
    /// The arguments may be anything.
    Phantom,
}

/// The sense in which two types are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EqRel {
    /// The same type.
    Nominal,
    /// The same run-time representation: `Coercible`.
    Representational,
}

impl EqRel {
    pub(crate) fn role(self) -> Role {
        match self {
            EqRel::Nominal => Role::Nominal,
            EqRel::Representational => Role::Representational,
        }
    }
}

/// Where an equality stands with respect to evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Flavour {
    /// Assumed, with evidence.
    Given,
    /// True in every solution, but without evidence; it only guides unification.
    Derived,
    /// To be proved.
    Wanted,
}

/// A flavour with a relation, written like `G/N`: a node of the can-rewrite graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct FlavourRole {
    /// Given, Derived or Wanted.
    pub flavour: Flavour,
    /// Nominal or representational.
    pub rel: EqRel,
}

impl FlavourRole {
    /// Pairs a flavour with a relation.
    pub const fn new(flavour: Flavour, rel: EqRel) -> Self {
        FlavourRole { flavour, rel }
    }

    pub(crate) fn is_given(self) -> bool {
        self.flavour == Flavour::Given
    }
}
