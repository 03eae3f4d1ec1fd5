//! The problem that `f :: T; f = coerce` poses. `T` is taken apart after its synonyms are expanded.

use super::infer::Binding;
use super::kinds::{Leftover, Telescope};
use super::problem::Constraints;
use super::{Checked, Elaborator};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::ExprId;
use crate::types::{Equality, Flags, FlavourRole, Input, Node, Problem, Sort, Symbol, Ty, TyConDef, VarSort};
use rustc_hash::FxHashSet;

/// How many superclasses and constraint families one context is expanded through. A class can be
/// its own superclass, at ever larger arguments.
const MAX_EXPANSIONS: usize = 1000;

#[derive(Debug)]
pub(crate) struct CoerceBinding {
    pub name: Symbol,
    /// `T`, or why it cannot be read.
    pub ty: Result<ExprId, Diagnostic>,
    /// Is it written `f x = coerce x`?
    pub is_applied: bool,
    /// May `coerce` be used at a polymorphic type?
    pub impredicative: bool,
    pub span: Span,
}

impl Elaborator {
    /// A signature that cannot be read gets a warning, and a problem that is stuck for that reason.
    pub fn coercion(&mut self, binding: &CoerceBinding) -> Problem {
        let name = self.spell(binding.name).to_owned();
        self.in_own_store(&name, |this| this.signature(binding)).unwrap_or_else(|error| {
            self.warnings.push(error.help(format!("the type of `{name}` is not understood, so it is stuck")));
            let unread = |this: &mut Self| {
                let def = TyConDef { span: binding.span, ..TyConDef::new(binding.name, Sort::Unknown, Ty::TYPE) };
                let con = this.types.declare(def);
                Ok(this.instantiation(binding, this.types[con].ty, Constraints::default()))
            };
            self.in_own_store(&name, unread).expect("nothing in it can fail")
        })
    }

    fn signature(&mut self, binding: &CoerceBinding) -> Checked<Constraints> {
        self.begin(binding.span);
        self.binding = Binding::Open;
        let (written, body) = self.split_sigma(binding.ty.clone()?)?;
        let mut types = Vec::new();
        for constraint in written {
            match self.check(constraint, self.constraint) {
                Ok(constraint) => types.push(constraint),
                Err(error) => {
                    self.warnings.push(error.help("the constraint is not used"));
                    self.doubt_variables_in(constraint);
                }
            }
        }
        types.push(self.check_open(body)?.0);
        let variables: Vec<Ty> = self.leave().into_iter().map(|(_, var)| var).collect();
        if self.rules.poly_kinds != Some(false) {
            self.unread.forget_constants();
        }
        let mut telescope = Telescope::default();
        variables
            .iter()
            .chain(&types)
            .for_each(|&ty| self.generalise(ty, &mut telescope, Leftover::Constant(binding.span)));
        for &var in telescope.iter() {
            let kind = self.types.var_mut(var).kind;
            self.types.var_mut(var).kind = self.settle(kind, None, binding.span)?;
        }
        self.name_kinds(&variables);
        let mut context = super::all(types.into_iter().map(|ty| self.settle(ty, None, binding.span)))?;
        let whole = context.pop().expect("the body was added last");
        let mut ty = self.skolemise(whole, &mut context);
        let mut sides = self.sides_of(ty);
        if let Some((from, to)) = sides.filter(|_| binding.is_applied) {
            if self.is_sigma(from) {
                return Err(Diagnostic::new(
                    binding.span,
                    "the argument is polymorphic, and terms' types are not inferred",
                ));
            }
            let to = self.skolemise(to, &mut context);
            (ty, sides) = (self.types.arrows(&[from], to), Some((from, to)));
        }
        let mut constraints =
            Constraints { inputs: self.givens(context, binding.span), variables, ..Constraints::default() };
        let is_polymorphic = |ty| self.types.has(ty, Flags::POLY) && !binding.impredicative;
        match sides.filter(|&(from, to)| !is_polymorphic(from) && !is_polymorphic(to)) {
            Some((lhs, rhs)) => constraints.inputs.push(input(binding.name, FlavourRole::WR, lhs, rhs)),
            None => constraints = self.instantiation(binding, ty, constraints),
        }
        Ok(constraints)
    }

    /// Calls the inferred kind of `a` `k_a`.
    fn name_kinds(&mut self, variables: &[Ty]) {
        for info in variables.iter().filter_map(|&var| self.types.var(var).copied()).collect::<Vec<_>>() {
            let mut kinds = self.types.free_variables(&[info.kind]);
            kinds.retain(|&kind| {
                self.types.var(kind).is_some_and(|var| var.name == Symbol::ANONYMOUS && !var.is_unknown())
            });
            for (primes, kind) in kinds.into_iter().enumerate() {
                let name = format!("k_{}{}", self.spell(info.name), "'".repeat(primes));
                self.types.var_mut(kind).name = self.types.symbol(&name);
            }
        }
    }

