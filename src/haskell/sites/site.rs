//! A place in Haskell source that needs `Coercible`, as far as its types are written down.

use crate::source::{Diagnostic, Span};
use crate::syntax::ast::ExprId;
use crate::types::Symbol;

#[derive(Clone, Debug)]
pub(crate) struct Site {
    /// The binding that it is in, or the instance that it derives.
    pub name: String,
    pub span: Span,
    pub demand: Demand,
}

#[derive(Clone, Debug)]
pub(crate) enum Demand {
    Use(Use),
    Deriving(Deriving),
}

/// `coerce @types arguments :: annotation`, or `Coercion`.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    /// Outermost first.
    pub enclosing: Vec<Enclosing>,
    pub is_witness: bool,
    /// `None` stands for `@_`.
    pub types: Vec<Option<ExprId>>,
    pub arguments: Vec<Argument>,
    pub result: Expected,
    /// May a pattern around it bring Givens, or bind type variables?
    pub is_under_patterns: bool,
    /// Is it a top-level `f :: T; f = coerce`? That gets a verdict even where something is unknown.
    pub is_plain: bool,
    /// May `coerce` be used at a polymorphic type?
    pub impredicative: bool,
}

/// What says the type of a use, with all its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Nothing,
    Annotation(ExprId),
    /// It is the whole right side of the innermost binding.
    Binding,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument {
    /// This parameter of the innermost binding.
    Parameter(usize),
    Annotated(ExprId),
    /// A top-level name with this signature.
    Global(ExprId),
}

/// Something around a use that binds type variables and may bring Givens.
#[derive(Clone, Debug)]
pub(crate) enum Enclosing {
    /// The `context => C t` of an instance, or of a class for its default methods.
    Instance { head: ExprId, is_class: bool, scopes: bool },
    /// A clause with this many parameters. `scopes` says whether its type's variables are in scope in it.
    Binding { ty: BindingType, parameters: usize, scopes: bool },
}

#[derive(Clone, Debug)]
pub(crate) enum BindingType {
    Signature(Result<ExprId, Diagnostic>),
    /// That of this method, at the enclosing instance.
    Method(Symbol),
    Unknown,
}

/// An instance whose methods are coerced from another.
#[derive(Clone, Debug)]
pub(crate) struct Deriving {
    pub instance: Derived,
    pub strategy: DerivingStrategy,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Derived {
    /// The key of a type, and a class of its deriving clause.
    Clause(Symbol, ExprId),
    /// `context => C t`.
    Standalone(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DerivingStrategy {
    Newtype,
    Via(ExprId),
    /// None is written, and GeneralizedNewtypeDeriving is on. So is DeriveAnyClass, if this says so.
    Unstated {
        any_class: bool,
    },
}
