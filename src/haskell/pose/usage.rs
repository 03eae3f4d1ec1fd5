//! A use of `coerce` or `Coercion`. A signature is taken apart after its synonyms are expanded.

use super::sigma::{Bound, Sort};
use super::{Draft, Poser};
use crate::haskell::sites::site::{Argument, BindingType, Enclosing, Expected, Site, Use};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::ExprId;
use crate::syntax::front_end::Checked;
use crate::types::{Flags, FlavourRole, Symbol, Ty, VarSort};

const WITNESS: &str = "Data.Type.Coercion.Coercion";

/// What is known at some depth inside instances and bindings.
#[derive(Default)]
struct Surroundings {
    scoped: Bound,
    /// The variables of an instance, which its methods' signatures always see.
    instance: Option<(Bound, Ty)>,
    parameters: Vec<Ty>,
    /// The type of the innermost binding's right side.
    result: Option<Ty>,
}

fn not_written(span: Span) -> Diagnostic {
    Diagnostic::new(span, "its types are not all written down")
}

impl Poser<'_> {
    pub(super) fn usage(&mut self, site: &Site, usage: &Use, draft: &mut Draft) -> Checked<()> {
        let mut around = Surroundings::default();
        usage
            .enclosing
            .iter()
            .try_for_each(|enclosing| self.enter_enclosing(enclosing, site.span, &mut around, draft))?;
        let result = match usage.result {
            Expected::Nothing => None,
            Expected::Binding => around.result,
            Expected::Annotation(ty) => {
                let sigma = self.sigma(ty, Sort::Value, &around.scoped, draft)?;
                draft.context.extend(sigma.context);
                Some(self.skolemise(sigma.body, draft))
            }
        };
        let name = self.types_mut().symbol(&site.name);
        match usage.is_witness {
            true => self.witness(name, result, draft),
            false => self.coerce(site, usage, &around, result, draft)?,
        }
        let has_variables = |wanted: &crate::types::Input| wanted.equality.has(self.types(), Flags::VAR);
        if usage.is_under_patterns && draft.wanteds.iter().any(has_variables) {
            draft.doubt = Some("a pattern around it may bring Givens");
        }
        Ok(())
    }

    fn enter_enclosing(
        &mut self,
        enclosing: &Enclosing,
        span: Span,
        around: &mut Surroundings,
        draft: &mut Draft,
    ) -> Checked<()> {
        let (ty, parameters, scopes) = match *enclosing {
            Enclosing::Instance { head, is_class, scopes } => {
                let sigma = self.sigma(head, Sort::Constraint, &[], draft)?;
                draft.context.extend(sigma.context.into_iter().chain(is_class.then_some(sigma.body)));
                around.scoped.extend(sigma.variables.iter().filter(|_| scopes));
                around.instance = Some((sigma.variables, sigma.body));
                return Ok(());
            }
            Enclosing::Binding { ref ty, parameters, scopes } => (ty, parameters, scopes),
        };
        let sigma = match (ty, around.instance.take()) {
            (BindingType::Signature(ty), instance) => self.sigma(
                ty.clone()?,
                Sort::Value,
                instance.as_ref().map_or(&around.scoped, |(variables, _)| variables),
                draft,
            )?,
            (&BindingType::Method(name), Some((_, head))) => {
                let (class, methods) = self.class_of(head, span)?;
                let ty = methods.into_iter().find(|&(method, _)| method == name).and_then(|(_, ty)| ty);
                self.method(class, &self.types().args(head), ty, draft)?
            }
            _ => {
                (around.result, around.parameters) = (None, Vec::new());
                return Ok(());
            }
        };
        around.scoped.extend(sigma.variables.into_iter().filter(|_| scopes));
        draft.context.extend(sigma.context);
        let mut rest = self.skolemise(sigma.body, draft);
        around.parameters.clear();
        for _ in 0..parameters {
            let [_, _, from, to] = self
                .function_parts(rest)
                .ok_or_else(|| Diagnostic::new(span, "its binding has more parameters than arrows"))?;
            around.parameters.push(from);
            rest = self.skolemise(to, draft);
        }
        around.result = Some(rest);
        Ok(())
    }

    /// The representations of the two sides, and the sides.
    fn function_parts(&self, ty: Ty) -> Option<[Ty; 4]> {
        self.types().args(ty)[..].try_into().ok().filter(|_| self.types().head(ty) == Ty::FUN)
    }

    /// Any other constructor of that name is no site.
    fn witness(&mut self, name: Symbol, ty: Option<Ty>, draft: &mut Draft) {
        let witness = self.types().names.get(WITNESS).and_then(|key| self.kinds.tycon(key));
        if let Some(ty) = ty.filter(|&ty| witness.is_some() && self.types().head_con(ty) == witness)
            && let [_, from, to] = self.types().args(ty)[..]
        {
            draft.want(name, FlavourRole::WR, from, to);
        }
    }

    fn coerce(
        &mut self,
        site: &Site,
        usage: &Use,
        around: &Surroundings,
        result: Option<Ty>,
        draft: &mut Draft,
    ) -> Checked<()> {
        let (name, span) = (self.types_mut().symbol(&site.name), site.span);
        let written = |this: &mut Self, index: usize| -> Checked<Option<Ty>> {
            let Some(&Some(ty)) = usage.types.get(index) else { return Ok(None) };
            this.scoped_type(ty, &around.scoped).map(Some)
        };
        let (from, to) = (written(self, 0)?, written(self, 1)?);
        // The type of `coerce` itself, if the whole application's is known.
        let mut whole = result.filter(|_| from.is_none() || to.is_none());
        for (index, &argument) in usage.arguments.iter().enumerate().rev() {
            let Some(rest) = whole else { break };
            let ty = self.argument(argument, around, span, draft)?;
            let is_lifted = [ty, rest].map(|ty| self.types_mut().kind_of(ty)) == [Some(Ty::TYPE); 2];
            whole = Some(if is_lifted || index == 0 {
                self.types_mut().arrows(&[ty], rest)
            } else {
                return Err(not_written(span));
            });
        }
        // `coerce` is for two types of one representation.
        let sides = whole.and_then(|whole| self.function_parts(whole)).filter(|parts| parts[0] == parts[1]);
        let is_monotype = |ty: &Ty| usage.impredicative || !self.types().has(*ty, Flags::POLY);
        match (
            from.or(sides.map(|parts| parts[2])).filter(is_monotype),
            to.or(sides.map(|parts| parts[3])).filter(is_monotype),
            whole,
        ) {
            (Some(from), Some(to), _) => draft.want(name, FlavourRole::WR, from, to),
            (.., Some(whole)) if usage.types.is_empty() => self.instantiate_coerce(name, whole, draft),
            _ => return Err(not_written(span)),
        }
        Ok(())
    }

    /// A type argument, which binds no variable.
    fn scoped_type(&mut self, id: ExprId, scoped: &Bound) -> Checked<Ty> {
        self.kinds.enter(scoped);
        let ty = self.kinds.check_open(id)?;
        match self.kinds.leave().len() == scoped.len() {
            true => Ok(self.closed_over(&[], vec![ty], self.kinds.ast.span(id))?[0]),
            false => Err(Diagnostic::new(self.kinds.ast.span(id), "a type variable in it is bound by a pattern")),
        }
    }

    /// A polymorphic argument is instantiated with flexible variables, as in GHC.
    fn argument(&mut self, argument: Argument, around: &Surroundings, span: Span, draft: &mut Draft) -> Checked<Ty> {
        let (variables, mut context, body) = match argument {
            Argument::Parameter(index) => {
                (Vec::new(), Vec::new(), *around.parameters.get(index).ok_or_else(|| not_written(span))?)
            }
            Argument::Annotated(ty) | Argument::Global(ty) => {
                let in_scope = if matches!(argument, Argument::Global(_)) { &[][..] } else { &around.scoped };
                let sigma = self.sigma(ty, Sort::Value, in_scope, draft)?;
                let outer = self.types_mut().free_variables(&Vec::from_iter(in_scope.iter().map(|&(_, ty)| ty)));
                let mut own = self.types_mut().free_variables(&[sigma.body]);
                own.retain(|var| !outer.contains(var));
                own.sort_unstable_by_key(|&var| self.types_mut().free_variables(&[var]).len());
                (own, sigma.context, sigma.body)
            }
        };
        let closed = variables.iter().rev().fold(body, |body, &var| {
            let kind = self.types_mut().kind_of(var).unwrap_or(Ty::TYPE);
            self.types_mut().close(var, kind, body)
        });
        let (flexible, more, ty) = self.open_sigma(closed, VarSort::Flexible);
        context.extend(more);
        if !context.is_empty() && !flexible.is_empty() {
            draft.doubt = Some("a class may decide the type of its argument");
        }
        Ok(ty)
    }

    /// Instantiates `coerce :: ?from -> ?to` at `ty` as GHC does, which fails where that needs a `forall`.
    pub(super) fn instantiate_coerce(&mut self, name: Symbol, ty: Ty, draft: &mut Draft) {
        let [label, from, to] = ["type", "?from", "?to"].map(|name| self.types_mut().symbol(name));
        let [from, to] = [from, to].map(|name| self.types_mut().new_var(name, VarSort::Flexible, Ty::TYPE));
        draft.constraints.variables.extend([from, to]);
        draft.want(label, FlavourRole::WN, self.types_mut().arrows(&[from], to), ty);
        draft.want(name, FlavourRole::WR, from, to);
    }
}
