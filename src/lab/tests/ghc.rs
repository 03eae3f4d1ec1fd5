//! The differential test: what GHC accepts, `solution3` must solve.

use super::{scaled, setting};
use crate::lab::case::{Case, FUEL};
use crate::lab::generate::{Features, batch};
use crate::lab::shrink::minimise;
use crate::report::export;
use crate::{EqRel, Options, Problem, Verdict, solve};
use rayon::prelude::*;
use std::process::Command;

/// Whether GHC compiles each problem. One that it loops on counts as rejected.
fn accepted(problems: &[Problem]) -> Vec<bool> {
    if problems.is_empty() {
        return Vec::new();
    }
    let (folder, module) = (tempfile::tempdir().unwrap(), export::module(problems).unwrap());
    std::fs::write(folder.path().join("Problem.hs"), &module).unwrap();
    let arguments = ["10", "ghc", "-fno-code", "-w", "-freduction-depth=60", "Problem.hs", "+RTS", "-M300m", "-K32m"];
    let output = Command::new("timeout").args(arguments).current_dir(&folder).output().expect("timeout runs");
    assert_ne!(output.status.code(), Some(127), "ghc is not installed");
    if output.status.success() {
        return vec![true; problems.len()];
    }
    let errors = String::from_utf8_lossy(&output.stderr);
    let blame = |line: &str| {
        let number: usize =
            line.strip_prefix("Problem.hs:")?.split([':', ',']).next()?.trim_start_matches('(').parse().ok()?;
        let started = module.lines().take(number).filter(|line| line.starts_with("-- problem")).count();
        Some(started.checked_sub(1).unwrap_or_else(|| panic!("GHC rejects the declarations:\n{module}\n{errors}")))
    };
    assert!(!errors.contains("parse error") && !errors.contains("Not in scope"), "{module}\n{errors}");
    let blamed: Vec<usize> = errors.lines().filter_map(blame).collect();
    if blamed.is_empty() {
        return if problems.len() == 1 {
            vec![false]
        } else {
            problems.chunks(problems.len().div_ceil(2)).flat_map(accepted).collect()
        };
    }
    // One error can hide others, so the rest are compiled again.
    let rest: Vec<Problem> = (0..problems.len()).filter(|i| !blamed.contains(i)).map(|i| problems[i].clone()).collect();
    let mut rest = accepted(&rest).into_iter();
    (0..problems.len()).map(|i| !blamed.contains(&i) && rest.next().unwrap()).collect()
}

fn verdict(problem: &Problem) -> Verdict {
    solve(problem, &Options::default().kind_role(EqRel::Nominal).fuel(10 * FUEL)).verdict()
}

/// GHC only warns of Givens that contradict each other.
fn gives_up(problem: &Problem) -> bool {
    !matches!(verdict(problem), Verdict::Solved | Verdict::Inaccessible)
}

#[test]
#[ignore = "needs ghc"]
fn solution3_solves_what_ghc_accepts() {
    let seed = setting("ROLESOLVE_SEED").unwrap_or(2026);
    let compare = |index: u64| {
        let batch = batch(
            seed,
            index,
            Features { families: !index.is_multiple_of(3), kinds: index.is_multiple_of(4), beyond_haskell: false },
        );
        let (cases, problems): (Vec<usize>, Vec<Problem>) =
            batch.parse().into_iter().enumerate().filter(|(_, p)| verdict(p) != Verdict::Inaccessible).unzip();
        let outcomes = accepted(&problems);
        let missed =
            (0..problems.len()).filter(|&i| outcomes[i] && gives_up(&problems[i])).map(|i| batch.case(cases[i]));
        (problems.len(), outcomes.iter().filter(|&&accepted| accepted).count(), missed.collect::<Vec<Case>>())
    };
    let results: Vec<_> = (0..scaled(48)).into_par_iter().map(compare).collect();
    let (tried, accepted_count) =
        results.iter().fold((0, 0), |(tried, accepted), result| (tried + result.0, accepted + result.1));
    let missed: Vec<Case> = results.into_iter().flat_map(|result| result.2).collect();
    println!("seed {seed}: GHC accepts {accepted_count} of {tried}; solution3 misses {}", missed.len());
    let disagrees =
        |case: &Case| case.problem().is_some_and(|p| gives_up(&p) && export::check(&p).is_ok() && accepted(&[p])[0]);
    let shrunk: Vec<String> =
        missed.into_par_iter().take(8).map(|case| minimise(case, disagrees).to_string()).collect();
    assert!(shrunk.is_empty(), "GHC accepts these, which are not solved:\n\n{}", shrunk.join("\n"));
    assert!(accepted_count > tried / 4 && accepted_count < tried);
}

#[test]
#[ignore = "needs ghc"]
fn nominal_kind_equalities_are_ghcs() {
    for text in [include_str!("../../../tests/data/cases/kinds.eq"), include_str!("../../../examples/kind-role.eq")] {
        let problems = crate::parse("kinds", text).unwrap();
        let solved: Vec<bool> = problems.iter().map(|problem| verdict(problem) == Verdict::Solved).collect();
        assert_eq!(accepted(&problems), solved);
    }
}

#[test]
#[ignore = "needs ghc"]
fn every_form_of_declaration_exports() {
    let mut problems = crate::parse("edges", include_str!("../../../tests/data/cases/edges.eq")).unwrap();
    let names = ["kind-indexed-family", "promoted-list", "literals", "newtype-instance", "late-injective-given"];
    problems.retain(|problem| names.contains(&problem.name()));
    assert_eq!(accepted(&problems), [true; 5]);
}

#[test]
#[ignore = "needs ghc"]
fn export_keeps_the_meaning_of_the_corpus() {
    for (text, expected) in [
        (include_str!("../../../tests/data/corpus/ghc-accepts.eq"), true),
        (include_str!("../../../tests/data/corpus/false.eq"), false),
    ] {
        let sample: Vec<Problem> = crate::parse("corpus", text).unwrap().into_iter().step_by(10).collect();
        let wrong: Vec<&Problem> = sample
            .iter()
            .zip(accepted(&sample))
            .filter(|(_, accepted)| *accepted != expected)
            .map(|(p, _)| p)
            .collect();
        assert!(wrong.is_empty(), "{wrong:?}");
    }
}
