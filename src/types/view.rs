//! Read-only views of types and equalities, for callers of the library.

use super::{Binder, Equality, FlavourRole, Node, Printer, Term, Ty, Types};
use std::fmt;

/// A type in a result. It prints in Haskell syntax, cut short with `…` if very large.
#[derive(Clone, Copy)]
pub struct TypeRef<'a> {
    types: &'a Types,
    ty: Ty,
    internal: bool,
    /// Those of the quantified Given that it is a part of.
    binders: &'a [Binder],
}

/// What a type is an application of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Head {
    /// A variable, with its `?` if it is flexible.
    Variable(String),
    /// A data type, newtype or literal, by its prefix name: `Maybe`, `[]`, `(,)`, `->`.
    Constructor(String),
    /// A type family.
    Family(String),
    /// A `forall` or a cast, which can only be printed.
    Opaque,
}

impl<'a> TypeRef<'a> {
    pub(crate) fn new(types: &'a Types, ty: Ty) -> Self {
        TypeRef { types, ty, internal: false, binders: &[] }
    }

    /// With the solver's own variables showing.
    pub(crate) fn internal(types: &'a Types, ty: Ty) -> Self {
        TypeRef { internal: true, ..Self::new(types, ty) }
    }

    pub(crate) fn parts(self) -> (&'a Types, Ty) {
        (self.types, self.ty)
    }

    pub(crate) fn printer(self) -> Printer<'a> {
        let printer = Printer::new(self.types).under(self.binders);
        if self.internal { printer.internal() } else { printer }
    }

    /// A handle on it, for a [`Solver`](crate::Solver) or a [`Checker`](crate::Checker).
    pub fn term(self) -> Term {
        self.types.term(self.ty)
    }

    pub(crate) fn show(self, budget: usize) -> String {
        self.printer().budget(budget).show(self.ty)
    }

    /// The `f` of `f x1 … xn`.
    pub fn head(self) -> Head {
        let (head, _) = self.printer().spine(self.ty);
        match self.types.node(head) {
            Node::Var(_) | Node::Param(_) => Head::Variable(self.printer().show(head)),
            Node::Con(con) if self.types[con].sort.is_family() => Head::Family(self.types.name(con).to_owned()),
            Node::Con(con) => Head::Constructor(self.types.name(con).to_owned()),
            Node::App(..) => Head::Constructor(self.printer().show(head)),
            _ => Head::Opaque,
        }
    }

    /// The `x1 … xn` of `f x1 … xn`, without inferred kind arguments.
    pub fn arguments(self) -> Vec<TypeRef<'a>> {
        self.printer().spine(self.ty).1.into_iter().map(|ty| TypeRef { ty, ..self }).collect()
    }
}

impl fmt::Display for TypeRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.printer().show(self.ty))
    }
}

impl fmt::Debug for TypeRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An equality in a result. It prints as in a problem file: `[W/R] a ~ [b]`.
#[derive(Clone, Copy, Debug)]
pub struct EqualityRef<'a> {
    flavour: FlavourRole,
    sides: [TypeRef<'a>; 2],
}

impl<'a> EqualityRef<'a> {
    pub(crate) fn new(types: &'a Types, Equality { flavour, lhs, rhs }: Equality) -> Self {
        EqualityRef { flavour, sides: [lhs, rhs].map(|ty| TypeRef::new(types, ty)) }
    }

    /// With the solver's own variables showing.
    pub(crate) fn internal(types: &'a Types, equality: Equality) -> Self {
        let view = Self::new(types, equality);
        EqualityRef { sides: view.sides.map(|side| TypeRef { internal: true, ..side }), ..view }
    }

    pub(crate) fn under(self, binders: &'a [Binder]) -> Self {
        EqualityRef { sides: self.sides.map(|side| TypeRef { binders, ..side }), ..self }
    }

    /// Its flavour and relation.
    pub fn flavour(self) -> FlavourRole {
        self.flavour
    }

    /// The left side.
    pub fn lhs(self) -> TypeRef<'a> {
        self.sides[0]
    }

    /// The right side.
    pub fn rhs(self) -> TypeRef<'a> {
        self.sides[1]
    }
}

impl fmt::Display for EqualityRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}] {} ~ {}", self.flavour, self.lhs(), self.rhs())
    }
}
