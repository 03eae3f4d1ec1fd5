//! What is asked: constraints in their blocks, over the declarations of a store.

use super::{Binder, BlockId, Blocks, Flags, FlavourRole, Symbol, Ty, TyCon, Types, index_type};
use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::TiVec;

/// All that the kernel reads of a problem.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub inputs: &'a TiVec<InputId, Input>,
    pub blocks: &'a Blocks,
    /// Of each quantified Given. The input itself is its conclusion.
    pub quantifiers: &'a FxHashMap<InputId, Quantifier>,
    pub scope: &'a Scope,
}

index_type! {
    /// One of a problem's constraints, by its place in the file.
    InputId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Equality {
    pub flavour: FlavourRole,
    pub lhs: Ty,
    pub rhs: Ty,
}

impl Equality {
    #[inline]
    pub fn sides(self) -> [Ty; 2] {
        [self.lhs, self.rhs]
    }

    pub fn map(self, change: impl FnMut(Ty) -> Ty) -> Self {
        let [lhs, rhs] = self.sides().map(change);
        Equality { lhs, rhs, ..self }
    }

    /// Does either side have one of these flags?
    pub fn has(self, types: &Types, any_of: Flags) -> bool {
        types.has(self.lhs, any_of) || types.has(self.rhs, any_of)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub name: Symbol,
    pub equality: Equality,
    pub block: BlockId,
}

/// The `forall binders. premises =>` of a Given. The binders are its types' parameters.
#[derive(Clone, Debug)]
pub(crate) struct Quantifier {
    pub binders: Vec<Binder>,
    /// Each is Wanted where the Given is used.
    pub premises: Vec<Equality>,
}

impl Quantifier {
    /// Can a binder be applied? The Given can then match on a hidden kind, as `Kd (f (a :: Bool)) ~ Char` does.
    pub fn is_higher_kinded(&self, types: &Types) -> bool {
        let is_function = |kind| types.head(kind) == Ty::FUN || types.has(kind, Flags::POLY | Flags::FAMILY);
        self.binders.iter().any(|binder| is_function(binder.kind))
    }
}

/// Which newtype axioms cannot be used, because their constructor is out of scope.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub hidden: FxHashSet<(TyCon, u32)>,
}

impl Scope {
    pub fn hides(&self, con: TyCon, equation: u32) -> bool {
        self.hidden.contains(&(con, equation))
    }
}
