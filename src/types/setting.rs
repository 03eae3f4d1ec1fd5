//! Where a problem stands in a Haskell program, which decides what advice can be followed.

use super::{Symbol, Ty, Types};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The default rules out no advice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setting {
    pub place: Place,
    /// The variables that a context could be written for. A method's own are not among them.
    pub nameable: Option<Vec<Ty>>,
    /// The keys of the constructors that some module exports.
    pub importable: Option<Arc<FxHashSet<Symbol>>>,
    /// Does a coercion wait until the rest of the program has decided its types? In a program with an error, it would
    /// otherwise choose those at which it holds, and the blame would fall elsewhere:
    ///
    /// ```text
    /// [W/R] Set ?x ~ Set Int
    /// [D/N] ?x ~ Age
    /// ```
    pub coercions_last: bool,
}

impl Setting {
    /// Could a context be written that mentions these types?
    pub fn can_name(&self, types: &Types, these: &[Ty]) -> bool {
        self.nameable.as_ref().is_none_or(|all| types.clone().free_variables(these).iter().all(|var| all.contains(var)))
    }
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the Haskell reader makes the others"))]
pub(crate) enum Place {
    #[default]
    Term,
    /// In methods that GHC writes.
    Instance(Derivation),
    Foreign,
    /// `Coercion`, which only a coercion can make.
    Witness,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Derivation {
    /// Is its context written, and not inferred?
    pub has_context: bool,
    /// The left sides of the Wanteds that coerce a method's context, which standalone deriving does not.
    pub contexts: Vec<Ty>,
    /// Has GHC code of its own for the class, which the representation's instance is enough for?
    pub has_stock: bool,
}
