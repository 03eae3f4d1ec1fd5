//! Problems made by calls instead of text.

mod declarations;

use super::ast::{ConstraintDecl, Expr, ExprId, Line, Name, Param, ProblemDecl, QuantifierDecl};
use super::{Elaborator, Program};
use crate::source::{Diagnostic, Error, Span};
use crate::types::{EqRel, Flavour, FlavourRole, Problem, Symbol};
use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};

/// A type made by a [`Builder`], for use with that builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    builder: u32,
    expr: ExprId,
}

/// Declares types and collects constraints. Names may be used before they are declared;
/// [`build`](Self::build) checks everything, as for a file.
///
/// ```
/// use rolesolve::{Builder, EqRel, Flavour, FlavourRole, Options, Verdict, solve};
///
/// let b = Builder::new();
/// b.newtype("Age", &[], b.con("Int", &[]));
/// let [ages, ints] = ["Age", "Int"].map(|name| b.con("[]", &[b.con(name, &[])]));
/// b.constrain("w", FlavourRole::new(Flavour::Wanted, EqRel::Representational), ages, ints);
/// let problem = b.build("ages")?;
/// assert_eq!(solve(&problem, &Options::default()).verdict(), Verdict::Solved);
/// # Ok::<(), rolesolve::Error>(())
/// ```
#[derive(Debug)]
pub struct Builder {
    id: u32,
    program: RefCell<Program>,
    problem: RefCell<ProblemDecl>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// A builder that knows only the built-in types.
    pub fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Builder { id: NEXT.fetch_add(1, Ordering::Relaxed), program: RefCell::default(), problem: RefCell::default() }
    }

    fn symbol(&self, name: &str) -> Symbol {
        self.program.borrow_mut().ast.names.intern(name)
    }

    fn name(&self, name: &str) -> Name {
        Name::plain(self.symbol(name), Span::NONE)
    }

    fn add(&self, expr: Expr) -> Type {
        Type { builder: self.id, expr: self.program.borrow_mut().ast.add(expr, Span::NONE) }
    }

    fn own(&self, ty: Type) -> ExprId {
        if ty.builder == self.id {
            return ty.expr;
        }
        self.fail(Diagnostic::new(Span::NONE, "a type was made by another builder"));
        self.add(Expr::Con(Symbol::STAR)).expr
    }

    /// The first error is reported by `build`.
    fn fail(&self, error: Diagnostic) {
        self.problem.borrow_mut().error.get_or_insert(error);
    }

    /// A rigid variable, or a parameter of the declaration it is used in.
    pub fn var(&self, name: &str) -> Type {
        self.add(Expr::Var(self.symbol(name)))
    }

    /// A flexible variable. Results call it `?name`.
    pub fn flexible(&self, name: &str) -> Type {
        self.add(Expr::Flexible(self.symbol(&format!("?{}", name.trim_start_matches('?')))))
    }

    /// A declared or built-in name, applied to arguments. Lists, tuples and functions are `[]`,
    /// `(,)` and `->`.
    pub fn con(&self, name: &str, args: &[Type]) -> Type {
        self.apply(self.add(Expr::Con(self.symbol(name))), args)
    }

    /// `f x1 … xn`.
    pub fn apply(&self, f: Type, args: &[Type]) -> Type {
        args.iter().fold(f, |f, &x| self.add(Expr::App(self.own(f), self.own(x))))
    }

    /// `forall name. body`.
    pub fn forall(&self, name: &str, body: Type) -> Type {
        self.add(Expr::Forall(self.symbol(name), None, self.own(body)))
    }

    /// `forall (name :: kind). body`.
    pub fn forall_of_kind(&self, name: &str, kind: Type, body: Type) -> Type {
        self.add(Expr::Forall(self.symbol(name), Some(self.own(kind)), self.own(body)))
    }

    /// `context => body`.
    pub fn qualify(&self, context: Type, body: Type) -> Type {
        let (context, body) = (self.own(context), self.own(body));
        Type { builder: self.id, expr: self.program.borrow_mut().ast.qualify(context, body) }
    }

    /// A data constructor as a type, applied to arguments. The name has no tick; a list's are `[]` and `:`.
    pub fn promoted(&self, name: &str, args: &[Type]) -> Type {
        self.apply(self.add(Expr::Promoted(self.symbol(name))), args)
    }

    /// `f @kind`.
    pub fn apply_kind(&self, f: Type, kind: Type) -> Type {
        self.add(Expr::KindApp(self.own(f), self.own(kind)))
    }

    /// A number, string or character as Haskell writes it: `42`, `"key"` or `'c'`.
    pub fn literal(&self, text: &str) -> Type {
        let token = super::lexer::token(text, 0, super::lexer::Dialect::empty());
        let spelling = match token.kind == super::lexer::Kind::Literal && token.end - token.start == text.len() {
            true => super::literal(text, Span::NONE),
            false => Err(Diagnostic::new(Span::NONE, format!("`{text}` is not a literal"))),
        };
        let spelling = spelling.map_err(|error| self.fail(error)).unwrap_or_else(|()| "0".to_owned());
        self.add(Expr::Literal(self.symbol(&spelling)))
    }

    /// `(ty :: kind)`.
    pub fn annotate(&self, ty: Type, kind: Type) -> Type {
        self.add(Expr::Annotated(self.own(ty), self.own(kind)))
    }

    /// `[flavour] name : lhs ~ rhs`, whose sides have one kind.
    pub fn constrain(&self, name: &str, flavour: FlavourRole, lhs: Type, rhs: Type) {
        self.push(name, flavour, [lhs, rhs], false);
    }

    /// `[flavour] name : lhs ~~ rhs`, whose sides may differ in kind.
    pub fn constrain_heterogeneous(&self, name: &str, flavour: FlavourRole, lhs: Type, rhs: Type) {
        self.push(name, flavour, [lhs, rhs], true);
    }

    fn constraint(&self, name: &str, flavour: FlavourRole, sides: [Type; 2]) -> ConstraintDecl {
        let (name, [lhs, rhs]) = (self.symbol(name), sides.map(|side| self.own(side)));
        ConstraintDecl { name, flavour, heterogeneous: false, lhs, rhs }
    }

    fn push(&self, name: &str, flavour: FlavourRole, sides: [Type; 2], heterogeneous: bool) {
        let constraint = ConstraintDecl { heterogeneous, ..self.constraint(name, flavour, sides) };
        self.problem.borrow_mut().lines.push(Line::Constraint(constraint));
    }

    fn binders(&self, binders: &[Type]) -> Vec<Param> {
        let read = |&binder: &Type| {
            let binder = self.own(binder);
            self.program.borrow().ast.block_binder(binder).map_err(|error| self.fail(error)).ok()
        };
        binders.iter().filter_map(read).collect()
    }

    /// `implication binders where`, around the constraints that `body` adds. Each binder is a
    /// [`var`](Self::var) or a [`flexible`](Self::flexible), and may be annotated.
    pub fn implication<T>(&self, binders: &[Type], body: impl FnOnce() -> T) -> T {
        let open = Line::Open(self.binders(binders).into(), Span::NONE);
        self.problem.borrow_mut().lines.push(open);
        let result = body();
        self.problem.borrow_mut().lines.push(Line::Close);
        result
    }

    /// `[flavour] name : forall binders. premises => lhs ~ rhs`, for a Given or a Wanted.
    pub fn constrain_forall(
        &self,
        name: &str,
        flavour: FlavourRole,
        binders: &[Type],
        premises: &[(Type, EqRel, Type)],
        lhs: Type,
        rhs: Type,
    ) {
        let premise = |&(lhs, rel, rhs): &(Type, EqRel, Type)| {
            self.constraint("_", FlavourRole::new(Flavour::Wanted, rel), [lhs, rhs])
        };
        let quantifier = QuantifierDecl {
            binders: self.binders(binders),
            premises: premises.iter().map(premise).collect(),
            span: Span::NONE,
        };
        let conclusion = self.constraint(name, flavour, [lhs, rhs]);
        let added = self.problem.borrow_mut().add_quantified(quantifier, conclusion);
        added.unwrap_or_else(|error| self.fail(error));
    }

    /// Checks kinds, infers roles, and gives the problem so far this name.
    pub fn build(&self, name: &str) -> Result<Problem, Error> {
        let (program, problem) = (self.program.borrow().clone(), self.problem.borrow().clone());
        if let Some(error) = &problem.error {
            return Err(program.sources.error(error));
        }
        let mut elaborator = Elaborator::new(program)?;
        elaborator.expect_sharing();
        elaborator.problem(ProblemDecl { name: name.to_owned(), ..problem })
    }
}
