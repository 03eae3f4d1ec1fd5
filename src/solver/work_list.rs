//! What is still to do, by priority.

use super::constraint::Id;
use super::fuel::FIRST_DEPTH_LIMIT;
use crate::types::FlavourRole;
use std::collections::VecDeque;

/// An earlier one goes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    /// A Wanted may need any of them.
    #[default]
    Given,
    Goal,
    /// Stuck Wanteds to shadow, what improvement suggests, and Deriveds waiting to fill a variable.
    /// A fill that a Wanted forces is better than one that these only make plausible.
    Improvement,
    /// Fills with a call that waits for a variable, which come after the implications. So do coercions that are to be last.
    LateFill,
    /// Wanteds whose newtype could be decomposed, which may force a variable needlessly.
    Guess,
}

impl Priority {
    pub fn of(flavour: FlavourRole) -> Self {
        if flavour.is_given() { Priority::Given } else { Priority::Goal }
    }
}

/// One scope's work.
#[derive(Clone, Debug, Default)]
struct Queues {
    by_priority: [VecDeque<Id>; 5],
    /// Deeper than `depth_limit`, and waiting until a Wanted turns out to need them.
    postponed: Vec<Id>,
    /// Has the scope outside postponed something that this one has not resumed?
    inherits: bool,
    depth_limit: u32,
}

#[derive(Clone, Debug)]
pub(super) struct WorkList {
    current: Queues,
    outer: Vec<Queues>,
}

impl Default for WorkList {
    fn default() -> Self {
        Self::with_depth_limit(FIRST_DEPTH_LIMIT)
    }
}

impl WorkList {
    pub fn with_depth_limit(depth_limit: u32) -> Self {
        WorkList { current: Queues { depth_limit, ..Queues::default() }, outer: Vec::new() }
    }

    fn queue(&mut self, priority: Priority) -> &mut VecDeque<Id> {
        &mut self.current.by_priority[priority as usize]
    }

    pub fn push_first(&mut self, priority: Priority, id: Id) {
        self.queue(priority).push_front(id);
    }

    pub fn push_last(&mut self, priority: Priority, id: Id) {
        self.queue(priority).push_back(id);
    }

    /// The next item, unless it is a guess.
    pub fn pop(&mut self) -> Option<(Id, Priority)> {
        let urgent = [Priority::Given, Priority::Goal, Priority::Improvement];
        urgent.into_iter().find_map(|priority| Some((self.queue(priority).pop_front()?, priority)))
    }

    /// The queue that the next item comes from.
    #[inline]
    pub fn most_urgent(&self) -> &VecDeque<Id> {
        let queues = &self.current.by_priority;
        queues.iter().find(|queue| !queue.is_empty()).unwrap_or(&queues[0])
    }

    pub fn pop_guess(&mut self) -> Option<(Id, Priority)> {
        [Priority::LateFill, Priority::Guess]
            .into_iter()
            .find_map(|priority| Some((self.queue(priority).pop_front()?, priority)))
    }

    pub fn has_guesses(&self) -> bool {
        self.last(Priority::LateFill).or(self.last(Priority::Guess)).is_some()
    }

    pub fn last(&self, priority: Priority) -> Option<Id> {
        self.current.by_priority[priority as usize].back().copied()
    }

    /// Moves the Given that has waited longest to the front.
    pub fn hurry_last_given(&mut self) {
        let givens = self.queue(Priority::Given);
        givens.rotate_right(givens.len().min(1));
    }

    pub fn depth_limit(&self) -> u32 {
        self.current.depth_limit
    }

    pub fn postpone(&mut self, id: Id) {
        self.current.postponed.push(id);
    }

    pub fn has_postponed(&self) -> bool {
        self.current.inherits || !self.current.postponed.is_empty()
    }

    /// What this scope postponed, and what it inherited.
    pub fn postponed(&self) -> Vec<Id> {
        let scopes = [&self.current].into_iter().chain(self.outer.iter().rev());
        let seen = scopes.scan(true, |sees, scope| std::mem::replace(sees, scope.inherits).then_some(scope));
        seen.flat_map(|scope| &scope.postponed).copied().collect()
    }

    /// Doubles the limit. The caller resumes what was postponed.
    pub fn deepen(&mut self) {
        self.current.depth_limit = self.current.depth_limit.saturating_mul(2);
        (self.current.postponed, self.current.inherits) = (Vec::new(), false);
    }

    pub fn mark(&mut self) {
        let inner = Queues { inherits: self.has_postponed(), depth_limit: self.depth_limit(), ..Queues::default() };
        self.outer.push(std::mem::replace(&mut self.current, inner));
    }

    pub fn roll_back(&mut self) {
        self.current = self.outer.pop().expect("a scope is open");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn givens_go_first_and_guesses_only_on_request() {
        let mut work = WorkList::default();
        for (id, priority) in (0..).zip([Priority::Guess, Priority::Improvement, Priority::Goal, Priority::Given]) {
            work.push_last(priority, Id(id));
        }
        work.push_first(Priority::Goal, Id(4));
        assert_eq!(std::iter::from_fn(|| Some(work.pop()?.0)).collect::<Vec<_>>(), [3, 4, 2, 1].map(Id));
        assert_eq!(work.pop_guess(), Some((Id(0), Priority::Guess)));
    }

    #[test]
    fn an_inner_scope_resumes_outer_work_only_for_itself() {
        let mut work = WorkList::default();
        work.postpone(Id(0));
        work.mark();
        assert_eq!(work.postponed(), [Id(0)]);
        work.deepen();
        assert_eq!((work.postponed(), work.depth_limit()), (vec![], 2 * FIRST_DEPTH_LIMIT));
        work.roll_back();
        assert_eq!((work.postponed(), work.depth_limit()), (vec![Id(0)], FIRST_DEPTH_LIMIT));
    }
}
