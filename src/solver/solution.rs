//! The end of a run: checking the evidence, the verdict, and what a caller can read.

use super::{Depth, Id, Options, Solver, Status};
use crate::evidence::{Checker, Co, Coercion, Refusal};
use crate::types::{EqualityRef, FlavourRole, Problem, Ty, TypeRef, Verdict};
use rustc_hash::FxHashSet;
use std::fmt;

/// Counts of what a run did. They do not depend on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Goals that the canonicaliser looked at.
    pub steps: u64,
    /// Uses of an inert equality, a family's equation or a filled variable.
    pub rewrites: u64,
    /// Constraints moved from the inert set back to the work list.
    pub kick_outs: u64,
    /// Equalities copied to another flavour.
    pub copies: u64,
    /// The most constraints that were inert at once.
    pub peak_inert: u64,
    /// Fuel spent.
    pub fuel: u64,
}

/// A finished run.
pub struct Solution<'a> {
    pub(crate) solver: Solver<'a>,
    verdict: Verdict,
    /// Each filled variable of the problem, with its value.
    values: Vec<(Ty, Ty)>,
    /// The unsolved constraints that the input Wanteds rest on.
    pub(crate) residual: Vec<Id>,
    /// Complete evidence that the checker refused: a fault in the solver.
    pub(crate) refused: Option<(Id, Refusal)>,
}

/// Solves a problem. The verdict is [`Verdict::Solved`] only if an independent checker accepts
/// the evidence for every Wanted.
pub fn solve<'a>(problem: &'a Problem, options: &Options) -> Solution<'a> {
    let _span = tracing::debug_span!("solve", problem = problem.name(), strategy = options.strategy.name()).entered();
    let mut solver = Solver::new(problem, options);
    while solver.step() {}
    solver.finish()
}

impl<'a> Solver<'a> {
    pub fn checker(&mut self) -> Checker<'_> {
        Checker::new(&mut self.types, &self.coercions, &self.problem.inputs, &self.problem.scope, self.kind_role)
    }

    /// The inputs that are Wanted.
    pub fn wanteds(&self) -> impl Iterator<Item = Id> + use<'a> {
        let inputs = (0..).zip(&self.problem.inputs);
        inputs.filter(|(_, input)| input.equality.flavour.is_wanted()).map(|(index, _)| Id(index))
    }

    pub fn finish(mut self) -> Solution<'a> {
        self.stats.fuel = self.types.work;
        let goals: Vec<_> = self.wanteds().map(|id| (id, self.proof(id), self[id].equality)).collect();
        let mut checker = self.checker();
        let refusals = goals.into_iter().filter_map(|(id, co, goal)| Some((id, checker.check(co, goal).err()?)));
        let refusals: Vec<(Id, Refusal)> = refusals.collect();
        let failed = |given| self.failures().any(|id| self[id].equality.flavour.is_given() == given);
        let verdict = match () {
            () if self.cycle.is_some() => Verdict::Diverges,
            () if self.exhausted.is_some() && !refusals.is_empty() => Verdict::Limit,
            () if failed(true) => Verdict::Inaccessible,
            () if failed(false) => Verdict::Insoluble,
            () if !refusals.is_empty() => Verdict::Stuck,
            () => Verdict::Solved,
        };
        tracing::debug!(%verdict, stats = ?self.stats);
        let refused = refusals.iter().copied().find(|&(_, refusal)| refusal != Refusal::Unsolved);
        let unproved = refusals.iter().map(|&(id, _)| id);
        let residual = match verdict {
            Verdict::Diverges | Verdict::Limit => unproved.collect(),
            _ => self.unsolved_under(unproved),
        };
        let values = self.values();
        self.types.seal();
        Solution { solver: self, values, verdict, residual, refused }
    }

    /// A variable is filled as soon as its head is known, so the calls in it are reduced here.
    fn values(&mut self) -> Vec<(Ty, Ty)> {
        let filled = self.problem.variables.iter().filter_map(|&var| Some((var, self.types.filling(var)?)));
        let mut values: Vec<(Ty, Ty)> = filled.collect();
        if self.fills_have_calls {
            let (stats, tracing) = (self.stats, std::mem::take(&mut self.tracing));
            self.deadline = self.types.work + self.fuel.saturating_sub(self.types.work) / 2;
            for (_, value) in &mut values {
                *value = self.rewrite(*value, FlavourRole::GN, Depth::Full).map_or(*value, |normal| normal.ty);
            }
            (self.stats, self.tracing) = (stats, tracing);
        }
        values
    }

    /// The Wanteds whose empty holes the evidence of `roots` rests on.
    pub(super) fn unsolved_under(&self, roots: impl Iterator<Item = Id>) -> Vec<Id> {
        let mut pending: Vec<Co> = roots.map(|id| self.proof(id)).collect();
        if pending.is_empty() {
            return Vec::new();
        }
        let mut needed = FxHashSet::default();
        while let Some(co) = pending.pop() {
            if needed.insert(co) {
                pending.extend(self.coercions[co].premises());
            }
        }
        let is_open = |co| self.coercions[co] == Coercion::Hole(None) && needed.contains(&co);
        self.ids().filter(|&id| is_open(self[id].evidence)).collect()
    }
}

impl Solution<'_> {
    /// How the run ended.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The problem's `expect` lines that apply and that the verdict does not meet.
    pub(crate) fn unmet(&self) -> impl Iterator<Item = crate::types::Expected> {
        self.solver.problem.expected(self.solver.strategy.name()).filter(|expected| !expected.is_met_by(self.verdict))
    }

    /// The bounds without which a stuck run might have gone further.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = super::Bound> {
        self.solver.cut_by.iter().copied().filter(|_| self.verdict == Verdict::Stuck)
    }

    /// What the run did.
    pub fn stats(&self) -> Stats {
        self.solver.stats
    }

    /// Each of the problem's flexible variables that was filled, with its value.
    pub fn substitution(&self) -> impl Iterator<Item = (&str, TypeRef<'_>)> {
        let types = &self.solver.types;
        self.values
            .iter()
            .filter_map(|&(var, value)| Some((&types.names[types.var(var)?.name], TypeRef::new(types, value))))
    }

    /// What is left to prove. No Wanted here has been rewritten by another.
    pub fn residual(&self) -> impl Iterator<Item = EqualityRef<'_>> {
        self.residual.iter().map(|&id| EqualityRef::new(&self.solver.types, self.solver[id].equality))
    }

    /// The rules of the final inert set. Each is `F xs ~ t`, `?x ~ t` or `a ~ t`, with no other
    /// family call in it: the solver's own variables, written `%1`, stand for those.
    pub fn normal_equalities(&self) -> impl Iterator<Item = EqualityRef<'_>> {
        let rules = self.solver.constraints.iter().filter(|constraint| constraint.status == Status::Rule);
        rules.map(|rule| EqualityRef::internal(&self.solver.types, rule.equality))
    }
}

impl fmt::Debug for Solution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solution").field("verdict", &self.verdict).finish_non_exhaustive()
    }
}
