//! The census as the command reports it: which relations meet the conditions, and which loop.

use super::{census, loop_under};
use crate::strategy::{Relation, Strategy};
use crate::types::FlavourRole;

type Edge = (FlavourRole, FlavourRole);

pub(crate) struct Entry {
    pub relation: Relation,
    /// The edges of `naive` that it lacks.
    pub without: Vec<Edge>,
    /// A problem file that was run and diverged.
    pub witness: Option<String>,
}

impl Entry {
    pub fn meets_conditions(&self) -> bool {
        self.relation.violations().is_empty()
    }
}

pub(crate) struct Census(pub Vec<Entry>);

impl Census {
    pub fn take() -> Self {
        let naive = Strategy::named("naive").expect("a named strategy");
        let entry = |(strategy, witness): (Strategy, _)| {
            let without = naive.relation.edges().filter(|&(by, to)| !strategy.relation.can_rewrite(by, to)).collect();
            Entry { without, witness, relation: strategy.relation }
        };
        Census(census(loop_under).into_iter().map(entry).collect())
    }

    pub fn count(&self, test: impl Fn(&Entry) -> bool) -> usize {
        self.0.iter().filter(|entry| test(entry)).count()
    }

    /// Those that meet both conditions and are part of no other that does.
    pub fn maximal(&self) -> Vec<&Entry> {
        let safe: Vec<&Entry> = self.0.iter().filter(|entry| entry.meets_conditions()).collect();
        let contains = |larger: &Entry, entry: &Entry| {
            larger.without.len() < entry.without.len() && larger.without.iter().all(|edge| entry.without.contains(edge))
        };
        safe.iter().copied().filter(|entry| !safe.iter().any(|other| contains(other, entry))).collect()
    }

    /// Rows of: which conditions hold, how many relations that is, and how many of them loop.
    pub fn table(&self) -> Vec<Vec<String>> {
        let mut rows = vec![["condition 1", "condition 2", "relations", "looping"].map(String::from).to_vec()];
        for holds in [[true, true], [true, false], [false, true], [false, false]] {
            let within = |entry: &Entry| [entry.relation.is_comparable(), entry.relation.is_transitive()] == holds;
            let counts = [self.count(within), self.count(|entry| within(entry) && entry.witness.is_some())];
            let words = holds.map(|holds| if holds { "holds" } else { "fails" }.to_owned());
            rows.push(words.into_iter().chain(counts.map(|count| count.to_string())).collect());
        }
        rows
    }
}

/// `D/N → D/R, G/R → W/R`.
pub(crate) fn spell(edges: &[Edge]) -> String {
    edges.iter().map(|(by, target)| format!("{by} → {target}")).collect::<Vec<_>>().join(", ")
}