    /// `coerce` is for two types of one representation.
    fn sides_of(&self, ty: Ty) -> Option<(Ty, Ty)> {
        match self.types.args(ty)[..] {
            [left, right, from, to] if self.types.head(ty) == Ty::FUN && left == right => Some((from, to)),
            _ => None,
        }
    }

    fn doubt_variables_in(&mut self, id: ExprId) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if let crate::syntax::ast::Expr::Var(_) = self.ast[id]
                && let Ok((_, kind)) = self.infer(id, None)
            {
                self.unread.add(kind);
            }
            pending.extend(self.ast[id].children());
        }
    }

    fn is_sigma(&self, ty: Ty) -> bool {
        matches!(self.types.node(ty), Node::Forall(..)) || self.types.head(ty) == Ty::CONTEXT
    }

    /// Takes off the `forall`s and contexts that a synonym or a result brings.
    fn skolemise(&mut self, mut ty: Ty, context: &mut Vec<Ty>) -> Ty {
        loop {
            ty = match (self.types.node(ty), &self.types.args(ty)[..]) {
                (Node::Forall(kind, body), _) => {
                    let var = self.types.new_var(self.types.binder_name(ty), VarSort::Rigid, kind);
                    self.types.open(body, var)
                }
                (_, &[constraint, body]) if self.types.head(ty) == Ty::CONTEXT => {
                    context.push(constraint);
                    body
                }
                _ => return ty,
            };
        }
    }

    /// The equalities of a context, also through tuples, superclasses and constraint families.
    fn givens(&mut self, mut context: Vec<Ty>, span: Span) -> Vec<Input> {
        let equalities = [("~", FlavourRole::GN), ("~~", FlavourRole::GN), ("Coercible", FlavourRole::GR)]
            .map(|(name, flavour)| (self.types.names.get(name).and_then(|key| self.tycon(key)), flavour));
        let (mut givens, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
        let limit = context.len() + MAX_EXPANSIONS;
        while let Some(&constraint) = context.get(next) {
            next += 1;
            let (con, args) = (self.types.head_con(constraint), self.types.args(constraint));
            let flavour = equalities.iter().find(|(equality, _)| con.is_some() && *equality == con);
            match (flavour, &args[..], con) {
                _ if !seen.insert(constraint) => {}
                _ if next > limit => {
                    let message = format!("this context is past the limit of {MAX_EXPANSIONS} superclasses");
                    self.warnings.push(Diagnostic::new(span, message).help("the rest are not used"));
                    break;
                }
                (Some(&(_, flavour)), &[.., lhs, rhs], _) => givens.push(input(Symbol::ANONYMOUS, flavour, lhs, rhs)),
                _ if self.is_sigma(constraint) => {
                    self.warnings.push(Diagnostic::new(span, "a quantified constraint is not used"))
                }
                _ if self.types.is_call(constraint) => {
                    context.extend(self.types.reduce(constraint).map(|step| step.result))
                }
                (_, _, Some(class)) if self.types[class].sort == Sort::Class => {
                    let superclasses = self.types[class].context.clone();
                    context
                        .extend(superclasses.into_iter().map(|superclass| self.types.instantiate(superclass, &args)));
                }
                _ => {}
            }
        }
        givens
    }

    /// Instantiates `coerce :: ?from -> ?to` at `ty` as GHC does, which fails where that needs a `forall`.
    fn instantiation(&mut self, binding: &CoerceBinding, ty: Ty, mut constraints: Constraints) -> Constraints {
        let [name, from, to] =
            ["type", "?from", "?to"].map(|name| self.types.names.get(name).unwrap_or(Symbol::ANONYMOUS));
        let [from, to] = [from, to].map(|name| self.types.new_var(name, VarSort::Flexible, Ty::TYPE));
        let arrow = self.types.arrows(&[from], to);
        constraints.variables.extend([from, to]);
        constraints
            .inputs
            .extend([input(name, FlavourRole::WN, arrow, ty), input(binding.name, FlavourRole::WR, from, to)]);
        constraints
    }
}

fn input(name: Symbol, flavour: FlavourRole, lhs: Ty, rhs: Ty) -> Input {
    Input { name, equality: Equality { flavour, lhs, rhs }, block: crate::types::BlockId::ROOT }
}
