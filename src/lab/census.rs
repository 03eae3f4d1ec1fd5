//! Every sub-relation of `naive`, and the search for an inert set that loops under one.
//!
//! Loops are searched for without regard to the conditions, so the census can test them.

use super::case::verdict;
use crate::strategy::{Relation, Strategy};
use crate::types::{FlavourRole, Problem, Role, Verdict};
use rayon::prelude::*;
use std::sync::LazyLock;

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
    rings.into_iter().map(|(rules, item)| Ring::new(&rules, item)).collect()
}

/// The text of a problem that diverges under the strategy, from among the rings of up to three rules
/// that `naive` could use. Each is run, whatever the conditions say.
pub fn loop_under(strategy: &Strategy) -> Option<String> {
    static RINGS: LazyLock<Vec<Ring>> = LazyLock::new(|| rings(&naive()));
    let mut inert = RINGS.iter().filter(|ring| ring.is_inert(&strategy.relation));
    inert.find(|ring| verdict(&ring.problem, strategy) == Verdict::Diverges).map(|ring| ring.text.clone())
}

fn naive() -> Relation {
    Strategy::named("naive").expect("a named strategy").relation
}

/// Each of the 4,096 sub-relations of `naive` as a strategy, with what `classify` makes of it.
///
/// ```
/// let safe = rolesolve::lab::census(|strategy| strategy.relation().violations().is_empty());
/// assert_eq!(safe.iter().filter(|(_, is_safe)| *is_safe).count(), 522);
/// ```
pub fn census<T: Send>(classify: impl Fn(&Strategy) -> T + Sync) -> Vec<(Strategy, T)> {
    let edges: Vec<_> = naive().edges().collect();
    let one = |removed: usize| {
        let kept = edges.iter().enumerate().filter(|(index, _)| removed >> index & 1 == 0);
        let strategy = Strategy::from_edges("census", kept.map(|(_, &edge)| edge));
        let class = classify(&strategy);
        (strategy, class)
    };
    (0..1usize << edges.len()).into_par_iter().map(one).collect()
}
