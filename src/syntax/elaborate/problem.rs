//! One problem's constraints, in a store of its own over the shared declarations.

use super::infer::Binding;
use super::kinds::Telescope;
use super::{Checked, Elaborator};
use crate::source::{Error, Span};
use crate::syntax::ast::{ConstraintDecl, ProblemDecl};
use crate::types::{Equality, Flags, Input, Problem, Ty, Types, Var};
use std::sync::Arc;

#[derive(Default)]
struct Constraints {
    inputs: Vec<Input>,
    variables: Vec<Ty>,
}

impl Elaborator {
    /// For expressions that are used many times over, as a builder's may be.
    pub fn expect_sharing(&mut self) {
        self.shared = Some(Default::default());
    }

    pub fn problem(&mut self, decl: ProblemDecl) -> Result<Problem, Error> {
        self.types.work = 0;
        let declared = self.types.clone();
        let outcome = decl.error.clone().map_or_else(|| self.plain_or_inferred(&decl, &declared), Err);
        self.leave();
        self.failures += usize::from(outcome.is_err());
        let types = self.restore(declared);
        let Constraints { inputs, variables } = outcome.map_err(|error| self.sources.error(&error))?;
        let (scope, sources) = (Arc::clone(&self.scope), Arc::clone(&self.sources));
        Ok(Problem { name: decl.name, types, inputs, variables, scope, expectations: decl.expectations, sources })
    }

    /// Goes back to the store as it was, and gives the one that replaced it.
    fn restore(&mut self, declared: Types) -> Types {
        let tycons = declared.tycons().len();
        if self.types.tycons().len() > tycons {
            self.made.retain(|_, con| con.index() < tycons);
        }
        self.shared.iter_mut().for_each(|shared| shared.clear());
        std::mem::replace(&mut self.types, declared)
    }

    /// Most large problems have only variables of kind `Type`. Guessing so saves an unknown for
    /// each, and the passes that remove them. The guess is dropped as soon as kinds matter.
    fn plain_or_inferred(&mut self, decl: &ProblemDecl, declared: &Types) -> Checked<Constraints> {
        self.kinds_matter = decl.poly_kinds || !decl.binders.is_empty();
        if let Some(constraints) = self.plain(decl) {
            return Ok(constraints);
        }
        self.leave();
        self.restore(declared.clone());
        self.inferred(decl)
    }

    fn plain(&mut self, decl: &ProblemDecl) -> Option<Constraints> {
        let mut constraints =
            Constraints { inputs: Vec::with_capacity(decl.constraints.len()), ..Constraints::default() };
        self.binding = Binding::Problem;
        for constraint in &decl.constraints {
            let input = (!self.kinds_matter).then(|| self.input(constraint, Some(Ty::TYPE)))?.ok()?;
            constraints.inputs.push(input);
        }
        constraints.variables = self.leave().into_iter().map(|(_, var)| var).collect();
        let is_plain = constraints.variables.iter().all(|&var| self.types.is_plain_variable(var));
        (is_plain && !self.kinds_matter).then_some(constraints)
    }

    fn inferred(&mut self, decl: &ProblemDecl) -> Checked<Constraints> {
        self.binding = Binding::Problem;
        decl.binders.iter().try_for_each(|binder| self.bind_param(binder, None).map(drop))?;
        if decl.poly_kinds {
            decl.context.iter().try_for_each(|&class| self.check(class, Ty::TYPE).map(drop))?;
        }
        let inputs = super::all(decl.constraints.iter().map(|constraint| self.input(constraint, None)))?;
        let variables: Vec<Ty> = self.leave().into_iter().map(|(_, var)| var).collect();
        if decl.poly_kinds {
            variables.iter().for_each(|&var| self.generalise(var, &mut Telescope::default()));
        }
        inputs.iter().for_each(|input| self.align_kinds(input.equality.lhs, input.equality.rhs));
        let mut constraints = Constraints { variables, ..Constraints::default() };
        for (mut input, written) in inputs.into_iter().zip(&decl.constraints) {
            input.equality.lhs = self.settle(input.equality.lhs, None, self.ast.span(written.lhs))?;
            input.equality.rhs = self.settle(input.equality.rhs, None, self.ast.span(written.rhs))?;
            constraints.inputs.push(input);
        }
        let span = decl.constraints.first().map_or(Span::NONE, |first| self.ast.span(first.lhs));
        for &var in &constraints.variables {
            let info = *self.types.var_mut(var);
            let kind = self.resolve(info.kind);
            self.types.var_mut(var).kind = self.settle(kind, None, span)?;
            self.types.var_mut(var).definition =
                info.definition.map(|value| self.settle(value, None, span)).transpose()?;
        }
        Ok(constraints)
    }

    /// Before kinds default to `Type`: in `Proxy f ~ Proxy Maybe`, `f` has the kind of `Maybe`.
    fn align_kinds(&mut self, lhs: Ty, rhs: Ty) {
        let (mut pending, mut seen) =
            (smallvec::SmallVec::<[_; 8]>::from_slice(&[(lhs, rhs)]), rustc_hash::FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            let types = &self.types;
            let is_open = types.has(left, Flags::FLEXIBLE) || types.has(right, Flags::FLEXIBLE);
            let Some(def) = types
                .head_def(left)
                .filter(|_| is_open && types.head(left) == types.head(right) && seen.insert((left, right)))
            else {
                continue;
            };
            let (invisible, mut pairs) = (def.invisible, types.args(left).into_iter().zip(types.args(right)));
            for (kind, other) in pairs.by_ref().take(invisible) {
                let roots = [kind, other].map(|kind| self.resolve(kind));
                if roots.iter().any(|&root| self.types.var(root).is_some_and(Var::is_unknown)) {
                    self.unify(kind, other);
                }
            }
            pending.extend(pairs);
        }
    }

    fn input(&mut self, decl: &ConstraintDecl, guess: Option<Ty>) -> Checked<Input> {
        let (lhs, kind) = self.infer(decl.lhs, guess)?;
        let (rhs, other) = self.infer(decl.rhs, (!decl.heterogeneous).then_some(kind))?;
        if !decl.heterogeneous && !self.unify(kind, other) {
            let left = "the kind of this side; only `~~` lets the two differ";
            return Err(self.mismatch(self.ast.span(decl.rhs), rhs, other, kind).also(self.ast.span(decl.lhs), left));
        }
        Ok(Input { name: decl.name, equality: Equality { flavour: decl.flavour, lhs, rhs } })
    }
}
