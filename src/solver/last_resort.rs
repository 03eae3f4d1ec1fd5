//! What the driver tries when a scope's work list is empty and one of its Wanteds is not proved.

use super::constraint::{Id, Marks, Nesting, Origin, Status};
use super::driver::Driver;
use super::work_list::Priority;
use smallvec::smallvec;

impl Driver<'_> {
    /// Returns true if there may be more to do.
    pub(super) fn last_resort(&mut self) -> bool {
        if self.inert.has_loose_ends() && self.is_stuck() {
            let Driver { connections, types, derivation, inert, frame, .. } = self;
            connections.prove(types, derivation, inert, &frame.unproved);
        }
        self.resume_postponed() || self.try_again()
    }

    /// Once for each state of the variables, and not within such a try.
    fn try_again(&mut self) -> bool {
        let is_worthwhile = self.inert.wanteds_rewrite() || !self.quantified.is_empty();
        let is_due = self.frame.nesting == Nesting::Implication && self.frame.retried_after != Some(self.fills);
        if !is_worthwhile || !is_due || !self.is_stuck() {
            return false;
        }
        self.frame.retried_after = Some(self.fills);
        self.retry_with_givens_only();
        if !self.quantified.is_empty() && self.is_stuck() {
            self.search_instances();
        }
        true
    }

    fn is_stuck(&mut self) -> bool {
        self.derivation.retain_unproved(&mut self.frame.unproved);
        !self.frame.unproved.is_empty()
    }

    /// Lets the constraints go on that waited for their depth.
    fn resume_postponed(&mut self) -> bool {
        let has_failed = self.derivation.failures().last().is_some_and(|failure| self.derivation.is_local(failure.id));
        if !self.work.has_postponed() || has_failed || !self.is_stuck() {
            return false;
        }
        let (mut postponed, mut cx) = (self.work.postponed(), self.context());
        postponed.retain(|&id| cx.equality(id).flavour.is_given() || cx.derivation.is_local(id) && cx.may_improve(id));
        if postponed.is_empty() {
            return false;
        }
        self.work.deepen();
        postponed.into_iter().for_each(|id| self.resume(id));
        true
    }

    fn resume(&mut self, id: Id) {
        if self.derivation[id].status == Status::Waiting {
            return self.work.push_last(Priority::of(self.derivation[id].equality.flavour), id);
        }
        let kicked_out = self.inert.keeping(&mut self.types, &mut self.derivation).kick_out(id, smallvec![id]);
        self.requeue(kicked_out);
    }

    /// A Wanted that another one rewrote rests on that one, which may never be solved. So each
    /// that is left is tried once more, in a scope where only Givens rewrite:
    ///
    /// ```text
    /// [W/N] a ~ Int           -- stuck, but it rewrites the next
    /// [W/N] Same a a ~ Bool   -- true for every `a`
    /// ```
    fn retry_with_givens_only(&mut self) {
        let was_rewritten = |id: Id| self.derivation[id].marks.contains(Marks::REWRITTEN_BY_WANTED);
        if !self.derivation.in_scope(self.derivation.first_local()).any(was_rewritten) {
            return;
        }
        let mut wanteds = std::mem::take(&mut self.frame.unproved);
        self.mark(Nesting::Retry, self.frame.block);
        for wanted in &mut wanteds {
            *wanted = self.derivation.restate(self.derivation.root(*wanted), Origin::Retry);
            self.derivation.set_attempt(*wanted);
            self.context().defer(Priority::Goal, *wanted);
        }
        self.frame.unproved.clone_from(&wanteds);
        self.run();
        self.roll_back();
        self.frame.unproved = wanteds;
    }
}
