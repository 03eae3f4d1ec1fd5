//! Signatures, instance heads and the types of methods, each with the variables that it binds.

use super::Draft;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::elaborate::infer::Binding;
use crate::syntax::elaborate::kinds::{Leftover, Telescope};
use crate::syntax::elaborate::{Checked, Elaborator, all};
use crate::types::{Node, Symbol, Ty, TyCon, VarSort};

pub(super) type Bound = Vec<(Symbol, Ty)>;

/// `forall variables. context => body`, with rigid variables.
pub(super) struct Sigma {
    pub variables: Bound,
    pub context: Vec<Ty>,
    pub body: Ty,
}

/// What the body of a [`Sigma`] is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Value,
    Constraint,
}

/// A class method's name, and its signature if that was read.
type Method = (Symbol, Option<ExprId>);

impl Elaborator {
    /// Puts just these type variables in scope.
    pub(super) fn scope_to(&mut self, variables: &[(Symbol, Ty)]) {
        self.leave();
        variables.iter().for_each(|&(name, ty)| self.bind(name, ty));
        self.binding = Binding::Open;
    }

    /// A variable that is not among those `in_scope` is bound here.
    pub(super) fn sigma(
        &mut self,
        id: ExprId,
        sort: Sort,
        in_scope: &[(Symbol, Ty)],
        draft: &mut Draft,
    ) -> Checked<Sigma> {
        self.scope_to(in_scope);
        let ((written, body), mut types) = (self.split_sigma(id)?, Vec::new());
        for constraint in written {
            match self.check(constraint, self.constraint) {
                Ok(constraint) => types.push(constraint),
                Err(error) => {
                    self.warnings.push(error.help("the constraint is not used"));
                    self.doubt_variables_in(constraint);
                    draft.doubt = Some("a constraint around it is not understood");
                }
            }
        }
        types.push(if sort == Sort::Value { self.check_open(body)?.0 } else { self.check(body, self.constraint)? });
        let variables = self.leave().split_off(in_scope.len());
        let mut context = self.closed_over(&variables, types, self.ast.span(id))?;
        draft.constraints.variables.extend(variables.iter().map(|&(_, var)| var));
        Ok(Sigma { body: context.pop().expect("the body was added last"), variables, context })
    }

    /// Decides the kinds that are still open in these variables and types.
    pub(super) fn closed_over(&mut self, variables: &[(Symbol, Ty)], types: Vec<Ty>, span: Span) -> Checked<Vec<Ty>> {
        if self.rules.poly_kinds != Some(false) {
            self.unread.forget_constants();
        }
        let (variables, mut telescope) = (Vec::from_iter(variables.iter().map(|&(_, var)| var)), Telescope::default());
        variables.iter().chain(&types).for_each(|&ty| self.generalise(ty, &mut telescope, Leftover::Constant(span)));
        for &var in telescope.iter() {
            let kind = self.types.var_mut(var).kind;
            self.types.var_mut(var).kind = self.settle(kind, None, span)?;
        }
        self.name_kinds(&variables);
        all(types.into_iter().map(|ty| self.settle(ty, None, span)))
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

    fn doubt_variables_in(&mut self, id: ExprId) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if let Expr::Var(_) = self.ast[id]
                && let Ok((_, kind)) = self.infer(id, None)
            {
                self.unread.add(kind);
            }
            pending.extend(self.ast[id].children());
        }
    }

    /// The type of a method of `class` at these arguments. `ty` is `None` if it was not read.
    pub(super) fn method(
        &mut self,
        class: TyCon,
        args: &[Ty],
        ty: Option<ExprId>,
        draft: &mut Draft,
    ) -> Checked<Sigma> {
        let (def, own_rules) = (&self.types[class], self.rules);
        let ty = ty.ok_or_else(|| {
            Diagnostic::new(def.span, format!("a method of `{}` was not read", self.types.name(class)))
        })?;
        let params: Bound = def
            .params
            .iter()
            .zip(args)
            .filter(|(param, _)| param.is_named())
            .map(|(param, &arg)| (param.name, arg))
            .collect();
        self.begin(self.ast.span(ty));
        let sigma = self.sigma(ty, Sort::Value, &params, draft);
        self.rules = own_rules;
        sigma
    }

    /// The class of `C t`, with the names and types of its methods.
    pub(super) fn class_of(&self, constraint: Ty, span: Span) -> Checked<(TyCon, Vec<Method>)> {
        let class = self.types.head_con(constraint).filter(|&con| self.types[con].sort == crate::types::Sort::Class);
        let unknown = || {
            let name = crate::types::Printer::new(&self.types).show(self.types.head(constraint));
            format!("the class `{}` is not known", crate::types::unqualified(&name))
        };
        let class = class.ok_or_else(|| Diagnostic::new(span, unknown()))?;
        Ok((class, self.methods.get(&class).cloned().unwrap_or_default()))
    }

    pub(super) fn is_sigma(&self, ty: Ty) -> bool {
        matches!(self.types.node(ty), Node::Forall(..)) || self.types.head(ty) == Ty::CONTEXT
    }

    /// Takes off the `forall`s and contexts that a synonym or a result brings, for new variables.
    pub(super) fn open_sigma(&mut self, mut ty: Ty, sort: VarSort) -> (Vec<Ty>, Vec<Ty>, Ty) {
        let (mut variables, mut context) = (Vec::new(), Vec::new());
        loop {
            ty = match (self.types.node(ty), &self.types.args(ty)[..]) {
                (Node::Forall(kind, body), _) => {
                    let name = if sort == VarSort::Rigid { self.types.binder_name(ty) } else { Symbol::ANONYMOUS };
                    variables.push(self.types.new_var(name, sort, kind));
                    self.types.open(body, variables[variables.len() - 1])
                }
                (_, &[constraint, body]) if self.types.head(ty) == Ty::CONTEXT => {
                    context.push(constraint);
                    body
                }
                _ => return (variables, context, ty),
            };
        }
    }

    /// The same with rigid variables, whose context is then Given.
    pub(super) fn skolemise(&mut self, ty: Ty, draft: &mut Draft) -> Ty {
        let (_, context, body) = self.open_sigma(ty, VarSort::Rigid);
        draft.context.extend(context);
        body
    }
}
