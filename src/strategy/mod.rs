//! Strategies: the data that drives the one solver.

#[cfg(feature = "cli")]
mod answer;
mod builder;
mod file;
mod relation;
mod switches;
mod termination;

#[cfg(feature = "cli")]
pub(crate) use answer::Answer;
pub use builder::StrategyBuilder;
pub(crate) use relation::FlavourSet;
pub use relation::{Relation, Violation};
pub(crate) use switches::Switches;
pub use switches::{Criterion, Extension, Habit, KickOut};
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
    /// Is it one of the named models of a compiler?
    pub(crate) is_model: bool,
}

impl Strategy {
    pub(crate) const NAMES: [&str; 9] = [
        "naive",
        "solution1",
        "solution2",
        "solution3",
        "no-derived-rewrite",
        "wanted-rewrite",
        "ghc-9.0",
        "ghc-9.6",
        "ghc-9.10",
    ];

    pub(crate) fn from_edges(name: &str, edges: impl IntoIterator<Item = Edge>) -> Self {
        Strategy {
            name: name.to_owned(),
            relation: Relation::new(edges),
            copies: Vec::new(),
            forbidden: FlavourSet::empty(),
            deriveds_as_wanteds: false,
            unwrap_in_rewriter: false,
            switches: Switches::default(),
            is_model: false,
        }
    }

    /// One of `naive`, `solution1`, `solution2`, `solution3`, `no-derived-rewrite` and
    /// `wanted-rewrite`, or of the models `ghc-9.0`, `ghc-9.6` and `ghc-9.10`.
    pub fn named(name: &str) -> Option<Self> {
        let naive = FlavourRole::ALL.map(|to| (GN, to)).into_iter();
        let naive = naive.chain([(GR, GR), (GR, DR), (GR, WR), (DN, DN), (DN, DR), (DR, DR)]);
        let keeping = |keep: fn(&Edge) -> bool| Self::from_edges(name, naive.clone().filter(keep));
        let model =
            |text| Self::parse(&format!("{name}.toml"), text).ok().map(|file| Strategy { is_model: true, ..file });
        Some(match name {
            "ghc-9.0" => model(include_str!("models/ghc-9.0.toml"))?,
            "ghc-9.6" => model(include_str!("models/ghc-9.6.toml"))?,
            "ghc-9.10" => model(include_str!("models/ghc-9.10.toml"))?,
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

    /// Every named strategy but the models.
    pub fn all() -> Vec<Self> {
        Self::NAMES[..6].iter().copied().filter_map(Self::named).collect()
    }

    /// The models of compilers, oldest first. Under one, a problem is solved when that GHC accepts it.
    pub fn models() -> Vec<Self> {
        Self::NAMES[6..].iter().copied().filter_map(Self::named).collect()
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

    /// Does the solver follow GHC in this?
    #[inline]
    pub fn has(&self, habit: Habit) -> bool {
        self.switches.habits[habit as usize]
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
