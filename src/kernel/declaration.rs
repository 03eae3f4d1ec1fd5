//! What is declared about a type constructor.

use super::{Role, RoleReason, Span, Symbol, Ty};
use std::any::Any;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TyCon(pub(super) u32);

impl TyCon {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Data,
    Class,
    /// A promoted data constructor.
    Promoted,
    Literal,
    Newtype,
    /// Its equations are its `newtype instance`s.
    DataFamily,
    /// A data type whose roles may be stricter than its true ones, because some of what it
    /// mentions could not be read. A Given about it must not be decomposed.
    Abstract,
    OpenFamily,
    ClosedFamily,
    /// A name whose declaration could not be found or read. It might be anything, so it is
    /// treated as a family without equations.
    Unknown,
}

impl Sort {
    pub fn is_family(self) -> bool {
        matches!(self, Sort::OpenFamily | Sort::ClosedFamily | Sort::Unknown)
    }

    /// Is the constructor injective, and distinct from all others, even representationally?
    pub fn is_generative(self) -> bool {
        matches!(self, Sort::Data | Sort::Class | Sort::Promoted | Sort::Literal)
    }
}

/// The name and kind of a [`Node::Param`](super::Node::Param).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binder {
    pub name: Symbol,
    pub kind: Ty,
}

impl Binder {
    /// Did the user write it? Only then can `@` give it a value.
    pub fn is_named(self) -> bool {
        !matches!(self.name, Symbol::ANONYMOUS | Symbol::UNREAD)
    }
}

/// An axiom: a family's equation, or a newtype's unwrapping.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub binders: Vec<Binder>,
    pub patterns: Vec<Ty>,
    pub rhs: Ty,
    /// A pattern `f x` fixes no kind for `x`, so matching has to compare kinds too.
    pub matches_kinds: bool,
    /// The data constructor that must be in scope to unwrap a newtype.
    pub constructor: Option<Symbol>,
    pub span: Span,
}

impl Equation {
    /// With no constructor and no kinds to match.
    pub fn new(binders: Vec<Binder>, patterns: Vec<Ty>, rhs: Ty, span: Span) -> Self {
        Equation { binders, patterns, rhs, matches_kinds: false, constructor: None, span }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub label: Option<Symbol>,
    pub ty: Ty,
    pub is_constraint: bool,
    pub span: Span,
}

/// A data constructor in GADT form: `forall binders. fields -> T results`.
#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub name: Symbol,
    pub binders: Vec<Binder>,
    pub fields: Vec<Field>,
    pub results: Vec<Ty>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct TyConDef {
    pub name: Symbol,
    pub sort: Sort,
    /// The constructor as a type.
    pub ty: Ty,
    pub kind: Ty,
    /// The invisible kind parameters, then the visible ones.
    pub params: Vec<Binder>,
    pub invisible: usize,
    pub roles: Vec<Role>,
    /// Why each role is not phantom, where inference decided it.
    pub reasons: Vec<Option<RoleReason>>,
    /// A class's superclasses, or a data type's context.
    pub context: Vec<Ty>,
    pub constructors: Vec<Constructor>,
    pub equations: Vec<Arc<Equation>>,
    /// The solver's indexes and compiled equations, which the kernel only ever drops.
    pub compiled: OnceLock<Arc<dyn Any + Send + Sync>>,
    /// What a built-in family does to literals.
    pub operation: Option<super::Operation>,
    /// The parameters that a family's result determines.
    pub injective: Vec<usize>,
    /// Can unwrapping this newtype lead back to it?
    pub recursive: bool,
    /// May its true roles be more permissive, because they depend on source that was not read?
    pub rests_on_unread: bool,
    pub builtin: bool,
    pub span: Span,
}

impl TyConDef {
    pub fn new(name: Symbol, sort: Sort, kind: Ty) -> Self {
        TyConDef {
            name,
            sort,
            ty: Ty::TYPE,
            kind,
            params: Vec::new(),
            invisible: 0,
            roles: Vec::new(),
            reasons: Vec::new(),
            context: Vec::new(),
            constructors: Vec::new(),
            equations: Vec::new(),
            compiled: OnceLock::new(),
            operation: None,
            injective: Vec::new(),
            recursive: false,
            rests_on_unread: false,
            builtin: true,
            span: Span::NONE,
        }
    }

    pub fn arity(&self) -> usize {
        self.params.len()
    }

    pub fn role(&self, index: usize) -> Role {
        self.roles.get(index).copied().unwrap_or(Role::Nominal)
    }
}
