//! The can-rewrite relation and its two termination conditions.

use crate::types::FlavourRole;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graphmap::DiGraphMap;
use std::fmt;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct FlavourSet: u8 {
        const _ = 0b11_1111;
    }
}

impl FlavourSet {
    pub fn of(flavours: impl IntoIterator<Item = FlavourRole>) -> Self {
        Self::from_bits_retain(flavours.into_iter().fold(0, |bits, f| bits | 1 << f.index()))
    }

    #[inline]
    pub fn has(self, flavour: FlavourRole) -> bool {
        self.bits() & 1 << flavour.index() != 0
    }

    pub fn members(self) -> impl Iterator<Item = FlavourRole> {
        FlavourRole::ALL.into_iter().filter(move |&f| self.has(f))
    }
}

/// Which flavours may rewrite which.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    targets: [FlavourSet; 6],
    violations: Vec<Violation>,
    /// The flavours whose rewriters are totally ordered, so that rewriting at them ends.
    terminating: FlavourSet,
}

/// A witness that a termination condition fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// Condition 1: both rewrite `target`, but neither rewrites the other.
    #[non_exhaustive]
    Incomparable {
        /// One rewriter.
        first: FlavourRole,
        /// The other; the same as `first` if that cannot rewrite itself.
        second: FlavourRole,
        /// What both rewrite.
        target: FlavourRole,
    },
    /// Condition 2: `from` rewrites `via` and `via` rewrites `to`, but `from` does not rewrite `to`.
    #[non_exhaustive]
    Intransitive {
        /// The start of the path.
        from: FlavourRole,
        /// Its middle.
        via: FlavourRole,
        /// Its end.
        to: FlavourRole,
    },
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Violation::Incomparable { first, second, target } if first == second => {
                write!(f, "{first} rewrites {target}, but not itself")
            }
            Violation::Incomparable { first, second, target } => {
                write!(f, "{first} and {second} both rewrite {target}, but neither rewrites the other")
            }
            Violation::Intransitive { from, via, to } => {
                write!(f, "{from} rewrites {via} and {via} rewrites {to}, but {from} does not rewrite {to}")
            }
        }
    }
}

impl Relation {
    pub(crate) fn new(edges: impl IntoIterator<Item = (FlavourRole, FlavourRole)>) -> Self {
        let mut edges: Vec<_> = edges.into_iter().collect();
        edges.sort_unstable();
        let graph: DiGraphMap<FlavourRole, ()> = DiGraphMap::from_edges(&edges);
        let set = |node, direction| FlavourSet::of(graph.neighbors_directed(node, direction));
        let mut violations = Vec::new();
        for target in FlavourRole::ALL {
            for first in set(target, Incoming).members() {
                let rivals = set(target, Incoming) - set(first, Incoming) - set(first, Outgoing);
                let rivals = rivals.members().filter(|&second| first <= second);
                violations.extend(rivals.map(|second| Violation::Incomparable { first, second, target }));
            }
        }
        for (from, via, ()) in graph.all_edges() {
            let unreached = set(via, Outgoing) - set(from, Outgoing);
            violations.extend(unreached.members().map(|to| Violation::Intransitive { from, via, to }));
        }
        let ordered = |flavour: FlavourRole| {
            violations.iter().all(|violation| match *violation {
                Violation::Incomparable { target, .. } => target != flavour,
                Violation::Intransitive { from, via, to } => {
                    !set(flavour, Incoming).contains(FlavourSet::of([from, via, to]))
                }
            })
        };
        let terminating = FlavourRole::ALL.into_iter().filter(|&f| ordered(f) && ordered(f.nominal()));
        Relation {
            targets: FlavourRole::ALL.map(|from| set(from, Outgoing)),
            terminating: FlavourSet::of(terminating),
            violations,
        }
    }

    /// May an equality of flavour `by` rewrite one of flavour `target`?
    #[inline]
    pub fn can_rewrite(&self, by: FlavourRole, target: FlavourRole) -> bool {
        self.targets(by).has(target)
    }

    /// Every pair `(by, target)`, in a fixed order.
    pub fn edges(&self) -> impl Iterator<Item = (FlavourRole, FlavourRole)> {
        FlavourRole::ALL.into_iter().flat_map(|by| self.targets(by).members().map(move |to| (by, to)))
    }

    /// Empty exactly when both termination conditions hold.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Condition 1: of any two flavours that rewrite a third, one rewrites the other.
    pub fn is_comparable(&self) -> bool {
        !self.violations.iter().any(|v| matches!(v, Violation::Incomparable { .. }))
    }

    /// Condition 2.
    pub fn is_transitive(&self) -> bool {
        !self.violations.iter().any(|v| matches!(v, Violation::Intransitive { .. }))
    }

    #[inline]
    pub(crate) fn targets(&self, by: FlavourRole) -> FlavourSet {
        self.targets[by.index()]
    }

    pub(crate) fn terminates_at(&self, flavour: FlavourRole) -> bool {
        self.terminating.has(flavour)
    }
}
