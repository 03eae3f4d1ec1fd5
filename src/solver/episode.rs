//! One work item's search: its subgoals depth first, with a table that notices repeats.

use super::{Blocked, Depth, Halt, Id, Marks, Solver, Status};
use crate::types::{Equality, Ty, TyCon};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// A goal costs about as much time and memory as this many type nodes.
const FUEL_PER_GOAL: u64 = 6;

/// How a canonicalisation rule ends. `Continue` means that it did not apply, though it may have
/// rewritten the goal.
pub(super) type Flow<T = Id> = ControlFlow<Exit, T>;

pub(super) enum Exit {
    /// Start over with this goal.
    Again(Id),
    /// The goal is settled, or replaced by subgoals.
    Done,
    Halt(Halt),
}

pub(super) fn attempt<T>(result: Result<T, Halt>) -> Flow<T> {
    result.map_or_else(|halt| Flow::Break(Exit::Halt(halt)), Flow::Continue)
}

/// The rules that can lead back to a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Unwrap,
    Decompose,
    FollowLink,
}

/// What happened when an action was last tried on a goal.
#[derive(Clone, Copy, Debug)]
pub(super) enum Earlier {
    /// It is done with, so its evidence can be shared.
    Finished(Id),
    /// It led back here without any decomposition.
    HeadLoop(Id),
    /// The goal is its own subgoal, and was tried this many times.
    Ancestor(u32),
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    id: Id,
    chain: u32,
    count: u32,
}

#[derive(Clone, Copy, Debug)]
enum Frame {
    Enter(Id),
    Leave(u32),
}

/// A goal and its successors, up to the next decomposition.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chain {
    number: u32,
    /// For each side, whether unwrapping it was found to lead nowhere.
    pub endless: [bool; 2],
    /// Why a rule that seemed to fit did not.
    pub blocked: Option<Blocked>,
}

/// The heights at which one newtype was unwrapped.
#[derive(Clone, Debug)]
pub(super) struct Growth {
    /// The side that was first unwrapped, and the other side of its goal.
    pub start: [Ty; 2],
    /// The least normal height so far of that other side and of each argument, once it is needed.
    pub lowest: Vec<u32>,
    pub record: u32,
    pub records_broken: u32,
}

#[derive(Debug, Default)]
pub(super) struct Episode {
    stack: Vec<Frame>,
    /// For each chain, whether some subgoal of it is still to do.
    open: Vec<bool>,
    visits: FxHashMap<(Equality, Action), Visit>,
    /// The goals of earlier work items that were proved outright.
    proved: FxHashMap<(Equality, Action), Id>,
    /// Does this item's proof rest on a Wanted outside it?
    pub borrowed: bool,
    pub chain: Chain,
    pub growth: FxHashMap<TyCon, Growth>,
}

impl Episode {
    /// The subgoals are tried in the order given.
    pub fn push(&mut self, subgoals: &[Id]) {
        self.stack.extend(subgoals.iter().rev().map(|&id| Frame::Enter(id)));
    }

    /// Notes that `action` is tried on goal `id`.
    pub fn visit(&mut self, id: Id, goal: Equality, action: Action) -> Option<Earlier> {
        if let Some(&earlier) = self.proved.get(&(goal, action)) {
            return Some(Earlier::Finished(earlier));
        }
        let chain = self.chain.number;
        let visit = self.visits.entry((goal, action)).or_insert(Visit { id, chain, count: 0 });
        let earlier = match *visit {
            Visit { count: 0, .. } => None,
            last if last.chain == chain => Some(Earlier::HeadLoop(last.id)),
            last if self.open[last.chain as usize] => Some(Earlier::Ancestor(last.count)),
            last => return Some(Earlier::Finished(last.id)),
        };
        *visit = Visit { id, chain, count: visit.count + 1 };
        earlier
    }

    fn start(&mut self, root: Id) {
        self.stack.clear();
        self.stack.push(Frame::Enter(root));
        self.open.clear();
        self.borrowed = false;
        // Clearing costs a table's capacity, which one large episode would leave high.
        if !self.visits.is_empty() {
            (self.visits, self.growth) = Default::default();
        }
    }

    fn next_goal(&mut self) -> Option<Id> {
        loop {
            match self.stack.pop()? {
                Frame::Leave(chain) => self.open[chain as usize] = false,
                Frame::Enter(id) => {
                    self.chain = Chain { number: self.open.len() as u32, ..Chain::default() };
                    self.open.push(true);
                    self.stack.push(Frame::Leave(self.chain.number));
                    return Some(id);
                }
            }
        }
    }
}

impl Solver<'_> {
    pub(super) fn process(&mut self, item: Id) -> Result<(), Halt> {
        // Where rewriting is known to end, rewriting heads on demand gives the same answers for
        // less work. Elsewhere the whole item is rewritten, so that no loop goes unseen.
        let lazy = self.strategy.relation.terminates_at(self[item].equality.flavour);
        let mut depth = if lazy && !self.strategy.unwrap_in_rewriter { Depth::Head } else { Depth::Full };
        if self.strategy.unwrap_in_rewriter {
            self.rewriter.input_height = self.input_height(item);
            self.rewriter.invalidate();
        }
        self.episode.start(item);
        let first = self.constraints.len();
        while let Some(mut goal) = self.episode.next_goal() {
            loop {
                self.types.work += FUEL_PER_GOAL - 1;
                self.spend()?;
                self.stats.steps += 1;
                let Flow::Break(exit) = self.canonicalise(goal, std::mem::replace(&mut depth, Depth::Head));
                match exit {
                    Exit::Again(next) => goal = next,
                    Exit::Done => break,
                    Exit::Halt(halt) => return Err(halt),
                }
            }
        }
        if self[item].equality.flavour.is_wanted() && !self.work.rest.is_empty() {
            self.remember_proofs(first);
        }
        Ok(())
    }

    /// A proof with a gap is not shared: the gap's own subgoal might come to rest on it.
    fn remember_proofs(&mut self, first: usize) {
        let is_closed = |c: &super::Constraint| {
            matches!(c.status, Status::Replaced | Status::Reflexive | Status::Duplicate)
                && !c.marks.contains(Marks::TAINTED)
        };
        let episode = &mut self.episode;
        if !episode.borrowed && self.constraints[first..].iter().all(is_closed) {
            let settled = episode.visits.iter().filter(|(_, visit)| is_closed(&self.constraints[visit.id.index()]));
            episode.proved.extend(settled.map(|(&key, visit)| (key, visit.id)));
        }
    }
}
