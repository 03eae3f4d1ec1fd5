//! Whether rewriting ends for every inert set, and a problem that shows it where it does not.
//!
//! Rewriting at `f` ends exactly when "cannot rewrite" has no cycle among the flavours that rewrite
//! `f`. `proofs/Exact.v` proves both directions.

use super::{Habit, KickOut, Relation, Strategy};
use crate::types::{Flavour, FlavourRole};
use petgraph::algo::astar;
use petgraph::graphmap::DiGraphMap;

/// Flavours that all rewrite `target`, each of which the next cannot rewrite, nor the first the last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ring {
    /// Where rewriting does not end.
    pub target: FlavourRole,
    /// One flavour is a ring if it cannot rewrite itself.
    pub flavours: Vec<FlavourRole>,
}

impl Relation {
    /// Does rewriting end, at every flavour and for every inert set? The answer is exact.
    pub fn terminates(&self) -> bool {
        FlavourRole::ALL.into_iter().all(|target| self.rings_at(target).is_empty())
    }

    /// For each flavour and each of its rewriters, a shortest ring that starts there. Shortest first.
    pub fn rings(&self) -> Vec<Ring> {
        let mut rings: Vec<Ring> = FlavourRole::ALL.into_iter().flat_map(|target| self.rings_at(target)).collect();
        rings.sort_by_key(|ring| ring.flavours.len());
        rings
    }

    fn rings_at(&self, target: FlavourRole) -> Vec<Ring> {
        let rewriters = || FlavourRole::ALL.into_iter().filter(move |&by| self.can_rewrite(by, target));
        let pairs = rewriters().flat_map(|rule| rewriters().map(move |next| (rule, next)));
        let graph = DiGraphMap::<_, ()>::from_edges(pairs.filter(|&(rule, next)| !self.can_rewrite(next, rule)));
        let ring = |first| astar(&graph, first, |last| graph.contains_edge(last, first), |_| 1, |_| 0);
        graph.nodes().filter_map(ring).map(|(_, flavours)| Ring { target, flavours }).collect()
    }
}

impl Strategy {
    /// Can an equality of this flavour become inert?
    fn holds(&self, flavour: FlavourRole) -> bool {
        !(self.forbidden.has(flavour) || self.deriveds_as_wanteds && flavour.flavour == Flavour::Derived)
    }

    /// The rings of flavours that the strategy does not drop, each with the flavour of a work item
    /// that reaches its target: that itself, or the representational one at a nominal argument.
    pub(crate) fn rings(&self) -> Vec<(Ring, FlavourRole)> {
        let held = Relation::new(self.relation.edges().filter(|&(by, _)| self.holds(by)));
        let item = |target| {
            FlavourRole::ALL.into_iter().find(|&item| self.holds(item) && (item == target || item.nominal() == target))
        };
        held.rings().into_iter().filter_map(|ring| item(ring.target).map(|item| (ring, item))).collect()
    }

    /// Does its kick-out keep the invariant that the termination theorem assumes? GHC's criteria keep one of
    /// their own, which is not proved here.
    pub(crate) fn is_covered(&self) -> bool {
        self.kick_out() != KickOut::Ghc
            && ![Habit::LazyRewriting, Habit::NoFlattening, Habit::RewrittenRoles].iter().any(|&habit| self.has(habit))
    }

    /// Is rewriting proved to end, for every inert set of the flavours that the strategy does not drop? The
    /// answer is exact, except that nothing is proved of [`KickOut::Ghc`].
    ///
    /// It is about variables. A family can reduce for ever under any strategy, and so can a newtype
    /// under one that unwraps in the rewriter.
    pub fn terminates(&self) -> bool {
        self.is_covered() && self.rings().is_empty()
    }
}

impl Ring {
    /// The inert set `a1 ~ [a2], …, an ~ [a1]`, and a work item that runs into it.
    pub(crate) fn problem(&self, item: FlavourRole) -> String {
        // A rule that mentions its own left side would not be inert, so a ring of one goes round twice.
        let flavours = self.flavours.repeat(if self.flavours.len() == 1 { 2 } else { 1 });
        let rule = |(index, flavour): (usize, &FlavourRole)| {
            format!("[{flavour}] a{} ~ [a{}]\n", index + 1, (index + 1) % flavours.len() + 1)
        };
        let lhs = if item == self.target { "a1" } else { "f a1" };
        format!("{}[{item}] {lhs} ~ Int\n", flavours.iter().enumerate().map(rule).collect::<String>())
    }
}
