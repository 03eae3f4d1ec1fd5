//! The six flavours by name, and as text.

use super::{EqRel, Flavour, FlavourRole, Role};
use std::fmt;
use std::str::FromStr;

impl EqRel {
    pub(crate) fn letter(self) -> char {
        match self {
            EqRel::Nominal => 'N',
            EqRel::Representational => 'R',
        }
    }
}

impl FlavourRole {
    pub(crate) const GN: Self = Self::new(Flavour::Given, EqRel::Nominal);
    pub(crate) const GR: Self = Self::new(Flavour::Given, EqRel::Representational);
    pub(crate) const DN: Self = Self::new(Flavour::Derived, EqRel::Nominal);
    pub(crate) const DR: Self = Self::new(Flavour::Derived, EqRel::Representational);
    pub(crate) const WN: Self = Self::new(Flavour::Wanted, EqRel::Nominal);
    pub(crate) const WR: Self = Self::new(Flavour::Wanted, EqRel::Representational);
    pub(crate) const ALL: [Self; 6] = [Self::GN, Self::GR, Self::DN, Self::DR, Self::WN, Self::WR];

    pub(crate) const fn index(self) -> usize {
        self.flavour as usize * 2 + self.rel as usize
    }

    pub(crate) fn nominal(self) -> Self {
        Self::new(self.flavour, EqRel::Nominal)
    }

    pub(crate) fn is_nominal(self) -> bool {
        self.rel == EqRel::Nominal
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
