//! Interned types, kinds, declarations and role inference.

mod arithmetic;
mod blocks;
mod conditional;
mod discrimination;
mod entry;
mod family;
mod flavour;
mod index;
mod layered;
mod matcher;
mod matching;
mod names;
mod print;
mod problem;
mod roles;
mod spine;
mod store;
mod subst;
mod template;
mod terms;
mod tycon;
mod unify;
mod validity;
mod view;

pub(crate) use arithmetic::{MAX_LITERAL, Operation};
pub(crate) use blocks::{BlockId, Blocks};
pub(crate) use conditional::Branches;
pub(crate) use discrimination::Fit;
pub(crate) use family::{EquationIndex, Reduction};
pub use flavour::{EqRel, Flavour, FlavourRole};
pub(crate) use index::index_type;
pub(crate) use matching::Values;
pub(crate) use names::{Names, Symbol, tuple_size, unqualified};
pub(crate) use print::{Printer, share_budget};
pub(crate) use problem::{Equality, Expectation, Expected, Input, InputId, Quantifier, Scope};
pub use problem::{Problem, Verdict};
pub use roles::Role;
pub(crate) use roles::{Annotation, Forced, RoleReason, infer_roles};
pub(crate) use store::{Args, Cast, Flags, Node, Ty, Types, Var, VarSort};
pub(crate) use subst::Visit;
pub use terms::{Term, Terms};
pub(crate) use tycon::{Binder, Constructor, Equation, Field, Sort, TyCon, TyConDef};
pub(crate) use unify::Unifier;
pub(crate) use validity::check_family;
pub use view::{EqualityRef, Head, TypeRef};

/// Runs one level of a recursion over a type, on a new stack segment when this one is low.
#[inline]
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 * 1024, 4 * 1024 * 1024, level)
}
