//! What problem files, Haskell source and the builder all become before kinds are checked.

use crate::source::{Diagnostic, Span};
use crate::types::{Expectation, Flavour, FlavourRole, Names, Role, Symbol, tuple_size};
use smallvec::SmallVec;
use std::ops::Index;

/// The keys that Haskell's `%m ->`, `%1 ->` and `forall a ->` stand for. Its library declares them.
pub(crate) const FUN: &str = "GHC.Prim.FUN";
pub(crate) const ONE: &str = "GHC.Types.One";
pub(crate) const REQUIRED: &str = "GHC.Prim.Required";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Var(Symbol),
    /// The name includes its `?`.
    Flexible(Symbol),
    /// The key of a type or, failing that, of a data constructor.
    Con(Symbol),
    Promoted(Symbol),
    Literal(Symbol),
    /// A Haskell name that could not be resolved.
    Unknown(Symbol),
    Wildcard,
    App(ExprId, ExprId),
    /// `f @k`.
    KindApp(ExprId, ExprId),
    /// `(t :: k)`.
    Annotated(ExprId, ExprId),
    Forall(Symbol, Option<ExprId>, ExprId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Param {
    pub name: Symbol,
    pub kind: Option<ExprId>,
    pub span: Span,
}

/// A name with the key it is looked up by. The two differ only where a front end has resolved names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub key: Symbol,
    pub shown: Symbol,
    pub span: Span,
}

