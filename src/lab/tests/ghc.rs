//! The differential test: `solution3` solves what GHC accepts, and GHC accepts what it solves,
//! unless GHC overflows or the problem needs something that GHC is known not to do.

use super::compiler::ghc;
use super::{scaled, setting};
use crate::lab::case::{Case, FUEL};
use crate::lab::generate::{Features, batch};
use crate::lab::shrink::minimise;
use crate::report::export;
use crate::solver::{Blocked, Marks, Origin, Status};
use crate::strategy::Answer;
use crate::types::{Flags, Input};
use crate::{EqRel, Options, Problem, Solution, Verdict, solve};
use rayon::prelude::*;
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ghc {
    Accepts,
    Rejects,
    /// Or it runs out of time or memory.
    Overflows,
    /// It warns that the Givens contradict each other.
    Inaccessible,
}

/// GHC looks for contradictory Givens only in a pattern match, so each problem gets one.
fn with_matches(module: &str) -> String {
    let matching = |problem: &str| {
        let signature = problem.split_once(" :: ").and_then(|(_, rest)| rest.split_once(" => ()\n"));
        let parts = signature.and_then(|(signature, _)| signature.split_once("\n  "));
        // A quantified Given cannot be an argument of a type.
        let Some((binders, givens)) = parts.filter(|(_, givens)| !givens.contains("forall")) else {
            return problem.to_owned();
        };
        let name = problem.lines().nth(1).unwrap().split(' ').next().unwrap();
        format!("{problem}{name}' :: {binders}Evidence {givens} -> ()\n{name}' Evidence = ()\n")
    };
    let mut parts = module.split("\n-- problem");
    let declarations = format!("{}data Evidence c = c => Evidence\n", parts.next().unwrap());
    [declarations].into_iter().chain(parts.map(matching)).collect::<Vec<_>>().join("\n-- problem")
}

/// Unlike `Compiler::judge`, it also asks whether the Givens contradict each other.
fn by_ghc(problems: &[Problem]) -> Vec<Ghc> {
    if problems.is_empty() {
        return Vec::new();
    }
    let (folder, module) = (tempfile::tempdir().unwrap(), with_matches(&export::to_haskell(problems).unwrap()));
    std::fs::write(folder.path().join("Problem.hs"), &module).unwrap();
    let arguments = [
        "10",
        "ghc",
        "-fno-code",
        "-w",
        // An error would silence the warnings about Givens.
        "-fdefer-type-errors",
        "-Wdeferred-type-errors",
        "-Winaccessible-code",
        "-freduction-depth=60",
        "Problem.hs",
        "+RTS",
        "-M300m",
        "-K32m",
    ];
    let output = Command::new("timeout").args(arguments).current_dir(&folder).output().expect("timeout runs");
    assert_ne!(output.status.code(), Some(127), "ghc is not installed");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(!errors.contains("parse error") && !errors.contains("Not in scope"), "{module}\n{errors}");
    let mut outcomes = vec![None; problems.len()];
    for message in errors.split("\nProblem.hs:").skip(1) {
        let number: usize = message.split([':', ',']).next().unwrap().trim_start_matches('(').parse().unwrap();
        let started = module.lines().take(number).filter(|line| line.starts_with("-- problem")).count();
        let outcome = &mut outcomes
            [started.checked_sub(1).unwrap_or_else(|| panic!("GHC rejects the declarations:\n{module}\n{errors}"))];
        match message {
            _ if message.contains("Inaccessible code") => *outcome = Some(Ghc::Inaccessible),
            _ if message.contains("stack overflow") || message.contains("too many iterations") => {
                *outcome = outcome.or(Some(Ghc::Overflows))
            }
            _ => *outcome = outcome.or(Some(Ghc::Rejects)),
        }
    }
    let rest: Vec<Problem> =
        problems.iter().zip(&outcomes).filter(|(_, outcome)| outcome.is_none()).map(|(p, _)| p.clone()).collect();
    // One error can hide others, so the rest are compiled again.
    let mut rest = match rest.len() {
        count if count < problems.len() => by_ghc(&rest),
        count if output.status.success() => vec![Ghc::Accepts; count],
        1 => vec![Ghc::Overflows],
        count => rest.chunks(count.div_ceil(2)).flat_map(by_ghc).collect(),
    }
    .into_iter();
    outcomes.into_iter().map(|outcome| outcome.or_else(|| rest.next()).unwrap()).collect()
}

fn solution(problem: &Problem) -> Solution<'_> {
    solve(problem, &Options::default().kind_role(EqRel::Nominal).fuel(10 * FUEL))
}

