//! Goals whose rewriting did not end, set aside until something changes.
//!
//! A later constraint may discard the endless part, and a later call may bring more fuel:
//!
//! ```text
//! [W] If ?c Int (Loop Int) ~ Int
//! [W] ?c ~ 'True
//! ```

use super::constraint::Id;
use super::rewriter::Cycle;
use crate::types::BlockId;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(super) struct HaltedGoal {
    pub id: Id,
    /// `None` if it ran out of fuel.
    pub cycle: Option<Cycle>,
    /// The number of changes before it halted.
    changes: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Halted {
    /// How many rules, fills and grants of fuel there have been.
    changes: u64,
    /// That count, just after the last grant.
    granted: u64,
    current: Vec<HaltedGoal>,
    outer: Vec<Vec<HaltedGoal>>,
    /// Those of the blocks that were left. Entering one again starts its goals afresh.
    left: BTreeMap<BlockId, Vec<HaltedGoal>>,
}

impl Halted {
    pub fn set_aside(&mut self, id: Id, cycle: Option<Cycle>) {
        self.current.push(HaltedGoal { id, cycle, changes: self.changes });
    }

    #[inline]
    pub fn note_change(&mut self) {
        self.changes += 1;
    }

    pub fn note_grant(&mut self) {
        self.note_change();
        self.granted = self.changes;
    }

    pub fn current(&self) -> &[HaltedGoal] {
        &self.current
    }

    /// Takes the open scope's goals that are worth another try. One that ran out of fuel will do so
    /// again, as a rule, so it is taken only if some Wanted `is_stuck`, or there is new fuel.
    pub fn take_due(&mut self, is_stuck: bool) -> Vec<Id> {
        let is_due = |goal: &mut HaltedGoal| {
            goal.changes != self.changes && (is_stuck || goal.cycle.is_some() || goal.changes < self.granted)
        };
        self.current.extract_if(.., is_due).map(|goal| goal.id).collect()
    }

    pub fn all(&self) -> impl Iterator<Item = &HaltedGoal> {
        self.outer.iter().chain([&self.current]).chain(self.left.values()).flatten()
    }

    /// `block` is `None` for one of the solver's own tries.
    pub fn mark(&mut self, block: Option<BlockId>) {
        block.and_then(|block| self.left.remove(&block));
        self.outer.push(std::mem::take(&mut self.current));
    }

    /// The goals of a try are dropped.
    pub fn roll_back(&mut self, block: Option<BlockId>) {
        let goals = std::mem::replace(&mut self.current, self.outer.pop().expect("a scope is open"));
        self.left.extend(block.filter(|_| !goals.is_empty()).map(|block| (block, goals)));
    }
}
