//! Strategies: the data that drives the one solver.

mod builder;
mod file;
mod relation;
mod switches;
mod termination;

pub use builder::StrategyBuilder;
pub(crate) use relation::FlavourSet;
pub use relation::{Relation, Violation};
pub(crate) use switches::Switches;
pub use switches::{Criterion, Extension, KickOut};
pub use termination::Ring;

use crate::types::{Flavour, FlavourRole};

const GN: FlavourRole = FlavourRole::GN;
const GR: FlavourRole = FlavourRole::GR;
const DN: FlavourRole = FlavourRole::DN;
const DR: FlavourRole = FlavourRole::DR;
const WN: FlavourRole = FlavourRole::WN;
const WR: FlavourRole = FlavourRole::WR;

type Edge = (FlavourRole, FlavourRole);

/// A can-rewrite relation, with the rules for copying and dropping equalities that go with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub(crate) name: String,
    pub(crate) relation: Relation,
    /// An equality of the first flavour that becomes inert is copied to the second.
    pub(crate) copies: Vec<Edge>,
    /// Equalities of these flavours are dropped.
    pub(crate) forbidden: FlavourSet,
    /// Every Derived becomes a Wanted whose evidence nobody needs, and Wanteds have no shadows.
    pub(crate) deriveds_as_wanteds: bool,
    /// The rewriter unwraps newtypes everywhere, instead of the canonicaliser at the head.
    pub(crate) unwrap_in_rewriter: bool,
    pub(crate) switches: Switches,
}

impl Strategy {
    pub(crate) const NAMES: [&str; 6] =
        ["naive", "solution1", "solution2", "solution3", "no-derived-rewrite", "wanted-rewrite"];

    pub(crate) fn from_edges(name: &str, edges: impl IntoIterator<Item = Edge>) -> Self {
        Strategy {
            name: name.to_owned(),
            relation: Relation::new(edges),
            copies: Vec::new(),
            forbidden: FlavourSet::empty(),
            deriveds_as_wanteds: false,
            unwrap_in_rewriter: false,
            switches: Switches::default(),
        }
    }

    /// One of `naive`, `solution1`, `solution2`, `solution3`, `no-derived-rewrite` and
    /// `wanted-rewrite`.
    pub fn named(name: &str) -> Option<Self> {
        let naive = FlavourRole::ALL.map(|to| (GN, to)).into_iter();
        let naive = naive.chain([(GR, GR), (GR, DR), (GR, WR), (DN, DN), (DN, DR), (DR, DR)]);
        let keeping = |keep: fn(&Edge) -> bool| Self::from_edges(name, naive.clone().filter(keep));
        Some(match name {
            "naive" => keeping(|_| true),
            "solution1" => {
                Strategy { copies: vec![(GN, GR), (DN, DR), (WN, WR)], ..keeping(|(by, to)| by.rel == to.rel) }
            }
            "solution2" => Strategy { forbidden: FlavourSet::of([DR]), ..keeping(|&(_, to)| to != DR) },
            "solution3" => Strategy { copies: vec![(DN, DR)], ..keeping(|&edge| edge != (DN, DR)) },
            "no-derived-rewrite" => keeping(|(by, _)| by.is_given()),
            "wanted-rewrite" => {
                let edges = naive.filter(|(_, to)| to.flavour != Flavour::Derived).chain([(WN, WN), (WR, WR)]);
                Strategy { deriveds_as_wanteds: true, ..Self::from_edges(name, edges) }
            }
            _ => return None,
        })
    }

    /// Every named strategy.
    pub fn all() -> Vec<Self> {
        Self::NAMES.into_iter().filter_map(Self::named).collect()
    }

    /// The name that `expect … under` refers to.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Which flavours may rewrite which.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// Does the solver go beyond GHC in this way?
    #[inline]
    pub fn uses(&self, extension: Extension) -> bool {
        self.switches.extensions[extension as usize]
    }

    /// Which inert equalities a new rule sends back to the work list.
    #[inline]
    pub fn kick_out(&self) -> KickOut {
        self.switches.kick_out
    }

    /// Does it kick out as GHC does, with this criterion on?
    pub fn applies(&self, criterion: Criterion) -> bool {
        self.kick_out() == KickOut::Ghc && self.switches.criteria[criterion as usize]
    }
}

impl Default for Strategy {
    /// `solution3`.
    fn default() -> Self {
        Self::named("solution3").expect("a named strategy")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_naive_fails_a_condition() {
        for strategy in Strategy::all() {
            let expected: &[Violation] = match strategy.name() {
                "naive" => &[Violation::Incomparable { first: GR, second: DN, target: DR }],
                _ => &[],
            };
            assert_eq!(strategy.relation.violations(), expected, "{}", strategy.name);
        }
    }

    #[test]
    fn edge_counts() {
        let counts: Vec<usize> = Strategy::all().iter().map(|s| s.relation.edges().count()).collect();
        assert_eq!(counts, [12, 8, 8, 11, 9, 8]);
    }

    #[test]
    fn a_missing_shortcut_is_named() {
        let relation = Relation::new([(GN, GN), (GN, GR), (GR, GR), (GR, WR)]);
        assert!(relation.is_comparable());
        assert_eq!(relation.violations(), [Violation::Intransitive { from: GN, via: GR, to: WR }]);
    }
}
