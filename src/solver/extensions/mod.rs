//! What GHC does not do: a file for each [`Extension`], and here the hooks by which the core reaches
//! them. The core can call nothing else of this folder.

mod conditionals;
mod instances;
mod links;
mod repeats;
mod retries;
mod saturation;
mod transitivity;
mod unfolding;

use super::canonical::{Continue, Flow, Goal, Rules};
use super::constraint::{Blocked, Side, Status};
use super::derivation::Derivation;
use super::driver::Driver;
use super::fuel;
use super::rewriter::{Extent, Halt};
use super::rewritten::Rewritten;
use crate::strategy::{Extension, Strategy};
use crate::types::{Branches, FlavourRole, Ty, Types};

/// What the extensions remember.
#[derive(Clone, Debug, Default)]
pub(super) struct Extensions {
    table: repeats::GoalTable,
    connections: transitivity::Connections,
    /// The height above which the current work item follows no link.
    ceiling: usize,
}

impl Extensions {
    pub fn begin_item(&mut self, types: &Types, derivation: &Derivation) {
        self.table.begin(derivation.next_id());
        self.ceiling = fuel::LINK_HEIGHT * types.len();
    }

    /// `waiting` is the number of the work item's other subgoals that are still to do.
    pub fn begin_subgoal(&mut self, waiting: usize) {
        self.table.enter(waiting);
    }

    /// A Wanted is done with, and other goals are still to come.
    pub fn end_wanted(&mut self, derivation: &Derivation) {
        self.table.remember_proofs(derivation);
    }

    pub fn mark(&mut self) {
        self.table.mark();
    }

    /// Must come before the derivation's own.
    pub fn roll_back(&mut self, derivation: &Derivation) {
        self.table.roll_back();
        self.connections.forget_from(derivation.first_local());
    }
}

impl Rules<'_, '_> {
    /// A newtype is about to be unwrapped. The result says which sides must not be.
    pub fn before_unwrapping(&mut self, goal: Goal) -> Flow {
        self.stop_at_repeat(goal)
    }

    /// The goal is about to be taken apart. True if it must not be.
    pub fn before_splitting(&mut self, goal: Goal) -> Flow<bool> {
        self.is_split_again(goal)
    }

    /// Rewriting the goal's sides did not end. Gives them, if it does in another order.
    pub fn when_halted(
        &mut self,
        goal: Goal,
        at: FlavourRole,
        extents: [Option<Extent>; 2],
        halt: Halt,
    ) -> Result<[Rewritten; 2], Halt> {
        let (sides, is_on) = (self.equality(goal).sides(), self.cx.strategy.uses(Extension::Conditionals));
        is_on.then(|| conditionals::around_loops(self.cx, sides, at, extents, &halt)).flatten().ok_or(halt)
    }

    /// No rule of the core takes the goal apart.
    pub fn when_stuck(&mut self, mut goal: Goal) -> Flow {
        if self.cx.strategy.uses(Extension::Unfolding) {
            goal = self.unfold(goal)?;
        }
        if self.cx.strategy.uses(Extension::Links) { self.follow_link(goal) } else { Continue(goal) }
    }

    /// The goal is about to become inert without being a rule. Gives it, with its status.
    pub fn on_parking(&mut self, goal: Goal) -> (Goal, Status) {
        if self.cx.strategy.uses(Extension::Saturation) {
            self.saturate(goal);
        }
        let why = goal.blocked.unwrap_or(Blocked::Irreducible);
        match self.start_of_link(goal).filter(|_| self.cx.strategy.uses(Extension::Links)) {
            None => (goal, Status::Parked(why)),
            Some(Side::Left) => (goal, Status::Link(why)),
            Some(Side::Right) => (self.swap_sides(goal), Status::Link(why)),
        }
    }
}

/// A call does not reduce as it stands. Gives the arguments to leave until the others are rewritten.
#[inline]
pub(super) fn spared_arguments(strategy: &Strategy, types: &Types, call: Ty) -> Option<Branches> {
    strategy.uses(Extension::Conditionals).then(|| conditionals::open_branches(types, call))?
}

/// The scope's work list is empty. This may prove a Wanted, and makes no new work.
pub(super) fn when_idle(driver: &mut Driver) {
    let cx = driver.context();
    if cx.strategy.uses(Extension::Transitivity) && cx.inert.has_loose_ends() && driver.is_stuck() {
        let (wanteds, cx) = (driver.unproved().to_vec(), driver.context());
        cx.extensions.connections.prove(cx.types, cx.derivation, cx.inert, &wanteds);
    }
}

/// The core has nothing left to try. Returns true if a Wanted was tried in another way.
pub(super) fn last_resort(driver: &mut Driver) -> bool {
    let cx = driver.context();
    let retries = cx.strategy.uses(Extension::Retries) && cx.inert.wanteds_rewrite();
    let searches = cx.strategy.uses(Extension::Instances) && !cx.quantified.is_empty();
    (retries || searches)
        && driver.once_for_these_fills(|driver| {
            if retries {
                retries::with_givens_only(driver);
            }
            if searches && driver.is_stuck() {
                instances::search_all(driver);
            }
        })
}
