//! One problem's constraints, in a store of its own over the shared declarations.

use super::infer::Binding;
use super::kinds::Undetermined;
use super::{Checked, Elaborator};
use crate::source::{Error, Span};
use crate::syntax::ast::{ConstraintDecl, KindRules, ProblemDecl};
use crate::types::{Equality, Flags, Input, Problem, Ty, Types, Var};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Constraints {
    pub inputs: Vec<Input>,
    pub variables: Vec<Ty>,
}

impl Elaborator {
    /// For expressions that are used many times over, as a builder's may be.
    pub fn expect_sharing(&mut self) {
        self.shared = Some(Default::default());
    }

    pub(super) fn written_problem(&mut self, decl: &ProblemDecl) -> Result<Problem, Error> {
        self.rules = KindRules::default();
        let pose = |this: &mut Self| decl.error.clone().map_or_else(|| this.plain_or_inferred(decl), Err);
        let problem = self.in_own_store(&decl.name, pose).map_err(|error| self.sources.error(&error))?;
        Ok(Problem { expectations: decl.expectations.clone(), ..problem })
    }

    /// The problem whose constraints `pose` makes. The elaborator's store is left as it was.
    pub(super) fn in_own_store(
        &mut self,
        name: &str,
        pose: impl FnOnce(&mut Self) -> Checked<Constraints>,
    ) -> Checked<Problem> {
        self.types.work = 0;
        let declared = self.types.clone();
        let outcome = pose(self);
        self.leave();
        self.failures += usize::from(outcome.is_err());
        let types = self.restore(declared);
        outcome.map(|Constraints { inputs, variables }| Problem {
            name: name.to_owned(),
            types,
            inputs: inputs.into(),
            variables,
            scope: Arc::clone(&self.scope),
            merges_constraint: self.constraint == Ty::TYPE,
            expectations: Vec::new(),
            sources: Arc::clone(&self.sources),
        })
    }

    /// Goes back to the store as it was, and gives the one that replaced it.
    pub(super) fn restore(&mut self, declared: Types) -> Types {
        let tycons = declared.tycons().len();
        if self.types.tycons().len() > tycons {
            self.made.retain(|_, con| con.index() < tycons);
        }
        self.shared.iter_mut().for_each(|shared| shared.clear());
        self.unread.clear();
        self.wildcards.clear();
        std::mem::replace(&mut self.types, declared)
    }

    /// Most large problems have only variables of kind `Type`. Guessing so saves an unknown for
    /// each, and the passes that remove them. The guess is dropped as soon as kinds matter.
    fn plain_or_inferred(&mut self, decl: &ProblemDecl) -> Checked<Constraints> {
        let declared = self.types.clone();
        self.kinds_matter = false;
        if let Some(constraints) = self.plain(decl) {
            return Ok(constraints);
        }
        self.leave();
        self.restore(declared);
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
        let inputs = super::all(decl.constraints.iter().map(|constraint| self.input(constraint, None)))?;
        let variables: Vec<Ty> = self.leave().into_iter().map(|(_, var)| var).collect();

        inputs.iter().for_each(|input| self.align_kinds(input.equality.lhs, input.equality.rhs));
        let span = decl.constraints.first().map_or(Span::NONE, |first| self.ast.span(first.lhs));
        let kinds: Vec<Ty> = variables.iter().filter_map(|&var| self.types.kind_of(var)).collect();
        let sides = inputs.iter().flat_map(|input| [input.equality.lhs, input.equality.rhs]);
        self.determine(&sides.chain(kinds).collect::<Vec<Ty>>(), Undetermined::Type, span);
        let mut constraints = Constraints { variables, ..Constraints::default() };
        for (mut input, written) in inputs.into_iter().zip(&decl.constraints) {
            input.equality.lhs = self.settle(input.equality.lhs, None, self.ast.span(written.lhs))?;
            input.equality.rhs = self.settle(input.equality.rhs, None, self.ast.span(written.rhs))?;
            constraints.inputs.push(input);
        }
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
