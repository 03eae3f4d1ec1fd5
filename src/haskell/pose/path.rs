//! Following a site's path: what is expected of it, what is Given there, and which type variables are in scope.

use super::sigma::{Bound, Sigma, Sort};
use super::terms::Known;
use super::{Draft, Poser};
use crate::haskell::sites::site::{Signature, Step, Term, Use};
use crate::source::Diagnostic;
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::front_end::Checked;
use crate::types::{Flags, Symbol, Ty};

const FUNCTION: &str = "a function around it may bring Givens";
const PATTERN: &str = "a pattern around it may bring Givens";

/// `arguments -> result`, of which any part may be unknown. The first argument is last.
#[derive(Clone, Default)]
pub(super) struct Expected {
    pub arguments: Vec<Option<Ty>>,
    pub result: Option<Ty>,
}

/// What is known after some steps.
#[derive(Default)]
pub(super) struct Surroundings {
    pub expected: Expected,
    /// The type variables in scope, the innermost last. `None` is one that the reader cannot tell.
    scoped: Vec<(Symbol, Option<Ty>)>,
    /// Before each step, how many of them there were, and the type of the parameter that it passes.
    pub steps: Vec<(usize, Option<Ty>)>,
    /// The variables of an instance, which its methods' signatures always see, and its head.
    instance: Option<(Bound, Ty)>,
    /// The variables of the signatures around it that are not in scope.
    unscoped: Vec<Symbol>,
    /// Is it in a binding that GHC may generalise?
    pub is_inferred: bool,
}

impl Expected {
    fn exactly(result: Option<Ty>) -> Self {
        Expected { arguments: Vec::new(), result }
    }
}

