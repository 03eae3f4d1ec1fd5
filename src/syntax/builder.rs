//! Problems made by calls instead of text.

use super::ast::{
    Body, ConDecl, ConstraintDecl, Decl, EquationDecl, Expr, ExprId, FieldDecl, Line, Name, Param, ProblemDecl,
    RoleDecl,
};
use super::elaborate::Strictness;
use super::{Elaborator, Program};
use crate::source::{Diagnostic, Error, Span};
use crate::types::{FlavourRole, Problem, Role, Symbol};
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
        self.problem.borrow_mut().error = Some(Diagnostic::new(Span::NONE, "a type was made by another builder"));
        self.add(Expr::Con(Symbol::STAR)).expr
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

    /// `(ty :: kind)`.
    pub fn annotate(&self, ty: Type, kind: Type) -> Type {
        self.add(Expr::Annotated(self.own(ty), self.own(kind)))
    }

    fn declare(&self, name: &str, params: &[&str], body: Body) {
        let params = params.iter().map(|name| Param { name: self.symbol(name), kind: None, span: Span::NONE });
        let decl = Decl::new(self.name(name), params.collect(), body);
        self.program.borrow_mut().declarations.types.push(decl);
    }

    fn constructor(&self, name: &str, fields: &[Type]) -> ConDecl {
        let fields = fields.iter().map(|&field| FieldDecl::positional(self.own(field))).collect();
        ConDecl { name: self.name(name), binders: Vec::new(), fields, result: None }
    }

    fn equation(&self, (lhs, rhs): (Type, Type)) -> EquationDecl {
        EquationDecl::new(Vec::new(), self.own(lhs), self.own(rhs))
    }

    /// A data type, with the name and fields of each constructor.
    pub fn data(&self, name: &str, params: &[&str], constructors: &[(&str, &[Type])]) {
        let constructors = constructors.iter().map(|(name, fields)| self.constructor(name, fields));
        self.declare(name, params, Body::Data(constructors.collect()));
    }

    /// A newtype, whose constructor has the same name.
    pub fn newtype(&self, name: &str, params: &[&str], representation: Type) {
        self.declare(name, params, Body::Newtype(vec![self.constructor(name, &[representation])]));
    }

    /// An open type family, whose result determines the parameters named in `injective`.
    pub fn open_family(&self, name: &str, params: &[&str], injective: &[&str]) {
        let injective = injective.iter().map(|name| self.name(name)).collect();
        self.declare(name, params, Body::Family { injective, equations: None });
    }

    /// A closed type family, with the two sides of each equation.
    pub fn closed_family(&self, name: &str, params: &[&str], equations: &[(Type, Type)]) {
        let equations = Some(equations.iter().map(|&sides| self.equation(sides)).collect());
        self.declare(name, params, Body::Family { injective: Vec::new(), equations });
    }

    /// `type instance lhs = rhs`.
    pub fn instance(&self, lhs: Type, rhs: Type) {
        let equation = self.equation((lhs, rhs));
        self.program.borrow_mut().declarations.instances.push(equation);
    }

    /// `type role name roles`.
    pub fn roles(&self, name: &str, roles: &[Role]) {
        let roles =
            RoleDecl { name: self.name(name), roles: roles.iter().copied().map(Some).collect(), span: Span::NONE };
        self.program.borrow_mut().declarations.roles.push(roles);
    }

    /// Puts a newtype's constructor out of scope.
    pub fn hide(&self, name: &str) {
        let name = self.name(name);
        self.program.borrow_mut().declarations.hidden.push(name);
    }

    /// `[flavour] name : lhs ~ rhs`, whose sides have one kind.
    pub fn constrain(&self, name: &str, flavour: FlavourRole, lhs: Type, rhs: Type) {
        self.push(name, flavour, [lhs, rhs], false);
    }

    /// `[flavour] name : lhs ~~ rhs`, whose sides may differ in kind.
    pub fn constrain_heterogeneous(&self, name: &str, flavour: FlavourRole, lhs: Type, rhs: Type) {
        self.push(name, flavour, [lhs, rhs], true);
    }

    fn push(&self, name: &str, flavour: FlavourRole, sides: [Type; 2], heterogeneous: bool) {
        let (name, [lhs, rhs]) = (self.symbol(name), sides.map(|side| self.own(side)));
        self.problem.borrow_mut().lines.push(Line::Constraint(ConstraintDecl {
            name,
            flavour,
            heterogeneous,
            lhs,
            rhs,
        }));
    }

    /// Checks kinds, infers roles, and gives the problem so far this name.
    pub fn build(&self, name: &str) -> Result<Problem, Error> {
        let (program, problem) = (self.program.borrow().clone(), self.problem.borrow().clone());
        if let Some(error) = &problem.error {
            return Err(program.sources.error(error));
        }
        let mut elaborator = Elaborator::new(program, Strictness::Strict)?;
        elaborator.expect_sharing();
        elaborator.problem(ProblemDecl { name: name.to_owned(), ..problem })
    }
}