/// The incompleteness of GHC's that docs/development.md lists: a representational Given that it
/// cannot make a rule of, such as `f a ~R b c` or `a ~R [a]`, serves it only for that very goal.
fn has_irreducible_given(solution: &Solution) -> bool {
    solution.run.derivation.ids().map(|id| solution.run[id]).any(|c| {
        let is_irreducible = matches!(c.status, Status::Link(why) | Status::Parked(why) if why != Blocked::Postponed);
        // Only an irreducible Given is applied to arguments, and what that gives may rewrite it away.
        c.equality.flavour.is_given()
            && !c.equality.flavour.is_nominal()
            && (is_irreducible || c.origin() == Origin::Saturated)
    })
}

/// GHC calls `a ~R [a]` and `a ~R Proxy a` contradictions, though a newtype meets one and anything the other.
fn has_cyclic_given(Solution { run, .. }: &Solution) -> bool {
    let givens =
        run.derivation.ids().map(|id| run[id].equality).filter(|given| given.flavour == crate::FlavourRole::GR);
    let mut pairs = givens.flat_map(|given| [[given.lhs, given.rhs], [given.rhs, given.lhs]]);
    pairs.any(|[atom, ty]| atom != ty && run.types.is_atom(atom) && run.types.mentions(ty, atom))
}

/// GHC is stuck on a newtype that is its own representation, even where the other side unwraps to it.
fn unwraps_for_ever(Solution { run, .. }: &Solution) -> bool {
    let mut types = run.types.clone();
    run.derivation.ids().flat_map(|id| run[id].equality.sides()).any(|side| {
        std::iter::successors(Some(side), |&ty| Some(types.unwrap_newtype(ty, &run.problem.scope)?.result))
            .nth(60)
            .is_some()
    })
}

/// GHC 9.0 fills no variable on the strength of `F ?x ~R F t`, however injective `F` is.
fn guesses_by_injectivity(Solution { run, .. }: &Solution) -> bool {
    run.derivation.ids().map(|id| run[id]).any(|c| c.origin() == Origin::Injectivity && c.marks.contains(Marks::GUESS))
}

