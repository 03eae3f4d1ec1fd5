//! The kernel's types, with what makes them fast and pleasant to use: matching, indexes, role
//! inference and printing. A fault here can lose a solution, but cannot make a false one.

mod compiled;
mod conditional;
mod discrimination;
mod family;
mod flavour;
mod injectivity;
mod matcher;
mod primitive;
mod print;
mod problem;
mod roles;
mod setting;
mod shapes;
mod spelling;
mod template;
mod terms;
mod view;

pub(crate) use crate::kernel::{
    Args, Binder, BlockId, Blocks, Cast, Constructor, Equality, Equation, Field, Flags, Forced, Input, InputId,
    Literal, Names, NoResult, Node, Operation, Quantifier, RoleReason, Scope, Sort, Symbol, Ty, TyCon, TyConDef, Types,
    Var, VarSort, Visit, deep, index_type,
};
pub use crate::kernel::{EqRel, Flavour, FlavourRole, Role};
pub(crate) use conditional::Branches;
pub(crate) use discrimination::Fit;
pub(crate) use family::Reduction;
pub(crate) use injectivity::{check_injectivity, too_many_overlaps};
pub(crate) use matcher::{Matcher, Reading};
pub(crate) use print::{Printer, share_budget};
pub(crate) use problem::{Expectation, Expected};
pub use problem::{Problem, Verdict};
pub(crate) use roles::{Annotation, infer_roles};
pub(crate) use setting::{Derivation, Place, Setting};
pub(crate) use spelling::{tuple_size, unqualified};
pub use terms::{Term, Terms};
pub use view::{EqualityRef, Head, TypeRef};
