//! Which constraint is worked on next, and when there is nothing left to try.

use super::{Bound, Event, Id, Marks, Origin, Solver, Status, bounds};
use crate::types::FlavourRole;
use std::collections::VecDeque;

/// Constraints of a later generation wait until a Wanted turns out to need them.
const FIRST_HORIZON: u32 = 4;

/// Earlier lists go first.
#[derive(Debug, Default)]
pub(super) struct WorkList {
    pub givens: VecDeque<Id>,
    pub rest: VecDeque<Id>,
    /// Parked Wanteds to shadow, what improvement suggests, and Deriveds waiting to fill a variable.
    /// A fill that a Wanted forces is better than one that these only make plausible.
    pub improvement: VecDeque<Id>,
    /// Wanteds whose newtype could be decomposed. That may force a variable, so it comes last.
    pub guesses: VecDeque<Id>,
    /// Was the current work item taken from `guesses`?
    pub last_resort: bool,
    pub beyond_horizon: Vec<Id>,
    pub horizon: u32,
}

impl WorkList {
    pub fn new() -> Self {
        WorkList { horizon: FIRST_HORIZON, ..WorkList::default() }
    }
}

impl Solver<'_> {
    pub(super) fn next_item(&mut self) -> Option<Id> {
        while self.cycle.is_none() {
            let work = &mut self.work;
            let next = work.givens.pop_front().or_else(|| work.rest.pop_front());
            let next = next.or_else(|| work.improvement.pop_front());
            work.last_resort = next.is_none();
            let Some(mut id) = next.or_else(|| work.guesses.pop_front()) else {
                self.connect_by_givens();
                if self.widen_horizon() || self.retry_with_givens_only() {
                    continue;
                }
                break;
            };
            if self.types.work >= self.fuel {
                self.exhausted.get_or_insert(id);
                break;
            }
            if self[id].status.is_inert() {
                let Some(shadow) = self.shadow(id) else { continue };
                id = shadow;
            }
            match self[id].status {
                Status::Waiting if self[id].generation > self.work.horizon => self.work.beyond_horizon.push(id),
                Status::Waiting => return Some(id),
                _ => {}
            }
        }
        None
    }

    /// Lets postponed constraints go on, if an unsolved Wanted might gain from that.
    fn widen_horizon(&mut self) -> bool {
        let mut postponed = std::mem::take(&mut self.work.beyond_horizon);
        postponed.retain(|&id| self[id].equality.flavour.is_given() || self.may_improve(id));
        if postponed.is_empty() || self.failures().next().is_some() || self.unsolved_under(self.wanteds()).is_empty() {
            return false;
        }
        self.work.horizon = self.work.horizon.saturating_mul(2);
        for id in postponed {
            match self[id].status {
                Status::Waiting => self.queue_of(id).push_back(id),
                _ => self.kick_out(id, &[id]),
            }
        }
        true
    }

    /// A Wanted that another one rewrote rests on that one, which may never be solved. So if any
    /// is left, each is tried once more, and this time only Givens rewrite.
    fn retry_with_givens_only(&mut self) -> bool {
        let wanteds_rewrite =
            [FlavourRole::WN, FlavourRole::WR].iter().any(|&by| !self.strategy.relation.targets(by).is_empty());
        let tainted = || self.constraints.iter().any(|constraint| constraint.marks.contains(Marks::TAINTED));
        if !wanteds_rewrite || !self.retries.is_empty() || !tainted() || self.unsolved_under(self.wanteds()).is_empty()
        {
            return false;
        }
        self.rewriter.invalidate();
        for input in self.wanteds() {
            let hole = self.coercions.hole();
            let retry = self.child(input, Origin::Retry, self[input].equality, hole);
            self.retries.insert(input, hole);
            self.record(Event::Queued(retry));
            self.work.rest.push_back(retry);
        }
        true
    }

    pub(super) fn may_improve(&mut self, id: Id) -> bool {
        let beyond = self[id].generation.saturating_sub(bounds::IMPROVEMENT);
        let within = beyond == 0 || beyond <= self.input_height(id);
        self.cut_by.extend((!within).then_some(Bound::Improvement));
        within
    }

    pub(super) fn queue_of(&mut self, id: Id) -> &mut VecDeque<Id> {
        if self[id].equality.flavour.is_given() { &mut self.work.givens } else { &mut self.work.rest }
    }

    /// Makes `id` the next work item of its kind.
    pub(super) fn enqueue(&mut self, id: Id) {
        self.record(Event::Queued(id));
        self.queue_of(id).push_front(id);
    }
}
