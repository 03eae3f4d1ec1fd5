//! Random coercions, well formed or not: what the checker accepts must be true in every model.

use super::model::Truth;
use super::pool::{Fact, Pool, map};
use super::puzzle::Puzzle;
use super::search::{endless_variable, models};
use super::ty::{Ty, UNKNOWN, Values, intern};
use super::verdicts::{SETTINGS, givens};
use super::{Features, for_all};
use crate::{EqRel, Inference, Problem, Role, solve};
use std::collections::BTreeMap;

/// How many coercions are tried for each puzzle.
const ROUNDS: usize = 200;

/// Adds a line for the fact, after those for its premises, and gives its name.
fn derive(pool: &Pool, fact: &Fact, lines: &mut Vec<String>) -> String {
    let premise = |id| pool.accepted.get(&id).map_or_else(|| "_".to_owned(), |fact| derive(pool, fact, lines));
    let rule = format!("{:?}", map(fact.rule.clone(), |term| pool.show(term), premise)).replace('"', "");
    let ([lhs, rhs], role) = (fact.sides.map(|side| pool.ty(side)), fact.role);
    lines.push(format!("  c{} = {rule} : {lhs} ~ {rhs} ({role})\n", lines.len()));
    format!("c{}", lines.len() - 1)
}

/// How many accepted coercions between different types were found true in some model.
fn search(puzzle: &Puzzle, problem: &Problem) -> Result<u64, String> {
    let setting = &SETTINGS[fastrand::Rng::with_seed(!puzzle.seed).usize(..SETTINGS.len())];
    let solution = solve(problem, &setting.options);
    let mut pool = Pool::new(puzzle, problem, &solution);
    (0..ROUNDS).for_each(|_| pool.grow());

    // A variable is what the checker says that it is. Of another that is filled, nothing is known.
    let defining = pool.facts.iter().filter(|fact| matches!(fact.rule, Inference::Definition(_)));
    let defined = defining.map(|fact| (pool.ty(fact.sides[0]).head, pool.ty(fact.sides[1]).clone()));
    let filled = solution.substitution().map(|(name, _)| (intern(name), Ty::leaf(UNKNOWN)));
    let definitions: Values = filled.chain(defined).collect::<BTreeMap<_, _>>().into_iter().collect();
    if let Some(name) = endless_variable(&definitions) {
        return Err(format!("{setting}, the checker accepts a definition of {name} that no finite type meets"));
    }

    let mut proved = Vec::new();
    for (index, wanted) in puzzle.constraints.iter().enumerate().filter(|(_, constraint)| !constraint.is_given) {
        let own = solution.proofs().filter(|(position, _)| *position == index).map(|(_, proof)| proof.id());
        let candidates: Vec<_> = own.chain(pool.made.iter().copied().skip(index).step_by(5)).collect();
        proved.extend(candidates.into_iter().any(|id| pool.checker.check(id, index).is_ok()).then_some(wanted));
    }

    let (givens, mut confirmed) = (givens(puzzle), 0);
    for mut model in models(puzzle, puzzle.kind_role(setting.kind_role), &definitions, &givens, 8).take(4) {
        let mut count = 0;
        for fact in pool.facts.iter().filter(|fact| fact.role != Role::Phantom && fact.sides[0] != fact.sides[1]) {
            let rel = if fact.role == Role::Nominal { EqRel::Nominal } else { EqRel::Representational };
            match model.equal(rel, fact.sides.map(|side| pool.ty(side))) {
                Truth::No => {
                    let mut lines = Vec::new();
                    derive(&pool, fact, &mut lines);
                    let proof = lines.concat();
                    return Err(format!("{setting}, the checker accepts\n{proof}which is false in the model {model}"));
                }
                truth => count += u64::from(truth == Truth::Yes),
            }
        }
        for wanted in proved.iter().map(|wanted| &wanted.conclusion) {
            if model.equal(wanted.rel, wanted.sides.each_ref()) == Truth::No {
                return Err(format!("{setting}, the checker accepts a proof of {wanted}, false in the model {model}"));
            }
        }
        confirmed = confirmed.max(count);
    }
    Ok(confirmed)
}

fn accepted_coercions_are_true(features: &[Features]) {
    let confirmed = for_all(1000, features, search);
    assert!(confirmed > 5000, "{confirmed}");
}

#[test]
fn with_quantified_givens() {
    accepted_coercions_are_true(&[Features::QUANTIFIED | Features::BARE_FAMILIES]);
}

#[test]
fn with_families_that_match_on_kinds() {
    accepted_coercions_are_true(&[Features::KINDS | Features::INDEXED]);
}

#[test]
fn with_casts_and_flexible_kinds() {
    accepted_coercions_are_true(&[Features::KINDS | Features::FLEXIBLE_KINDS]);
}

#[test]
fn with_closed_families_over_type_and_constraint() {
    accepted_coercions_are_true(&[Features::CLOSED]);
}

#[test]
fn with_forall_conditions_and_literals() {
    // A quantified Wanted would bring Givens that hold only inside it.
    let all = Features::all() - Features::IMPLICATIONS;
    let conditions = Features::CONDITIONAL | Features::ENDLESS;
    accepted_coercions_are_true(&[
        Features::FORALL,
        Features::FORALL | Features::KINDS,
        conditions,
        Features::LITERALS,
        all,
    ]);
}
