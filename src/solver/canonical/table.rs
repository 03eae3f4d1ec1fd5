//! One work item's goals, depth first, with a table that notices when one comes back.

use crate::solver::constraint::{Id, Marks, Status};
use crate::solver::derivation::Derivation;
use crate::types::{Equality, Ty, TyCon};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The rules that can lead back to a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Unwrap,
    Decompose,
    FollowLink,
}

/// What happened when an action was last tried on a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Earlier {
    /// It is done with, so its evidence can be shared.
    Finished(Id),
    /// It led back here without any decomposition.
    HeadLoop(Id),
    /// The goal is its own subgoal, and was tried this many times.
    Ancestor(u32),
}

/// A node of the search tree: a goal and its successors, up to the next decomposition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Node(u32);

#[derive(Clone, Copy, Debug)]
struct Visit {
    id: Id,
    node: Node,
    count: u32,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Enter(Id),
    Leave(Node),
}

/// The heights at which one newtype was unwrapped.
#[derive(Clone, Debug)]
pub(super) struct Growth {
    /// The side that was first unwrapped, and the other side of its goal.
    pub start: [Ty; 2],
    /// The least normal height so far of that other side and of each argument, once it is needed.
    pub lowest: Option<Vec<u32>>,
    pub record: u32,
    pub records_broken: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct GoalTable {
    tasks: Vec<Task>,
    current: Node,
    /// For each node, whether some goal under it is still to do.
    is_open: Vec<bool>,
    visits: FxHashMap<(Equality, Action), Visit>,
    growth: FxHashMap<TyCon, Growth>,
    /// The first constraint that this work item made.
    first: Option<Id>,
    /// The goals of earlier work items that were proved outright.
    proved: IndexMap<(Equality, Action), Id, FxBuildHasher>,
    marks: Vec<usize>,
}

impl GoalTable {
    /// Starts at the root of a new search.
    pub fn begin(&mut self, first: Id) {
        self.tasks.clear();
        self.is_open.clear();
        self.first = Some(first);
        // Clearing costs a table's capacity, which one large item would leave high.
        if !self.visits.is_empty() {
            (self.visits, self.growth) = Default::default();
        }
        self.enter();
    }

    fn enter(&mut self) {
        self.current = Node(self.is_open.len() as u32);
        self.is_open.push(true);
        self.tasks.push(Task::Leave(self.current));
    }

    /// The subgoals are tried in the order given.
    pub fn push(&mut self, subgoals: &[Id]) {
        self.tasks.extend(subgoals.iter().rev().map(|&id| Task::Enter(id)));
    }

    pub fn next_goal(&mut self) -> Option<Id> {
        loop {
            match self.tasks.pop()? {
                Task::Leave(node) => self.is_open[node.0 as usize] = false,
                Task::Enter(id) => {
                    self.enter();
                    return Some(id);
                }
            }
        }
    }

    /// Notes that `action` is tried on goal `id`.
    pub fn visit(&mut self, id: Id, goal: Equality, action: Action) -> Option<Earlier> {
        if let Some(&earlier) = self.proved.get(&(goal, action)) {
            return Some(Earlier::Finished(earlier));
        }
        let node = self.current;
        let visit = self.visits.entry((goal, action)).or_insert(Visit { id, node, count: 0 });
        let earlier = match *visit {
            Visit { count: 0, .. } => None,
            last if last.node == node => Some(Earlier::HeadLoop(last.id)),
            last if self.is_open[last.node.0 as usize] => Some(Earlier::Ancestor(last.count)),
            last => return Some(Earlier::Finished(last.id)),
        };
        *visit = Visit { id, node, count: visit.count + 1 };
        earlier
    }

    pub fn take_growth(&mut self, newtype: TyCon) -> Option<Growth> {
        self.growth.remove(&newtype)
    }

    pub fn put_growth(&mut self, newtype: TyCon, growth: Growth) {
        self.growth.insert(newtype, growth);
    }

    /// A proof with a gap is not shared: the gap's own subgoal might come to rest on it.
    pub fn remember_proofs(&mut self, derivation: &Derivation) {
        let is_closed = |id: Id| {
            matches!(derivation[id].status, Status::Replaced | Status::Reflexive | Status::Duplicate)
                && !derivation[id].marks.intersects(Marks::REWRITTEN_BY_WANTED | Marks::BORROWED)
        };
        if self.first.is_some_and(|first| derivation.in_scope(first).all(is_closed)) {
            let closed = self.visits.iter().filter(|(_, visit)| is_closed(visit.id));
            self.proved.extend(closed.map(|(&key, visit)| (key, visit.id)));
        }
    }

    pub fn mark(&mut self) {
        self.marks.push(self.proved.len());
    }

    pub fn roll_back(&mut self) {
        self.proved.truncate(self.marks.pop().expect("a scope is open"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::types::FlavourRole;

    #[test]
    fn a_repeat_is_told_from_a_finished_sibling() {
        let (mut table, flavour) = (GoalTable::default(), FlavourRole::WR);
        let [root, leaf] = [Ty::FUN, Ty::ARROW].map(|rhs| Equality { flavour, lhs: Ty::TYPE, rhs });
        table.begin(Id(1));
        assert_eq!(table.visit(Id(0), root, Action::Unwrap), None);
        table.push(&[Id(1), Id(2)]);
        assert_eq!(table.next_goal(), Some(Id(1)));
        assert_eq!(table.visit(Id(1), leaf, Action::Unwrap), None);
        assert_eq!(table.visit(Id(3), leaf, Action::Unwrap), Some(Earlier::HeadLoop(Id(1))));
        assert_eq!(table.next_goal(), Some(Id(2)));
        assert_eq!(table.visit(Id(2), leaf, Action::Unwrap), Some(Earlier::Finished(Id(3))));
        assert_eq!(table.visit(Id(4), root, Action::Unwrap), Some(Earlier::Ancestor(1)));
    }
}
