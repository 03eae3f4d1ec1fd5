//! The table of repeated goals. GHC has none, and so overflows where a goal comes back.

use crate::solver::canonical::{Continue, Flow, Goal, Rules};
use crate::solver::constraint::{Blocked, Id, Marks, Origin, Sides, Status};
use crate::solver::derivation::Derivation;
use crate::strategy::Extension;
use crate::types::Equality;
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

#[derive(Clone, Debug, Default)]
pub(super) struct GoalTable {
    /// The nodes on the way to the current one, each with how many goals were waiting beside it.
    path: Vec<(Node, usize)>,
    current: Node,
    /// For each node, whether some goal under it is still to do.
    is_open: Vec<bool>,
    visits: FxHashMap<(Equality, Action), Visit>,
    /// The first constraint that this work item made.
    first: Option<Id>,
    /// The goals of earlier work items that were proved outright.
    proved: IndexMap<(Equality, Action), Id, FxBuildHasher>,
    marks: Vec<usize>,
}

impl GoalTable {
    /// Starts at the root of a new search.
    pub fn begin(&mut self, first: Id) {
        self.path.clear();
        self.is_open.clear();
        self.first = Some(first);
        // Clearing costs a table's capacity, which one large item would leave high.
        if !self.visits.is_empty() {
            self.visits = FxHashMap::default();
        }
        self.enter(0);
    }

    /// Starts on a subgoal, with this many others still `waiting`.
    pub fn enter(&mut self, waiting: usize) {
        while let Some((done, _)) = self.path.pop_if(|&mut (_, beside)| beside > waiting) {
            self.is_open[done.0 as usize] = false;
        }
        self.current = Node(self.is_open.len() as u32);
        self.is_open.push(true);
        self.path.push((self.current, waiting));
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

impl Rules<'_, '_> {
    pub(super) fn met_before(&mut self, goal: Goal, action: Action) -> Option<Earlier> {
        let equality = self.equality(goal);
        self.cx.strategy.uses(Extension::Repeats).then(|| self.cx.extensions.table.visit(goal.id, equality, action))?
    }

    /// A goal that comes back is not unwrapped again. The repeat is no proof, since coercions are
    /// finite:
    ///
    /// ```text
    /// newtype X = X (Int -> X)
    /// newtype Y = Y (Int -> Y)
    /// [W/R] X ~ Y                 -- stuck
    /// ```
    pub(super) fn stop_at_repeat(&mut self, goal: Goal) -> Flow {
        let endless = match self.met_before(goal, Action::Unwrap) {
            None => return Continue(goal),
            Some(Earlier::Finished(earlier)) => return self.share(goal, earlier),
            Some(Earlier::Ancestor(_)) => Sides::BOTH,
            Some(Earlier::HeadLoop(earlier)) => {
                let derivation = &*self.cx.derivation;
                let next = derivation.ancestry(goal.id).find(|&step| derivation[step].parent() == Some(earlier));
                match next.map(|step| derivation[step].origin()) {
                    Some(Origin::Unwrapped(sides)) => sides,
                    _ => Sides::BOTH,
                }
            }
        };
        Continue(Goal { endless: goal.endless.with(endless), ..goal.blocked_by(Blocked::Repeat) })
    }

    /// One repeat is let through, so that a cycle is noticed at its newtype if it has one.
    pub(super) fn is_split_again(&mut self, goal: Goal) -> Flow<bool> {
        match self.met_before(goal, Action::Decompose) {
            Some(Earlier::Finished(earlier)) => self.share(goal, earlier),
            earlier => Continue(matches!(earlier, Some(Earlier::Ancestor(2..)))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::types::{FlavourRole, Ty};

    #[test]
    fn a_repeat_is_told_from_a_finished_sibling() {
        let (mut table, flavour) = (GoalTable::default(), FlavourRole::WR);
        let [root, leaf] = [Ty::FUN, Ty::ARROW].map(|rhs| Equality { flavour, lhs: Ty::TYPE, rhs });
        table.begin(Id(1));
        assert_eq!(table.visit(Id(0), root, Action::Unwrap), None);
        table.enter(1);
        assert_eq!(table.visit(Id(1), leaf, Action::Unwrap), None);
        assert_eq!(table.visit(Id(3), leaf, Action::Unwrap), Some(Earlier::HeadLoop(Id(1))));
        table.enter(0);
        assert_eq!(table.visit(Id(2), leaf, Action::Unwrap), Some(Earlier::Finished(Id(3))));
        assert_eq!(table.visit(Id(4), root, Action::Unwrap), Some(Earlier::Ancestor(1)));
    }
}
