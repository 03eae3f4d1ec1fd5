//! The two dimensions of an equality: its flavour and its relation.

use super::Role;
use std::fmt;
use std::str::FromStr;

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

    pub(crate) fn letter(self) -> char {
        match self {
            EqRel::Nominal => 'N',
            EqRel::Representational => 'R',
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
    pub(crate) const GN: Self = Self::new(Flavour::Given, EqRel::Nominal);
    pub(crate) const GR: Self = Self::new(Flavour::Given, EqRel::Representational);
    pub(crate) const DN: Self = Self::new(Flavour::Derived, EqRel::Nominal);
    pub(crate) const DR: Self = Self::new(Flavour::Derived, EqRel::Representational);
    pub(crate) const WN: Self = Self::new(Flavour::Wanted, EqRel::Nominal);
    pub(crate) const WR: Self = Self::new(Flavour::Wanted, EqRel::Representational);
    pub(crate) const ALL: [Self; 6] = [Self::GN, Self::GR, Self::DN, Self::DR, Self::WN, Self::WR];

    /// Pairs a flavour with a relation.
    pub const fn new(flavour: Flavour, rel: EqRel) -> Self {
        FlavourRole { flavour, rel }
    }

    pub(crate) const fn index(self) -> usize {
        self.flavour as usize * 2 + self.rel as usize
    }

    pub(crate) fn nominal(self) -> Self {
        Self::new(self.flavour, EqRel::Nominal)
    }

    pub(crate) fn is_nominal(self) -> bool {
        self.rel == EqRel::Nominal
    }

    pub(crate) fn is_given(self) -> bool {
        self.flavour == Flavour::Given
    }

    pub(crate) fn is_wanted(self) -> bool {
        self.flavour == Flavour::Wanted
    }

    /// The flavour at which an argument of this role is rewritten; `None` if it is left alone.
    pub(crate) fn at(self, role: Role) -> Option<Self> {
        match role {
            Role::Nominal => Some(self.nominal()),
            Role::Phantom if !self.is_nominal() => None,
            _ => Some(self),
        }
    }
}

impl fmt::Display for FlavourRole {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["G/N", "G/R", "D/N", "D/R", "W/N", "W/R"][self.index()])
    }
}

impl FromStr for FlavourRole {
    type Err = crate::Error;

    /// Reads `G/N` to `W/R`. A flavour alone is nominal.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let spelled = if text.len() == 1 { format!("{text}/N") } else { text.to_owned() };
        Self::ALL
            .into_iter()
            .find(|f| f.to_string() == spelled)
            .ok_or_else(|| crate::Error::plain(format!("unknown flavour `{text}`: use G/N, G/R, D/N, D/R, W/N or W/R")))
    }
}
