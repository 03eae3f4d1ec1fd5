//! The family instances that a class instance declares without writing them: those that it coerces or leaves to the
//! class's defaults, and `Rep`. A family for which one cannot be made is marked as resting on what was not read.

use super::instance::Source;
use super::{Draft, Environment, Poser};
use crate::haskell::members::Members;
use crate::haskell::sites::site::{Demand, Head, Instance, Methods, Site};
use crate::source::Diagnostic;
use crate::syntax::ast::{EquationDecl, Expr};
use crate::syntax::front_end::{Checked, KindChecker};
use crate::types::{Equality, Equation, Flags, FlavourRole, Sort, Ty, TyCon, VarSort, unqualified};
use std::sync::Arc;

pub(crate) fn declare_derived(kinds: KindChecker, members: &Members) {
    let environment = Environment { methods: &Default::default(), members, is_preludes: &|_, _| false };
    let mut poser = Poser::new(kinds, environment, crate::source::Span::NONE);
    for key in super::generic::FAMILIES {
        let family = poser.types().names.get(key).and_then(|key| poser.kinds.tycon(key));
        family.into_iter().for_each(|family| poser.types_mut()[family].rests_on_unread = true);
    }
    for Site { span, demand, .. } in &members.instances {
        let Demand::Instance(instance) = demand else { continue };
        for key in members.families_of(instance, &poser.kinds.ast) {
            let Some(family) = poser.kinds.tycon(key).filter(|&con| poser.types()[con].sort == Sort::OpenFamily) else {
                continue;
            };
            let default = members.default_equations.iter().find(|(of, _)| *of == key).map(|(_, equation)| equation);
            let is_written = |defined: &[_]| {
                defined.iter().any(|&name| &poser.types().names[name] == unqualified(&poser.types().names[key]))
            };
            if matches!(&instance.methods, Methods::Written(defined) if default.is_none() || is_written(defined)) {
                continue;
            }
            poser.kinds.start_declaration(*span);
            poser.span = *span;
            if poser.derive(instance, family, default).is_err() {
                poser.types_mut()[family].rests_on_unread = true;
            }
            poser.kinds.leave();
        }
    }
}

impl Poser<'_> {
    pub(super) fn not_known(&self) -> Diagnostic {
        Diagnostic::new(self.span, "the instance is not known")
    }

    fn derive(&mut self, instance: &Instance, family: TyCon, default: Option<&Option<EquationDecl>>) -> Checked<()> {
        (instance.is_certain && !matches!(instance.head, Head::Unread(_)))
            .then_some(())
            .ok_or_else(|| self.not_known())?;
        let (head, source) = self.source(instance, self.span, &mut Draft::default())?;
        let call = self.associated_call(family, head)?;
        let result = match (source, default) {
            (Source::Coerced(old), _) => self.at_representation(call, head, old)?,
            (Source::Defaults(_), Some(default)) => {
                self.by_default(call, default.as_ref().ok_or_else(|| self.not_known())?)?
            }
            (Source::Defaults(_), None) => return Ok(()),
            (Source::Stock, _) => self.generic(call)?,
        };
        let variables = self.telescope(&[call]);
        let is_bound = self.types_mut().free_variables(&[result]).iter().all(|var| variables.contains(var));
        let (quantifier, Equality { lhs, rhs, .. }) =
            self.types_mut().quantifier(&variables, &[], Equality { flavour: FlavourRole::GN, lhs: call, rhs: result });
        let patterns = self.types().args(lhs).into_vec();
        if !is_bound
            || self.types().has(rhs, Flags::VAR)
            || patterns.iter().any(|&ty| self.types().has(ty, Flags::FAMILY | Flags::POLY))
        {
            return Err(self.not_known());
        }
        let matches_kinds = self.types().hides_kinds(&quantifier.binders, &patterns);
        let equation = Equation { matches_kinds, ..Equation::new(quantifier.binders, patterns, rhs, self.span) };
        self.types_mut()[family].equations.push(Arc::new(equation));
        Ok(())
    }

    /// The family at the instance's types where it shares a parameter with its class, and elsewhere at new variables.
    fn associated_call(&mut self, family: TyCon, head: Ty) -> Checked<Ty> {
        let (class, given) =
            (self.types().head_def(head).cloned().ok_or_else(|| self.not_known())?, self.types().args(head));
        let (def, mut arguments, mut own) = (self.types()[family].clone(), Vec::new(), Vec::new());
        for (index, param) in def.params.iter().enumerate() {
            let kind = self.types_mut().instantiate(param.kind, &arguments);
            let shared =
                class.params.iter().zip(&given).find(|(other, _)| param.is_named() && other.name == param.name);
            arguments.push(match shared {
                Some((_, &argument)) => self.kinds.expect_kind(argument, kind, self.span).map(|()| argument)?,
                None if index < def.invisible => self.types_mut().fresh(VarSort::Flexible, kind),
                None => {
                    own.push((param.name, self.types_mut().new_var(param.name, VarSort::Rigid, kind)));
                    own[own.len() - 1].1
                }
            });
        }
        // With no parameter in common, the equation would be of every instance.
        (own.len() < def.arity() - def.invisible).then_some(()).ok_or_else(|| self.not_known())?;
        let call = self.types_mut().apps(def.ty, &arguments);
        Ok(self.closed_over(&own, vec![call], self.span)?[0])
    }

    /// `F (N a) b = F [a] b`, for `newtype N a = N [a]`.
    fn at_representation(&mut self, call: Ty, head: Ty, old: Ty) -> Checked<Ty> {
        let last = self.types().head_def(head).and_then(|class| class.params.last()).map(|param| param.name);
        let (family, mut arguments) = (self.types().head(call), self.types().args(call));
        let at =
            self.types().head_def(call).and_then(|def| def.params.iter().position(|param| Some(param.name) == last));
        arguments[at.ok_or_else(|| self.not_known())?] = old;
        Ok(self.types_mut().apps(family, &arguments))
    }

    fn by_default(&mut self, call: Ty, default: &EquationDecl) -> Checked<Ty> {
        let (written, given) = (self.kinds.ast.spine(default.lhs).1, self.types().args(call));
        let name = |&id| match self.kinds.ast[id] {
            Expr::Annotated(inner, _) => self.kinds.ast[inner],
            other => other,
        };
        let pairs = written.iter().map(name).rev().zip(given.into_iter().rev());
        let bound = Vec::from_iter(
            pairs.filter_map(|(expr, ty)| if let Expr::Var(name) = expr { Some((name, ty)) } else { None }),
        );
        let kind = self.types_mut().kind_of(call).ok_or_else(|| self.not_known())?;
        self.kinds.go_to(self.kinds.ast.span(default.rhs));
        self.kinds.enter(&bound);
        let result = self.kinds.check(default.rhs, kind)?;
        Ok(self.closed_over(&[], vec![result], self.span)?[0])
    }
}
