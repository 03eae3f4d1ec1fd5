//! Entering and leaving scopes: implications, and the solver's own tries.

use super::constraint::{Event, Id, Nesting, Origin};
use super::driver::Driver;
use super::improve::Improver;
use super::inert::Rewriters;
use super::work_list::Priority;
use crate::types::BlockId;

/// What belongs to one open scope.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub nesting: Nesting,
    /// The block whose Givens it has.
    pub block: BlockId,
    /// Does the driver leave it when its work is done? If not, whoever opened it does.
    pub closes_itself: bool,
    pub improver: Improver,
    /// Its Wanteds that were not proved when last looked at.
    pub unproved: Vec<Id>,
    /// How many variables had been filled when they were last tried again.
    pub retried_after: Option<u64>,
    /// How many quantified Givens the scopes outside it have.
    quantified: usize,
}

impl Frame {
    pub fn new(nesting: Nesting, block: BlockId, quantified: usize) -> Self {
        let (improver, unproved, retried_after) = Default::default();
        Frame { nesting, block, closes_itself: false, improver, unproved, retried_after, quantified }
    }
}

impl Driver<'_> {
    /// Opens a scope that starts with the Givens so far, and nothing else.
    pub(super) fn mark(&mut self, nesting: Nesting, block: BlockId) {
        self.derivation.record(Event::Entered(nesting, block));
        self.outer.push(std::mem::replace(&mut self.frame, Frame::new(nesting, block, self.quantified.len())));
        self.derivation.mark(block);
        self.work.mark();
        self.inert.mark(if nesting == Nesting::Implication { Rewriters::All } else { Rewriters::GivensOnly });
        self.filter.mark(&self.types);
        self.levels.mark(self.problem.blocks[block].level);
        self.canonicaliser.mark();
        self.rewriter.invalidate();
    }

    /// Forgets all that the scope did but its evidence, its fills and its contradictions.
    pub(super) fn roll_back(&mut self) {
        let Frame { nesting, block, quantified, .. } =
            std::mem::replace(&mut self.frame, self.outer.pop().expect("a scope is open"));
        self.derivation.record(Event::Left(nesting, block));
        if nesting == Nesting::Implication {
            self.agenda.leave(block, self.work.last(Priority::Guess).is_some());
        }
        for &(var, in_given) in self.inert.local_mentions() {
            if self.types.filling(var).is_none() && self.levels.of(var) < self.levels.current() {
                self.agenda.wait(block, var, in_given && nesting == Nesting::Implication);
            }
        }
        self.quantified.truncate(quantified);
        self.connections.forget_from(self.derivation.first_local());
        self.derivation.roll_back(matches!(nesting, Nesting::Implication | Nesting::Retry));
        self.work.roll_back();
        self.filter.roll_back();
        self.levels.roll_back();
        self.canonicaliser.roll_back();
        self.rewriter.invalidate();
        for (var, by) in self.inert.roll_back() {
            self.kick_out_for_fill(var, by);
        }
    }

    /// Leaves the scopes that a run had open when it was cut short.
    pub(super) fn unwind_to(&mut self, depth: usize) {
        while self.outer.len() > depth {
            self.roll_back();
        }
    }

    /// Opens an implication, with its Givens, its Deriveds and the Wanteds that are not yet proved.
    pub(super) fn enter(&mut self, block: BlockId) {
        self.agenda.enter(block);
        self.mark(Nesting::Implication, block);
        let contents = self.agenda.contents(block).clone();
        for input in contents.inputs {
            let is_wanted = self.problem.inputs[input].equality.flavour.is_wanted();
            if !is_wanted || self.derivation.attempt(input).is_none_or(|id| !self.derivation.is_proved(id)) {
                self.take_in(input);
            }
        }
        for kinds in contents.kinds {
            if !self.derivation.is_proved(kinds) {
                let (hole, again) = (self.derivation[kinds].evidence, self.derivation.restate(kinds, Origin::Retry));
                let proof = self.derivation[again].evidence;
                self.derivation.coercions_mut().refill(hole, proof);
                self.context().defer(Priority::Goal, again);
            }
        }
    }
}
