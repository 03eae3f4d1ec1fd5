//! What a run was of, and how it ended.

use super::Constraint;
use crate::evidence::Refusal;
use crate::solver::{MAX_EVENTS, Marks, REDUCTION_DEPTH, Solution};
use crate::strategy::Strategy;
use crate::types::{InputId, Problem, Types, Verdict};

impl Solution<'_> {
    pub(crate) fn problem(&self) -> &Problem {
        &self.run.problem
    }

    pub(crate) fn strategy(&self) -> &Strategy {
        &self.run.strategy
    }

    /// The problem's store, with the types that the solver made and the variables that it filled.
    pub(crate) fn types(&self) -> &Types {
        &self.run.types
    }

    /// Does it speak of only one place in a program, among those solved together?
    pub(crate) fn is_narrowed(&self) -> bool {
        self.focus.is_some()
    }

    /// Every constraint of the run, in the order made.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = Constraint<'_>> {
        self.run.derivation.ids().map(|id| self.constraint(id))
    }

    /// Does it speak of the input that this comes from?
    pub(crate) fn speaks_of(&self, constraint: Constraint) -> bool {
        self.concerns(constraint.id)
    }

    /// The first work item that ran out of fuel, and how much there was.
    pub(crate) fn out_of_fuel(&self) -> Option<(Constraint<'_>, u64)> {
        self.run.exhausted.map(|id| (self.constraint(id), self.run.fuel))
    }

    /// The depth past which that item overflowed, if that is what stopped it.
    pub(crate) fn overflowed_at(&self) -> Option<u8> {
        self.run.has_overflowed.then_some(REDUCTION_DEPTH)
    }

    /// The number of events at which the trace stopped, if it did.
    pub(crate) fn trace_cut_at(&self) -> Option<usize> {
        (self.run.derivation.events().len() == MAX_EVENTS).then_some(MAX_EVENTS)
    }

    /// A Wanted whose evidence the checker refused, where nothing else makes the run stuck.
    pub(crate) fn refused_evidence(&self) -> Option<(InputId, Refusal)> {
        let refused = self.refusals.iter().copied().find(|&(_, refusal)| refusal != Refusal::Unsolved);
        refused.filter(|_| self.verdict() == Verdict::Stuck && self.residual.is_empty())
    }

    /// The contradictions that one Wanted made of another, which [`Self::failures`] leaves out.
    pub(crate) fn conflicts(&self) -> impl Iterator<Item = Constraint<'_>> {
        let failed = self.run.derivation.failures().iter().map(|failure| failure.id);
        failed
            .filter(|&id| self.run[id].marks.contains(Marks::REWRITTEN_BY_WANTED) && self.concerns(id))
            .map(|id| self.constraint(id))
    }
}
