//! Which rules fired in a traced run, as numbers that serve only to tell them apart.

use crate::solver::{Event, Id, Run, Solution};
use crate::types::Ty;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::mem::discriminant;

pub(super) type Rule = u64;

fn rule(what: impl Hash) -> Rule {
    FxBuildHasher.hash_one(what)
}

fn of_event(run: &Run, event: Event) -> Option<Rule> {
    let flavour = |id: Id| run[id].equality.flavour;
    let shape = |ty: Ty| (run.types.is_var(ty), run.types.is_atom(ty), run.types.is_neutral(ty));
    let case = match event {
        Event::Made(id) => rule((discriminant(&run[id].origin()), flavour(id))),
        Event::Settled(id, status) => {
            let why = status.blocked().as_ref().map(discriminant);
            rule((discriminant(&status), why, flavour(id), status.is_inert().then(|| shape(run[id].equality.lhs))))
        }
        Event::Rewrote { step, at } => rule((step.by.map(flavour), at, shape(step.redex))),
        Event::KickedOut { id, by } => rule((flavour(id), flavour(by), run[id].equality.lhs == run[by].equality.lhs)),
        Event::Judged(id, criterion) => rule((flavour(id), criterion)),
        Event::Filled(_) => 0,
        Event::Entered(nesting, _) => rule(discriminant(&nesting)),
        _ => return None,
    };
    Some(rule((discriminant(&event), case)))
}

/// The rules and verdicts of some runs of one problem, in order. A rule counts as another when it
/// fires in other runs, so problems on which strategies part ways stand out.
pub(super) fn fired(solutions: &[Solution]) -> Vec<Rule> {
    let mut all = Vec::new();
    for (index, solution) in solutions.iter().enumerate() {
        let rules = solution.run.derivation.events().iter().filter_map(|&event| of_event(&solution.run, event));
        all.extend(rules.chain([rule(solution.verdict())]).map(|rule| (rule, index)));
    }
    all.sort_unstable();
    all.dedup();
    let mut rules: Vec<Rule> = all.chunk_by(|a, b| a.0 == b.0).map(rule).collect();
    rules.sort_unstable();
    rules
}