/// GHC does not see that a function has another representation than a data type.
fn clashes_with_a_function(solution: &Solution) -> bool {
    let mut failed = solution.run.derivation.failures().iter().map(|failure| solution.run[failure.id].equality);
    let is_function = |side| solution.run.types.head(side) == crate::types::Ty::FUN;
    failed.any(|equality| !equality.flavour.is_nominal() && equality.sides().into_iter().any(is_function))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Comparison {
    BothAccept,
    BothReject,
    BothInaccessible,
    GhcOverflows,
    InnerContradiction,
    BeyondGhc,
    Missed,
    Unexplained,
}

/// GHC improves a Given by injectivity, and an error in the resulting Derived rejects the whole binding.
fn rejects_the_givens_by_injectivity(problem: &Problem) -> bool {
    let mut givens = problem.clone();
    for Input { equality, .. } in givens.inputs.iter_mut().filter(|input| !input.equality.flavour.is_given()) {
        equality.rhs = equality.lhs;
    }
    let (types, inputs) = (&problem.types, problem.inputs.iter().filter(|input| input.equality.flavour.is_given()));
    let sides: Vec<_> = inputs.flat_map(|input| input.equality.sides()).collect();
    types.subterms(&sides, Flags::FAMILY).any(|part| types.is_injective_call(part))
        && ghc().judge(&[givens]).unwrap() == [Answer::Rejects]
}

fn compare(problem: &Problem, ghc: Ghc) -> Comparison {
    let solution = solution(problem);
    match (solution.verdict(), ghc) {
        (_, Ghc::Overflows) => Comparison::GhcOverflows,
        (Verdict::Solved, Ghc::Accepts) => Comparison::BothAccept,
        (Verdict::Inaccessible, Ghc::Inaccessible) => Comparison::BothInaccessible,
        (Verdict::Solved | Verdict::Inaccessible, Ghc::Accepts | Ghc::Rejects) if has_irreducible_given(&solution) => {
            Comparison::BeyondGhc
        }
        (_, Ghc::Inaccessible) if has_irreducible_given(&solution) || has_cyclic_given(&solution) => {
            Comparison::BeyondGhc
        }
        (Verdict::Solved, Ghc::Rejects) if unwraps_for_ever(&solution) => Comparison::BeyondGhc,
        (Verdict::Solved, Ghc::Rejects) if guesses_by_injectivity(&solution) => Comparison::BeyondGhc,
        (Verdict::Solved, Ghc::Rejects) if rejects_the_givens_by_injectivity(problem) => Comparison::BeyondGhc,
        // GHC is asked only about the outermost Givens, and whether it accepts the Wanteds.
        (Verdict::Inaccessible, _) if solution.implications()[0] != Verdict::Inaccessible => {
            Comparison::InnerContradiction
        }
        (Verdict::Inaccessible, _) if clashes_with_a_function(&solution) => Comparison::BeyondGhc,
        (Verdict::Solved | Verdict::Inaccessible, Ghc::Accepts | Ghc::Rejects) => Comparison::Unexplained,
        (_, Ghc::Accepts | Ghc::Inaccessible) => Comparison::Missed,
        (_, Ghc::Rejects) => Comparison::BothReject,
    }
}

#[test]
#[ignore = "needs ghc"]
fn solution3_and_ghc_agree() {
    let seed = setting("ROLESOLVE_SEED").unwrap_or(2026);
    let one_batch = |index: u64| {
        let batch = batch(
            seed,
            index,
            Features {
                families: !index.is_multiple_of(3),
                kinds: index.is_multiple_of(4),
                beyond_haskell: false,
                implications: index % 4 == 1,
            },
        );
        let (cases, problems): (Vec<usize>, Vec<Problem>) =
            batch.parse().into_iter().enumerate().filter(|(_, p)| export::check(p).is_ok()).unzip();
        let outcomes = problems.iter().zip(by_ghc(&problems)).map(|(problem, ghc)| compare(problem, ghc));
        outcomes.zip(cases.into_iter().map(|case| batch.case(case))).collect::<Vec<_>>()
    };
    let results: Vec<(Comparison, Case)> = (0..scaled(36)).into_par_iter().flat_map(one_batch).collect();
    let mut counts = std::collections::BTreeMap::<Comparison, usize>::new();
    results.iter().for_each(|(comparison, _)| *counts.entry(*comparison).or_default() += 1);
    println!("seed {seed}: {counts:?}");
    let faults: Vec<_> =
        results.into_iter().filter(|(comparison, _)| *comparison >= Comparison::Missed).take(8).collect();
    let shrink = |(fault, case): (Comparison, Case)| {
        let persists = |case: &Case| {
            let claims = |p: &Problem| matches!(solution(p).verdict(), Verdict::Solved | Verdict::Inaccessible);
            let candidate =
                case.problem().filter(|p| export::check(p).is_ok() && (fault == Comparison::Missed || claims(p)));
            candidate.is_some_and(|p| compare(&p, by_ghc(std::slice::from_ref(&p))[0]) == fault)
        };
        let small = minimise(case, persists);
        format!("{fault:?}, and {} here:\n{small}", solution(&small.problem().unwrap()).verdict())
    };
    let shrunk: Vec<String> = faults.into_par_iter().map(shrink).collect();
    assert!(shrunk.is_empty(), "{}", shrunk.join("\n"));
    let agreed = [Comparison::BothAccept, Comparison::BothReject, Comparison::BothInaccessible]
        .map(|comparison| counts[&comparison]);
    assert!(agreed.iter().all(|&count| count > counts.get(&Comparison::BeyondGhc).copied().unwrap_or(0)));
}

#[test]
#[ignore = "needs ghc"]
fn ghc_accepts_exactly_the_exports_that_are_solved() {
    let files = std::fs::read_dir("tests/data/verdicts").unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = files.filter(|path| crate::files::has_extension(path, &["eq"])).collect();
    files.extend(["tests/data/cases/kinds.eq", "tests/data/cases/edges.eq", "examples/kind-role.eq"].map(Into::into));
    let check = |path: std::path::PathBuf| {
        let mut problems = crate::parse("file", &std::fs::read_to_string(&path).unwrap()).unwrap();
        problems.retain(|problem| export::check(problem).is_ok());
        for (problem, ghc) in problems.iter().zip(by_ghc(&problems)) {
            assert!(compare(problem, ghc) < Comparison::Missed, "{path:?}: GHC {ghc:?} {problem:?}");
        }
        problems.len()
    };
    assert!(files.into_par_iter().map(check).sum::<usize>() > 40);
}

#[test]
#[ignore = "needs ghc"]
fn export_keeps_the_meaning_of_the_corpus() {
    for (text, expected) in [
        (include_str!("../../../tests/data/corpus/ghc-accepts.eq"), true),
        (include_str!("../../../tests/data/corpus/false.eq"), false),
    ] {
        let sample: Vec<Problem> = crate::parse("corpus", text).unwrap().into_iter().step_by(10).collect();
        let wrong: Vec<_> = sample
            .iter()
            .zip(ghc().judge(&sample).unwrap())
            .filter(|(_, ghc)| (*ghc == Answer::Accepts) != expected)
            .collect();
        assert!(wrong.is_empty(), "{wrong:?}");
    }
}
