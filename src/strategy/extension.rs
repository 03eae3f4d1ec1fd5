//! The ways in which the solver goes beyond GHC, each of which a strategy can switch off.

use std::fmt;

/// Something that the solver does and GHC does not. Each is on unless a strategy switches it off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Extension {
    /// An irreducible equality such as `f a ~R t` is followed at the head of a stuck goal.
    Links,
    /// A stuck Wanted is sought as a path through all that the Givens were found to imply.
    Transitivity,
    /// A cyclic Given is used once on the stuck side of a Wanted.
    Unfolding,
    /// Instances of quantified Givens are sought under constructors and in chains.
    Instances,
    /// A Wanted that another one rewrote is tried again with the Givens alone.
    Retries,
    /// A goal that comes back shares its proof, or is not unwrapped again.
    Repeats,
    /// A Given about a newtype that lacks arguments is applied to some.
    Saturation,
    /// A family such as `If` has its condition rewritten first, and then only the branch it chooses.
    Conditionals,
}

impl Extension {
    pub(crate) const ALL: [Extension; 8] = {
        use Extension::*;
        [Links, Transitivity, Unfolding, Instances, Retries, Repeats, Saturation, Conditionals]
    };

    /// Its key in the table `[extensions]` of a strategy file.
    pub fn name(self) -> &'static str {
        ["links", "transitivity", "unfolding", "instances", "retries", "repeats", "saturation", "conditionals"]
            [self as usize]
    }
}

impl fmt::Display for Extension {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
