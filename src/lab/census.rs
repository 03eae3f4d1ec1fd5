//! Every sub-relation of `naive`: does it meet the conditions, and can an inert set loop under it?
//!
//! Loops are searched for without regard to the conditions, so the census can test them.

use super::case::verdict;
use crate::strategy::{Relation, Strategy};
use crate::types::{FlavourRole, Problem, Role, Verdict};
use rayon::prelude::*;

type Edge = (FlavourRole, FlavourRole);

/// The longest ring of rules that is tried.
const LONGEST: usize = 3;
const VARIABLES: [&str; LONGEST] = ["a", "b", "c"];

/// A ring of rules, each with the next one's variable in a position of some role, and a work item.
struct Ring {
    rules: Vec<(FlavourRole, Role)>,
    item: FlavourRole,
    text: String,
    problem: Problem,
}

impl Ring {
    fn new(rules: &[(FlavourRole, Role)], item: FlavourRole) -> Self {
        let mut text = String::new();
        text.extend(
            rules.iter().any(|&(_, role)| role == Role::Nominal).then_some("data Set a\ntype role Set nominal\n"),
        );
        for (i, (flavour, role)) in rules.iter().enumerate() {
            let next = VARIABLES[(i + 1) % rules.len()];
            let rhs = if *role == Role::Nominal { format!("Set {next}") } else { format!("[{next}]") };
            text += &format!("[{flavour}] {} ~ {rhs}\n", VARIABLES[i]);
        }
        text += &format!("[{item}] a ~ Int\n");
        let problem = crate::parse("ring", &text).expect("a ring is well formed").remove(0);
        Ring { rules: rules.to_vec(), item, text, problem }
    }

    /// Can no rule rewrite another, while the first can rewrite the work item?
    fn is_inert(&self, relation: &Relation) -> bool {
        let mut pairs = self.rules.iter().zip(self.rules.iter().cycle().skip(1));
        relation.can_rewrite(self.rules[0].0, self.item)
            && pairs.all(|(&(flavour, role), &(next, _))| {
                flavour.at(role).is_some_and(|at| !relation.can_rewrite(next, at))
            })
    }
}

fn rings(naive: &Relation) -> Vec<Ring> {
    let rewriters = FlavourRole::ALL.into_iter().filter(|&flavour| !naive.targets(flavour).is_empty());
    let roles = |flavour: FlavourRole| {
        [(flavour, Role::Representational), (flavour, Role::Nominal)]
            .into_iter()
            .take(2 - usize::from(flavour.is_nominal()))
    };
    let choices: Vec<(FlavourRole, Role)> = rewriters.flat_map(roles).collect();
    let (mut sequences, mut rings) = (vec![Vec::new()], Vec::new());
    for _ in 0..LONGEST {
        sequences = sequences
            .iter()
            .flat_map(|rules| choices.iter().map(move |&rule| [&rules[..], &[rule]].concat()))
            .collect();
        for rules in sequences.iter().filter(|rules| rules.len() > 1) {
            rings.extend(naive.targets(rules[0].0).members().map(|item| (rules.clone(), item)));
        }
    }
    rings.into_par_iter().map(|(rules, item)| Ring::new(&rules, item)).collect()
}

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
        let naive = Strategy::named("naive").expect("a named strategy").relation;
        let (edges, rings): (Vec<Edge>, _) = (naive.edges().collect(), rings(&naive));
        let classify = |removed: usize| {
            let part = |lacks: bool| {
                (0..)
                    .zip(&edges)
                    .filter(move |(i, _)| (removed >> i & 1 == 1) == lacks)
                    .map(|(_, &edge): (usize, _)| edge)
            };
            let strategy = Strategy::from_edges("census", part(false));
            let mut inert = rings.iter().filter(|ring| ring.is_inert(&strategy.relation));
            let witness =
                inert.find(|ring| verdict(&ring.problem, &strategy) == Verdict::Diverges).map(|ring| ring.text.clone());
            Entry { without: part(true).collect(), witness, relation: strategy.relation }
        };
        Census((0..1usize << edges.len()).into_par_iter().map(classify).collect())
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
