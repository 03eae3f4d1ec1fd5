//! All that `solved` rests on: the store of types, declarations, coercions and their checker.
//! It uses nothing else of this crate, and believes nothing that it is handed. Start at `check.rs`.

mod arithmetic;
mod axiom;
mod blocks;
mod check;
mod coercion;
mod conversion;
mod declaration;
mod fact;
mod flavour;
mod kinds;
mod labels;
mod scope;
mod sieve;
mod statement;
mod store;
mod unify;
mod validate;

pub(crate) use arithmetic::{Literal, MAX_LITERAL, NoResult, Operation};
pub(crate) use axiom::Binding;
pub(crate) use blocks::{BlockId, Blocks};
pub(crate) use check::Checker;
pub(crate) use coercion::{Co, Coercion, CoercionArena, Instance};
pub(crate) use declaration::{Binder, Constructor, Equation, Field, Sort, TyCon, TyConDef};
pub use fact::Refusal;
pub use flavour::{EqRel, Flavour, FlavourRole, Role};
pub(crate) use kinds::Kinds;
pub(crate) use labels::{Forced, Lineage, RoleReason, Span};
pub(crate) use statement::{Equality, Input, InputId, Quantifier, Scope, Statement};
pub(crate) use store::{
    Args, Cast, Flags, Meter, Names, Node, SmallMap, Symbol, Ty, Types, Var, VarSort, Visit, arena, deep, index_type,
};
pub(crate) use unify::Unifier;
pub(crate) use validate::{Flaw, validate};