impl Name {
    pub fn plain(name: Symbol, span: Span) -> Self {
        Name { key: name, shown: name, span }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Decl {
    pub name: Name,
    pub params: Vec<Param>,
    /// Each `@k` of its head, with the number of parameters before it.
    pub kind_binders: Vec<(usize, Param)>,
    /// The kind after the parameters.
    pub result: Option<ExprId>,
    /// A class's superclasses, or a data type's context.
    pub context: Vec<ExprId>,
    /// The key of an associated family's class.
    pub class: Option<Symbol>,
    /// With explicit kinds: how many parameters are written with `@`, and whether it has a tick.
    pub invisible: usize,
    pub is_promoted: bool,
    /// `type data`, whose constructors are named as types are.
    pub is_type_data: bool,
    pub body: Body,
    /// It is checked after all that these mention, as if they were in its body.
    pub depends_on: Vec<ExprId>,
}

impl Decl {
    pub fn new(name: Name, params: Vec<Param>, body: Body) -> Self {
        Decl {
            name,
            params,
            kind_binders: Vec::new(),
            result: None,
            context: Vec::new(),
            class: None,
            invisible: 0,
            is_promoted: false,
            is_type_data: false,
            body,
            depends_on: Vec::new(),
        }
    }

    /// Adds each type that is written in it.
    pub fn push_expressions(&self, out: &mut Vec<ExprId>) {
        let kinds = |params: &[Param], out: &mut Vec<ExprId>| out.extend(params.iter().filter_map(|param| param.kind));
        out.extend(&self.depends_on);
        kinds(&self.params, out);
        out.extend(self.kind_binders.iter().filter_map(|(_, binder)| binder.kind));
        out.extend(self.result.iter().chain(&self.context));
        for constructor in self.constructors() {
            kinds(&constructor.binders, out);
            out.extend(constructor.fields.iter().map(|field| field.ty).chain(constructor.result));
        }
        match &self.body {
            Body::Synonym(rhs) => out.push(*rhs),
            Body::Class(methods) => out.extend(methods.iter().flatten()),
            Body::Family { equations: Some(equations), .. } => {
                for equation in equations {
                    kinds(&equation.binders, out);
                    out.extend([equation.lhs, equation.rhs]);
                }
            }
            _ => {}
        }
    }

    pub fn constructors(&self) -> &[ConDecl] {
        match &self.body {
            Body::Data(constructors) | Body::Newtype(constructors) => constructors,
            _ => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Data(Vec<ConDecl>),
    Newtype(Vec<ConDecl>),
    Synonym(ExprId),
    /// The types of its methods, which decide its kind. `None` is one that could not be read.
    Class(Vec<Option<ExprId>>),
    /// `equations` is `None` for an open family.
    Family {
        injective: Vec<Name>,
        equations: Option<Vec<EquationDecl>>,
    },
    DataFamily,
}

#[derive(Clone, Debug)]
pub(crate) struct ConDecl {
    pub name: Name,
    pub binders: Vec<Param>,
    pub fields: Vec<FieldDecl>,
    /// The result type, in GADT syntax.
    pub result: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FieldDecl {
    pub label: Option<Symbol>,
    pub ty: ExprId,
    pub is_constraint: bool,
}

impl FieldDecl {
    pub fn positional(ty: ExprId) -> Self {
        FieldDecl { label: None, ty, is_constraint: false }
    }

    pub fn constraint(ty: ExprId) -> Self {
        FieldDecl { label: None, ty, is_constraint: true }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct EquationDecl {
    pub binders: Vec<Param>,
    pub lhs: ExprId,
    pub rhs: ExprId,
    /// The constructor of a `newtype instance`.
    pub constructor: Option<Name>,
    /// For an associated instance, the `context => C t` that it stands under.
    pub class_instance: Option<ExprId>,
}

impl EquationDecl {
    pub fn new(binders: Vec<Param>, lhs: ExprId, rhs: ExprId) -> Self {
        EquationDecl { binders, lhs, rhs, constructor: None, class_instance: None }
    }
}

/// What Haskell's extensions say about kinds. The default is for a problem file's declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KindRules {
    /// Is a kind that nothing determines a variable, or `Type`? `None` if that is not known.
    pub poly_kinds: Option<bool>,
    /// Does a declaration whose parameters all have kinds take its own from them alone?
    pub cusks: bool,
    pub unlifted_newtypes: bool,
}

impl Default for KindRules {
    fn default() -> Self {
        KindRules { poly_kinds: Some(true), cusks: true, unlifted_newtypes: false }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RoleDecl {
    pub name: Name,
    /// `None` stands for `_`.
    pub roles: Vec<Option<Role>>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    /// Has the file said `explicit kinds`?
    pub explicit: bool,
    pub types: Vec<Decl>,
    pub instances: Vec<EquationDecl>,
    pub roles: Vec<RoleDecl>,
    /// `type T :: kind`.
    pub signatures: Vec<(Name, ExprId)>,
    pub hidden: Vec<Name>,
    /// What follows each `type primitive`.
    pub primitives: Vec<ExprId>,
}

impl Declarations {
    pub fn append(&mut self, mut other: Declarations) {
        self.explicit |= other.explicit;
        crate::kernel::arena::append(&mut self.types, other.types);
        crate::kernel::arena::append(&mut self.instances, other.instances);
        self.roles.append(&mut other.roles);
        self.signatures.append(&mut other.signatures);
        self.hidden.append(&mut other.hidden);
        self.primitives.append(&mut other.primitives);
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ConstraintDecl {
    pub name: Symbol,
    pub flavour: FlavourRole,
    pub heterogeneous: bool,
    pub lhs: ExprId,
    pub rhs: ExprId,
}

/// `forall binders. premises =>`.
#[derive(Clone, Debug)]
pub(crate) struct QuantifierDecl {
    pub binders: Vec<Param>,
    pub premises: Vec<ConstraintDecl>,
    pub span: Span,
}

/// One line of a problem, or the end of a block.
#[derive(Clone, Debug)]
pub(crate) enum Line {
    Constraint(ConstraintDecl),
    Quantified(Box<(QuantifierDecl, ConstraintDecl)>),
    /// `implication binders where`. A flexible binder's name starts with `?`.
    Open(Box<[Param]>, Span),
    Close,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ProblemDecl {
    pub name: String,
    pub lines: Vec<Line>,
    pub expectations: Vec<Expectation>,
    /// Its first syntax error.
    pub error: Option<Diagnostic>,
}

impl ProblemDecl {
    /// A quantified Wanted is an implication: its conclusion must follow from its premises.
    pub fn add_quantified(&mut self, quantifier: QuantifierDecl, conclusion: ConstraintDecl) -> Result<(), Diagnostic> {
        let given = |premise: &ConstraintDecl| {
            Line::Constraint(ConstraintDecl {
                flavour: FlavourRole::new(Flavour::Given, premise.flavour.rel),
                ..*premise
            })
        };
        match conclusion.flavour.flavour {
            Flavour::Given => self.lines.push(Line::Quantified(Box::new((quantifier, conclusion)))),
            Flavour::Derived => return Err(Diagnostic::new(quantifier.span, "a Derived cannot be quantified")),
            Flavour::Wanted => {
                self.lines.push(Line::Open(quantifier.binders.into(), quantifier.span));
                self.lines
                    .extend(quantifier.premises.iter().map(given).chain([Line::Constraint(conclusion), Line::Close]));
            }
        }
        Ok(())
    }
}

/// `a + b * c` in Haskell source, which is grouped once it is known what its operators are.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// Holds its place.
    pub root: ExprId,
    pub first: ExprId,
    /// Each operator with its right operand.
    pub rest: Vec<(ExprId, ExprId)>,
}

/// The arena of type expressions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ast {
    pub names: Names,
    pub exprs: Vec<(Expr, Span)>,
    pub chains: Vec<Chain>,
    /// The names that syntax stands for, as `(# a, b #)` does. They are keys, whatever is in scope.
    pub primitives: rustc_hash::FxHashSet<ExprId>,
    /// Each `*` that is an operator, under `NoStarIsType`.
    pub star_operators: rustc_hash::FxHashSet<ExprId>,
    /// Where each binder starts that is written `forall {k}.`, so that `@` passes over it.
    pub inferred: rustc_hash::FxHashSet<u32>,
}

impl Index<ExprId> for Ast {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize].0
    }
}

impl Expr {
    pub fn children(self) -> impl Iterator<Item = ExprId> {
        let pair = match self {
            Expr::App(a, b) | Expr::KindApp(a, b) | Expr::Annotated(a, b) => [Some(a), Some(b)],
            Expr::Forall(_, kind, body) => [kind, Some(body)],
            _ => [None; 2],
        };
        pair.into_iter().flatten()
    }
}

impl Ast {
    pub fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        crate::kernel::arena::push(&mut self.exprs, (expr, span));
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub fn named(&mut self, make: fn(Symbol) -> Expr, name: &str, span: Span) -> ExprId {
        let name = self.names.intern(name);
        self.add(make(name), span)
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.exprs[id.0 as usize].1
    }

    pub fn apps(&mut self, f: ExprId, args: &[ExprId]) -> ExprId {
        args.iter().fold(f, |f, &x| self.add(Expr::App(f, x), self.span(f).to(self.span(x))))
    }

    pub fn primitive(&mut self, key: &str, args: &[ExprId], span: Span) -> ExprId {
        let con = self.named(Expr::Con, key, span);
        self.primitives.insert(con);
        self.apps(con, args)
    }

    /// `from -> to`, or `from => to`.
    pub fn arrow(&mut self, arrow: Symbol, from: ExprId, to: ExprId) -> ExprId {
        let arrow = self.add(Expr::Con(arrow), self.span(from));
        self.apps(arrow, &[from, to])
    }

    /// The constructor of tuples with `size` components, applied to `parts`.
    pub fn tuple(&mut self, make: fn(Symbol) -> Expr, size: usize, parts: &[ExprId], span: Span) -> ExprId {
        let con = self.named(make, &format!("({})", ",".repeat(size.saturating_sub(1))), span);
        self.apps(con, parts)
    }

    /// `[]`, `[a]`, or a promoted list if it is ticked or longer.
    pub fn list(&mut self, ticked: bool, elements: &[ExprId], span: Span) -> ExprId {
        if !ticked && elements.len() < 2 {
            let con = self.add(Expr::Con(Symbol::LIST), span);
            return self.apps(con, elements);
        }
        let nil = self.add(Expr::Promoted(Symbol::LIST), span);
        elements.iter().rev().fold(nil, |rest, &element| {
            let cons = self.add(Expr::Promoted(Symbol::CONS), span);
            self.apps(cons, &[element, rest])
        })
    }

    pub fn forall(&mut self, binders: &[Param], body: ExprId) -> ExprId {
        binders.iter().rev().fold(body, |body, binder| {
            self.add(Expr::Forall(binder.name, binder.kind, body), binder.span.to(self.span(body)))
        })
    }

    /// `(c, d) => t` is `c => d => t`.
    pub fn qualify(&mut self, context: ExprId, body: ExprId) -> ExprId {
        self.conjuncts(context).into_iter().rev().fold(body, |body, c| self.arrow(Symbol::CONTEXT, c, body))
    }

    /// A tuple inside the outer one is a constraint of its own, with nominal arguments.
    pub fn conjuncts(&self, context: ExprId) -> Vec<ExprId> {
        let (head, args) = self.spine(context);
        match self[head] {
            Expr::Con(name) if tuple_size(&self.names[name]) == Some(args.len()) => args.into_vec(),
            _ => vec![context],
        }
    }

    pub fn spine(&self, mut id: ExprId) -> (ExprId, SmallVec<[ExprId; 4]>) {
        let mut args = SmallVec::new();
        while let Expr::App(f, x) = self[id] {
            args.push(x);
            id = f;
        }
        args.reverse();
        (id, args)
    }

    /// The constructor and the two arguments of `a `op` b`.
    pub fn binary(&self, id: ExprId) -> Option<(Symbol, ExprId, ExprId)> {
        let Expr::App(f, right) = self[id] else { return None };
        let Expr::App(head, left) = self[f] else { return None };
        let Expr::Con(name) = self[head] else { return None };
        Some((name, left, right))
    }

    /// Reads `T @k a (b :: k)` or `a :+: b` as the head of a declaration.
    pub fn declaration_head(&self, id: ExprId, body: Body) -> Result<Decl, Diagnostic> {
        let (mut head, mut args) = (id, SmallVec::<[(ExprId, bool); 4]>::new());
        while let node @ (Expr::App(f, arg) | Expr::KindApp(f, arg)) = self[head] {
            args.push((arg, matches!(node, Expr::KindApp(..))));
            head = f;
        }
        let Expr::Con(name) = self[head] else {
            return Err(Diagnostic::new(self.span(head), "expected a name that starts with a capital letter"));
        };
        let is_kind = name == Symbol::STAR && !self.star_operators.contains(&head);
        if is_kind || matches!(name, Symbol::ARROW | Symbol::LIST) || self.names[name].starts_with('(') {
            return Err(Diagnostic::new(self.span(id), "built-in syntax cannot be declared"));
        }
        let mut decl = Decl::new(Name::plain(name, self.span(head)), Vec::with_capacity(args.len()), body);
        for (arg, is_kind) in args.into_iter().rev() {
            let param = self.param(arg)?;
            if is_kind { decl.kind_binders.push((decl.params.len(), param)) } else { decl.params.push(param) }
        }
        Ok(decl)
    }

    /// Reads `T @k (a :: k)` or `'Just @a (x :: a)` as the head of a declaration with explicit kinds.
    pub fn explicit_head(&self, id: ExprId, body: Body) -> Result<Decl, Diagnostic> {
        let (mut head, visible) = self.spine(id);
        let mut args = Vec::from_iter(visible.iter().rev().copied());
        while let Expr::KindApp(f, kind) = self[head] {
            args.push(kind);
            head = f;
        }
        let (Expr::Con(name) | Expr::Promoted(name)) = self[head] else {
            return Err(Diagnostic::new(self.span(head), "expected a name that starts with a capital letter"));
        };
        let params = args.iter().rev().map(|&arg| self.param(arg)).collect::<Result<_, _>>()?;
        let (invisible, is_promoted) = (args.len() - visible.len(), matches!(self[head], Expr::Promoted(_)));
        Ok(Decl { invisible, is_promoted, ..Decl::new(Name::plain(name, self.span(head)), params, body) })
    }

    /// Reads `a` or `(a :: k)` as a binder.
    pub fn param(&self, id: ExprId) -> Result<Param, Diagnostic> {
        let (var, kind) = match self[id] {
            Expr::Annotated(var, kind) => (var, Some(kind)),
            _ => (id, None),
        };
        match self[var] {
            Expr::Var(name) => Ok(Param { name, kind, span: self.span(var) }),
            _ => Err(Diagnostic::new(self.span(id), "expected a type variable")),
        }
    }

    /// Reads a binder of an implication, which may be flexible.
    pub fn block_binder(&self, id: ExprId) -> Result<Param, Diagnostic> {
        let (var, kind) = if let Expr::Annotated(var, kind) = self[id] { (var, Some(kind)) } else { (id, None) };
        match self[var] {
            Expr::Flexible(name) => Ok(Param { name, kind, span: self.span(var) }),
            _ => self.param(id),
        }
    }

    /// The axiom of `newtype instance lhs = constructors`.
    pub fn newtype_instance(&self, lhs: ExprId, constructors: Vec<ConDecl>) -> Result<EquationDecl, Diagnostic> {
        match <[ConDecl; 1]>::try_from(constructors) {
            Ok([ConDecl { name, binders, fields, result }]) if fields.len() == 1 && !fields[0].is_constraint => {
                Ok(EquationDecl {
                    constructor: Some(name),
                    ..EquationDecl::new(binders, result.unwrap_or(lhs), fields[0].ty)
                })
            }
            _ => Err(Diagnostic::new(self.span(lhs), "a newtype has one constructor with one field")),
        }
    }
}
