//! One problem's constraints, in a store of its own over the shared declarations.

use super::kinds::Undetermined;
use super::lines::Walk;
use super::names::Binding;
use super::{Checked, Elaborator, Mode};
use crate::source::{Error, Span};
use crate::syntax::ast::{KindRules, Line, ProblemDecl};
use crate::types::{Blocks, Equality, Flags, Input, InputId, Problem, Quantifier, Ty, Types, Var};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Constraints {
    pub inputs: Vec<Input>,
    pub blocks: Blocks,
    pub quantifiers: FxHashMap<InputId, Quantifier>,
    pub variables: Vec<Ty>,
    pub is_explicit: bool,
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
        self.types.work.set(0);
        let declared = self.types.clone();
        let outcome = pose(self).inspect(|constraints| self.note_omitted_casts(constraints));
        self.locals.leave();
        self.budget.failures += usize::from(outcome.is_err());
        let mut types = self.restore(declared);
        types.fork();
        outcome.map(|Constraints { inputs, blocks, quantifiers, variables, is_explicit }| Problem {
            is_explicit,
            blocks,
            quantifiers,
            name: name.to_owned(),
            types,
            inputs: inputs.into(),
            variables,
            scope: Arc::clone(&self.scope),
            merges_constraint: self.constraint == Ty::TYPE,
            written: self.ast.exprs.len() as u64,
            expectations: Vec::new(),
            setting: Default::default(),
            sources: Arc::clone(&self.sources),
        })
    }

    /// Goes back to the store as it was, and gives the one that replaced it.
    pub(super) fn restore(&mut self, declared: Types) -> Types {
        let tycons = declared.tycons().len();
        if self.types.tycons().len() > tycons {
            self.globals.made.retain(|_, con| con.index() < tycons);
        }
        self.shared.iter_mut().for_each(|shared| shared.clear());
        self.forget_doubts();
        self.wildcards.clear();
        std::mem::replace(&mut self.types, declared)
    }

    /// Most large problems have only variables of kind `Type`. Guessing so saves an unknown for
    /// each, and the passes that remove them. The guess is dropped as soon as kinds matter.
    fn plain_or_inferred(&mut self, decl: &ProblemDecl) -> Checked<Constraints> {
        if self.mode == Mode::Explicit {
            let mut walk = self.walk(decl, Some(Ty::TYPE))?;
            walk.constraints.is_explicit = true;
            return Ok(self.close_quantifiers(walk));
        }
        let declared = self.types.clone();
        self.kinds_matter = false;
        if let Some(constraints) = self.plain(decl) {
            return Ok(constraints);
        }
        self.locals.leave();
        self.restore(declared);
        self.inferred(decl)
    }

    fn plain(&mut self, decl: &ProblemDecl) -> Option<Constraints> {
        let mut walk = Walk::new(Some(Ty::TYPE), decl.lines.len());
        self.locals.binding = Binding::Problem;
        let fits = decl.lines.iter().all(|line| self.line(&mut walk, line).is_ok() && !self.kinds_matter);
        self.end_lines(&mut walk);
        let mut variables =
            walk.constraints.variables.iter().chain(walk.quantifiers.iter().flat_map(|open| &open.binders));
        (fits && variables.all(|&var| self.types.is_plain_variable(var))).then(|| self.close_quantifiers(walk))
    }

    fn walk(&mut self, decl: &ProblemDecl, guess: Option<Ty>) -> Checked<Walk> {
        let mut walk = Walk::new(guess, decl.lines.len());
        self.locals.binding = Binding::Problem;
        let outcome = decl.lines.iter().try_for_each(|line| self.line(&mut walk, line));
        self.end_lines(&mut walk);
        outcome.map(|()| walk)
    }

    fn inferred(&mut self, decl: &ProblemDecl) -> Checked<Constraints> {
        let mut walk = self.walk(decl, None)?;
        let written = decl.lines.iter().filter_map(|line| match line {
            Line::Constraint(decl) => Some(decl),
            Line::Quantified(parts) => Some(&parts.1),
            Line::Open(..) | Line::Close => None,
        });
        let spans: Vec<[Span; 2]> = written.map(|decl| [decl.lhs, decl.rhs].map(|side| self.ast.span(side))).collect();
        let span = spans.first().map_or(Span::NONE, |first| first[0]);
        let Walk { constraints: Constraints { inputs, variables, .. }, quantifiers, .. } = &mut walk;
        let variables: Vec<Ty> =
            variables.iter().chain(quantifiers.iter().flat_map(|open| &open.binders)).copied().collect();
        let premises =
            quantifiers.iter_mut().flat_map(|open| open.premises.iter_mut().zip(std::iter::repeat([open.span; 2])));
        let equalities: Vec<_> =
            inputs.iter_mut().map(|input| &mut input.equality).zip(spans).chain(premises).collect();
        self.settle_all(equalities, &variables, span)?;
        self.check_scopes(&walk)?;
        Ok(self.close_quantifiers(walk))
    }

    /// Decides the kinds that are still open.
    fn settle_all(&mut self, equalities: Vec<(&mut Equality, [Span; 2])>, variables: &[Ty], span: Span) -> Checked<()> {
        equalities.iter().for_each(|(equality, _)| self.align_kinds(equality.lhs, equality.rhs));
        let kinds: Vec<Ty> = variables.iter().filter_map(|&var| self.types.kind_of(var)).collect();
        let sides = equalities.iter().flat_map(|(equality, _)| equality.sides());
        self.determine(&sides.chain(kinds).collect::<Vec<Ty>>(), Undetermined::Type, span);
        for (equality, [left, right]) in equalities {
            (equality.lhs, equality.rhs) =
                (self.settle(equality.lhs, None, left)?, self.settle(equality.rhs, None, right)?);
        }
        for &var in variables {
            let info = *self.types.var_mut(var);
            let kind = self.resolve(info.kind);
            self.types.var_mut(var).kind = self.settle(kind, None, span)?;
            self.types.var_mut(var).definition =
                info.definition.map(|value| self.settle(value, None, span)).transpose()?;
        }
        Ok(())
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
}
