//! Signatures, instance heads and the types of methods, each with the variables that it binds.

use super::{Draft, Poser};
use crate::haskell::elaborate::Method;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::front_end::Checked;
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

impl Poser<'_> {
    /// A variable that is not among those `in_scope` is bound here.
    pub(super) fn sigma(
        &mut self,
        id: ExprId,
        sort: Sort,
        in_scope: &[(Symbol, Ty)],
        draft: &mut Draft,
    ) -> Checked<Sigma> {
        self.kinds.enter(in_scope);
        let ((written, body), mut types) = (self.kinds.split_sigma(id)?, Vec::new());
        for constraint in written {
            match self.kinds.check(constraint, Ty::CONSTRAINT) {
                Ok(constraint) => types.push(constraint),
                Err(error) => {
                    self.kinds.warn(error.help("the constraint is not used"));
                    self.doubt_variables_in(constraint);
                    draft.doubt = Some("a constraint around it is not understood");
                }
            }
        }
        types.push(if sort == Sort::Value {
            self.kinds.check_open(body)?
        } else {
            self.kinds.check(body, Ty::CONSTRAINT)?
        });
        let variables = self.kinds.leave().split_off(in_scope.len());
        let mut context = self.closed_over(&variables, types, self.kinds.ast.span(id))?;
        draft.constraints.variables.extend(variables.iter().map(|&(_, var)| var));
        Ok(Sigma { body: context.pop().expect("the body was added last"), variables, context })
    }

    /// Decides the kinds that are still open in these variables and types.
    pub(super) fn closed_over(&mut self, variables: &[(Symbol, Ty)], types: Vec<Ty>, span: Span) -> Checked<Vec<Ty>> {
        self.kinds.close(&Vec::from_iter(variables.iter().map(|&(_, var)| var)), types, span)
    }

    fn doubt_variables_in(&mut self, id: ExprId) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if let Expr::Var(_) = self.kinds.ast[id]
                && let Ok((_, kind)) = self.kinds.infer(id)
            {
                self.kinds.doubt(kind);
            }
            pending.extend(self.kinds.ast[id].children());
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
        let def = &self.types()[class];
        let ty = ty.ok_or_else(|| {
            Diagnostic::new(def.span, format!("a method of `{}` was not read", self.types().name(class)))
        })?;
        let params: Bound = def
            .params
            .iter()
            .zip(args)
            .filter(|(param, _)| param.is_named())
            .map(|(param, &arg)| (param.name, arg))
            .collect();
        self.kinds.go_to(self.kinds.ast.span(ty));
        let sigma = self.sigma(ty, Sort::Value, &params, draft);
        self.kinds.go_to(self.span);
        sigma
    }

    /// The class of `C t`, with the names and types of its methods.
    pub(super) fn class_of(&self, constraint: Ty, span: Span) -> Checked<(TyCon, Vec<Method>)> {
        let class =
            self.types().head_con(constraint).filter(|&con| self.types()[con].sort == crate::types::Sort::Class);
        let unknown = || {
            let name = crate::types::Printer::new(self.types()).show(self.types().head(constraint));
            format!("the class `{}` is not known", crate::types::unqualified(&name))
        };
        let class = class.ok_or_else(|| Diagnostic::new(span, unknown()))?;
        Ok((class, self.methods.get(&class).cloned().unwrap_or_default()))
    }

    pub(super) fn is_sigma(&self, ty: Ty) -> bool {
        matches!(self.types().node(ty), Node::Forall(..)) || self.types().head(ty) == Ty::CONTEXT
    }

    /// Takes off the `forall`s and contexts that a synonym or a result brings, for new variables.
    pub(super) fn open_sigma(&mut self, mut ty: Ty, sort: VarSort) -> (Vec<Ty>, Vec<Ty>, Ty) {
        let (mut variables, mut context) = (Vec::new(), Vec::new());
        loop {
            ty = match (self.types().node(ty), &self.types().args(ty)[..]) {
                (Node::Forall(kind, body), _) => {
                    let name = if sort == VarSort::Rigid { self.types().binder_name(ty) } else { Symbol::ANONYMOUS };
                    variables.push(self.types_mut().new_var(name, sort, kind));
                    self.types_mut().open(body, variables[variables.len() - 1])
                }
                (_, &[constraint, body]) if self.types().head(ty) == Ty::CONTEXT => {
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
        draft.doubt = draft.doubt.or(self.is_unknown(body).then_some("it depends on something that was not read"));
        body
    }
}
