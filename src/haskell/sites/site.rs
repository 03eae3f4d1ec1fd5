//! A place in Haskell source that needs `Coercible`, as far as its types are written down.

use crate::source::{Diagnostic, Span};
use crate::syntax::ast::ExprId;
use crate::types::Symbol;

#[derive(Clone, Debug)]
pub(crate) struct Site {
    /// The binding that it is in, or the instance that it declares.
    pub name: String,
    pub span: Span,
    pub demand: Demand,
}

#[derive(Clone, Debug)]
pub(crate) enum Demand {
    Use(Use),
    Instance(Instance),
    /// The type of a foreign import or export, whose newtypes GHC unwraps.
    Foreign(ExprId, Callee),
}

/// `coerce @types`, or `Coercion @types`.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    /// From the top of its declaration down to it.
    pub path: Vec<Step>,
    pub is_witness: bool,
    /// `None` stands for `@_`.
    pub types: Vec<Option<ExprId>>,
    /// Is it a top-level `f :: T; f = coerce`? That gets a verdict even where something is unknown.
    pub is_plain: bool,
    /// May a type variable stand for a polymorphic type? `None` if that is not known.
    pub impredicative: Option<bool>,
    /// May GHC move a `forall` from under an arrow?
    pub deep_subsumption: bool,
}

/// One step from a term into a part of it, by what that does to the type which is expected, to the
/// Givens and to the type variables in scope. A sort of term that is no such step has no site that is checked.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Into a method of `context => C t`: an instance's, or a class's default.
    Instance { head: ExprId, is_class: bool, scopes: Option<bool> },
    /// Into a binding with this signature.
    Signature(Signature),
    /// Into the term before a `::`.
    Annotation(Signature),
    /// Into this method of the enclosing instance, which has no signature there.
    Method(Symbol),
    /// Into a binding whose type GHC infers.
    Inferred,
    /// Past a parameter of a clause or a lambda.
    Parameter,
    /// Past a pattern with this constructor. With `is_wild`, the pattern binds all its fields by `..`.
    Match { constructor: ExprId, is_wild: bool },
    /// Past a pattern that binds this type variable. Unless it `shadows`, it does so only if the name is free.
    Binds { name: Symbol, shadows: bool },
    /// Into a part whose type is not known, but has no context.
    Elsewhere,
    /// Past something that may bring Givens, for this reason.
    Doubt(&'static str),
    /// Into a function that has this argument.
    AppliedTo(Term),
    /// Into the next argument of this function.
    ArgumentOf(Term),
    /// Into an operand of `.`, between these neighbours.
    Composed { outer: Option<Term>, inner: Option<Term> },
    /// The steps so far took this operator to be the Prelude's.
    Assumes(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub ty: Result<ExprId, Diagnostic>,
    /// The variables of its outermost `forall`.
    pub outermost: Vec<Symbol>,
    /// Do they scope over the term? `None` if that is not known.
    pub scopes: Option<bool>,
}

/// A term beside the path, as far as it tells a type. A number is a count of the path's steps.
#[derive(Clone, Debug)]
pub(crate) enum Term {
    Unknown,
    /// The parameter that the path passes after so many steps.
    Parameter(usize),
    /// It has this signature, written after so many steps.
    Typed(ExprId, usize),
    /// A name that the module has no signature for.
    Imported(String),
    Constructor(ExprId),
    /// A function with this many arguments.
    Applied(Box<Term>, usize),
    /// What a pattern finds in a value under this constructor, at this position.
    Field(Box<Term>, ExprId, usize),
}

/// An instance, written or derived.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub head: Head,
    pub methods: Methods,
    /// Has every outcome of CPP this instance, and this way to its methods?
    pub is_certain: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Head {
    /// The key of a type, and a class of its deriving clause.
    Clause(Symbol, ExprId),
    /// A class in the deriving clause of a data family's instance, or of a type that was not read.
    Unread(ExprId),
    /// `context => C t`.
    Written(ExprId),
    /// The `C t` of `_ => C t`.
    Inferred(ExprId),
}

/// Where an instance's methods come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Methods {
    /// It defines these methods and associated types, and leaves the others to the class. `deriving anyclass` defines none.
    Written(Vec<Symbol>),
    Stock,
    Newtype,
    Via(ExprId),
    /// No strategy is written. These say whether GeneralizedNewtypeDeriving and DeriveAnyClass may be on.
    Unstated {
        newtype: bool,
        any_class: bool,
    },
}

impl Head {
    /// The class, with whatever is written around it.
    pub fn class(self) -> ExprId {
        let (Head::Clause(_, class) | Head::Unread(class) | Head::Written(class) | Head::Inferred(class)) = self;
        class
    }
}

impl Methods {
    /// Without a strategy or the extension, GHC coerces only for `Eq`, `Ord`, `Ix` and `Bounded`, which cannot fail.
    pub fn may_coerce(&self) -> bool {
        matches!(self, Methods::Newtype | Methods::Via(_) | Methods::Unstated { newtype: true, .. })
    }
}

/// What a foreign declaration calls.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Named,
    /// `"dynamic"`: the pointer that is its first argument.
    Argument,
    /// `"wrapper"`: the pointer that it gives.
    Result,
}