impl Poser<'_> {
    pub(super) fn follow(&mut self, usage: &Use, draft: &mut Draft) -> Checked<Surroundings> {
        let mut around = Surroundings::default();
        let own_arguments =
            usage.path.iter().rposition(|step| !matches!(step, Step::AppliedTo(_))).map_or(0, |at| at + 1);
        for (index, step) in usage.path.iter().enumerate() {
            around.steps.push((around.scoped.len(), None));
            match step {
                Step::AppliedTo(term) if index >= own_arguments => {
                    let ty = self.own_argument(term, &around);
                    around.expected.arguments.push(ty);
                }
                _ => self.step(step, usage, &mut around, draft)?,
            }
            // GHC may open a context that lies deeper: `f :: Int -> Coercible a b => a -> b; f = const coerce`.
            let may_go_deeper = usage.deep_subsumption || usage.impredicative != Some(false);
            if may_go_deeper && around.expected.result.is_some_and(|ty| self.has_context(ty)) {
                draft.doubt = draft.doubt.or(Some("a context inside a type around it may bring Givens"));
            }
        }
        Ok(around)
    }

    fn step(&mut self, step: &Step, usage: &Use, around: &mut Surroundings, draft: &mut Draft) -> Checked<()> {
        let is_predicative = usage.impredicative == Some(false);
        match *step {
            Step::Instance { head, is_class, scopes } => {
                let sigma = self.sigma(head, Sort::Constraint, &[], draft)?;
                draft.context.extend(sigma.context.into_iter().chain(is_class.then_some(sigma.body)));
                around.bring_into_scope(sigma.variables.iter().copied(), scopes);
                draft.nameable = self.types_mut().free_variables(&[sigma.body]);
                around.instance = Some((sigma.variables, sigma.body));
            }
            Step::Signature(ref signature) => {
                // An instance cannot add to the context that its class gives a method.
                let is_method =
                    matches!(usage.path[..], [Step::Instance { is_class: false, .. }, ..]) && around.instance.is_some();
                let own = self.enter_signature(signature, around, draft)?;
                match is_method {
                    true => self.refuse_demands(signature, around)?,
                    false => draft.nameable.extend(own),
                }
            }
            Step::Annotation(ref signature) => {
                self.enter_signature(signature, around, draft)?;
                self.refuse_demands(signature, around)?;
            }
            Step::Method(name) => match self.method_type(name, around, draft) {
                Ok(sigma) => around.expected = self.inside(sigma, draft),
                Err(_) => draft.doubt = Some("the type of its method is not known"),
            },
            Step::Inferred => (around.expected, around.is_inferred) = (Expected::default(), true),
            Step::Parameter => {
                let ty = self.take_argument(&mut around.expected);
                around.steps.last_mut().expect("it was just added").1 = ty;
                around.expected.result = around.expected.result.map(|rest| self.skolemise(rest, draft));
            }
            Step::Match { constructor, is_wild } => {
                let found = self.constructor(constructor);
                let hides = |label: Symbol| matches!(&self.types().names[label], "coerce" | "$" | ".");
                if is_wild && found.is_none_or(|(_, it)| it.fields.iter().any(|field| field.label.is_some_and(hides))) {
                    return Err(Diagnostic::new(self.span, "a `..` around it may bind the name"));
                }
                draft.doubt = draft.doubt.or((!found.is_some_and(|(_, it)| self.is_plain(it))).then_some(PATTERN));
            }
            Step::Binds { name, shadows } => {
                let is_bound = shadows || around.scoped.iter().all(|&(other, _)| other != name);
                around.scoped.extend(is_bound.then_some((name, None)));
            }
            Step::Elsewhere => around.expected = Expected::default(),
            Step::Doubt(why) => draft.doubt = Some(why),
            Step::AppliedTo(ref term) => {
                let ty = self.type_of(term, around).closed(self.types());
                around.expected.arguments.push(ty);
            }
            Step::ArgumentOf(ref function) => {
                let function = self.type_of(function, around);
                let (parameter, _) = self.split(function);
                let ty = parameter.closed(self.types());
                let is_harmless = match parameter {
                    _ if ty.is_some() => true,
                    Known::Type(ty) => is_predicative && !self.types().has(ty, Flags::POLY) && !self.is_unknown(ty),
                    Known::Monotype => is_predicative,
                    Known::Nothing => false,
                };
                draft.doubt = draft.doubt.or((!is_harmless).then_some(FUNCTION));
                around.expected = Expected::exactly(ty.map(|ty| self.skolemise(ty, draft)));
            }
            Step::Composed { ref outer, ref inner } => {
                let from = self.take_argument(&mut around.expected);
                let [outer, inner] = [outer, inner].map(|term| term.as_ref().map(|term| self.type_of(term, around)));
                if let Some(outer) = outer {
                    around.expected = Expected::exactly(self.split(outer).0.closed(self.types()));
                }
                around.expected.arguments.push(inner.map_or(from, |inner| self.split(inner).1.closed(self.types())));
                draft.doubt = draft.doubt.or((!is_predicative).then_some(FUNCTION));
            }
            Step::Assumes(ref operator) if is_predicative && (self.is_preludes)(operator, self.types()) => {}
            Step::Assumes(ref operator)
                if matches!(&**operator, "$" | ".") && (self.is_preludes)(operator, self.types()) => {}
            Step::Assumes(_) => (around.expected, draft.doubt) = (Expected::default(), Some(FUNCTION)),
        }
        Ok(())
    }

    /// Gives the variables that it binds.
    fn enter_signature(
        &mut self,
        signature: &Signature,
        around: &mut Surroundings,
        draft: &mut Draft,
    ) -> Checked<Vec<Ty>> {
        let ty = signature.ty.clone()?;
        let in_scope = match around.instance.take() {
            Some((variables, _)) => variables,
            None => self.in_scope(ty, around, around.steps.len() - 1)?,
        };
        let sigma = self.sigma(ty, Sort::Value, &in_scope, draft)?;
        let implicit = sigma.variables.iter().map(|&(name, _)| name).filter(|name| !signature.outermost.contains(name));
        let namesake =
            implicit.clone().find(|name| around.unscoped.contains(name)).map(|name| &self.types().names[name]);
        draft.notes.extend(namesake.map(|name| {
            format!("note: this `{name}` is not the one of the signature around it; for that, start that one with `forall {name}.`, under ScopedTypeVariables")
        }));
        around.unscoped.extend(sigma.variables.iter().map(|&(name, _)| name));
        let own = |name: &Symbol| sigma.variables.iter().copied().find(|(other, _)| other == name);
        around.bring_into_scope(signature.outermost.iter().filter_map(own), signature.scopes);
        let own = Vec::from_iter(sigma.variables.iter().map(|&(_, var)| var));
        around.expected = self.inside(sigma, draft);
        Ok(self.types_mut().free_variables(&own))
    }

    /// What an annotation or an instance's signature assumes inside, it demands outside, at types that only inference would find:
    ///
    /// ```text
    /// map (coerce :: Coercible a Int => a -> Int) [True]
    /// ```
    fn refuse_demands(&mut self, signature: &Signature, around: &Surroundings) -> Checked<()> {
        let (ty, mut alone) = (signature.ty.clone()?, Draft::default());
        let in_scope = self.in_scope(ty, around, around.steps.len() - 1)?;
        let Sigma { mut context, mut body, .. } = self.sigma(ty, Sort::Value, &in_scope, &mut alone)?;
        while let Some([.., rest]) = {
            body = self.skolemise(body, &mut alone);
            self.function_parts(body)
        } {
            body = rest;
        }
        context.append(&mut alone.context);
        match context.into_iter().any(|constraint| self.may_bring_equalities(constraint)) {
            true => Err(Diagnostic::new(self.span, "a type written around it has a context, which its use must meet")),
            false => Ok(()),
        }
    }

    fn method_type(&mut self, name: Symbol, around: &mut Surroundings, draft: &mut Draft) -> Checked<Sigma> {
        let (_, head) = around.instance.take().expect("a method is in an instance");
        let (class, methods) = self.class_of(head, self.span)?;
        let ty = methods.into_iter().find(|&(method, _)| method == name).and_then(|(_, ty)| ty);
        self.method(class, &self.types().args(head), ty, draft)
    }

    fn has_context(&self, ty: Ty) -> bool {
        let types = self.types();
        types.has(ty, Flags::POLY) && types.subterms(&[ty], Flags::POLY).any(|part| types.head(part) == Ty::CONTEXT)
    }

    fn inside(&mut self, sigma: Sigma, draft: &mut Draft) -> Expected {
        draft.context.extend(sigma.context);
        Expected::exactly(Some(self.skolemise(sigma.body, draft)))
    }

    /// The variables that the type `id` sees, if it is written after so many steps.
    pub(super) fn in_scope(&self, id: ExprId, around: &Surroundings, steps: usize) -> Checked<Bound> {
        let scoped = &around.scoped[..around.steps.get(steps).map_or(around.scoped.len(), |&(count, _)| count)];
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if let Expr::Var(name) = self.kinds.ast[id]
                && let Some((_, None)) = scoped.iter().rfind(|&&(other, _)| other == name)
            {
                return Err(Diagnostic::new(self.kinds.ast.span(id), "a type variable in it is bound by a pattern"));
            }
            pending.extend(self.kinds.ast[id].children());
        }
        Ok(scoped.iter().filter_map(|&(name, ty)| Some((name, ty?))).collect())
    }

    pub(super) fn take_argument(&mut self, expected: &mut Expected) -> Option<Ty> {
        expected.arguments.pop().unwrap_or_else(|| {
            let parts = expected.result.and_then(|ty| self.function_parts(ty));
            expected.result = parts.map(|[.., to]| to);
            parts.map(|[_, _, from, _]| from)
        })
    }

    /// A polymorphic argument of the site itself is instantiated with flexible variables, as in GHC. But the solver must not
    /// choose what a context decides:
    ///
    /// ```text
    /// s :: a ~ Bool => Set a      -- `coerce s :: Set Int` is false
    /// ```
    fn own_argument(&mut self, term: &Term, around: &Surroundings) -> Option<Ty> {
        match term {
            Term::Parameter(_) | Term::Typed(..) => {
                self.instantiated(term, around).filter(|&(_, is_decided)| !is_decided).map(|(ty, _)| ty)
            }
            _ => self.type_of(term, around).closed(self.types()),
        }
    }
}

impl Surroundings {
    fn bring_into_scope(&mut self, variables: impl Iterator<Item = (Symbol, Ty)>, scopes: Option<bool>) {
        self.scoped.extend(variables.filter(|_| scopes != Some(false)).map(|(name, ty)| (name, scopes.map(|_| ty))));
    }
}
