//! The differential tests: each model answers as its compiler does, and `solution3` solves what any accepts.

use super::compiler::ghc;
use super::{kinded, scaled, seed};
use crate::lab::compiler::Compiler;
use crate::lab::generate::{BATCH, Features, batch};
use crate::report::export;
use crate::strategy::Answer;
use crate::{EqRel, Options, Problem, Strategy, Verdict, solve};
use rayon::prelude::*;
use std::time::Duration;

/// For each version, oldest first, whether it accepts a problem.
type Accepted = [bool; 3];

fn by_compilers(problems: &[Problem]) -> Vec<Accepted> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/in-debian");
    let debian = |suite| Compiler::new(&[script, suite, "ghc"], Duration::from_secs(Compiler::PATIENCE)).unwrap();
    let answers = [ghc(), debian("trixie"), debian("sid")].map(|ghc| {
        println!("asking GHC {}", ghc.version());
        problems.par_chunks(4 * BATCH).flat_map(|chunk| ghc.judge(chunk).unwrap()).collect::<Vec<_>>()
    });
    (0..problems.len()).map(|index| answers.each_ref().map(|all| all[index] == Answer::Accepts)).collect()
}

fn verdict(problem: &Problem, strategy: &Strategy) -> Verdict {
    solve(problem, &Options::default().strategy(strategy.clone()).kind_role(EqRel::Nominal)).verdict()
}

fn is_unsolved(problem: &Problem) -> bool {
    !matches!(verdict(problem, &Strategy::default()), Verdict::Solved | Verdict::Inaccessible)
}

/// Each model may be wrong on so many problems in a thousand, and on a tenth of those that divide the compilers.
fn assert_agreement(problems: &[(String, Problem)], truth: &[Accepted], in_a_thousand: usize) {
    let divides = |index: &usize| truth[*index].contains(&true) && truth[*index].contains(&false);
    let divisive = (0..truth.len()).filter(divides).count();
    let mut is_close = true;
    for (version, model) in Strategy::models().iter().enumerate() {
        let is_wrong = |&i: &usize| (verdict(&problems[i].1, model) == Verdict::Solved) != truth[i][version];
        let wrong: Vec<usize> = (0..truth.len()).into_par_iter().filter(is_wrong).collect();
        wrong.iter().for_each(|&i| println!("-- {} is wrong: {:?}\n{}", model.name(), truth[i], problems[i].0));
        let (name, all, among) = (model.name(), truth.len(), wrong.iter().filter(|i| divides(i)).count());
        println!(
            "{name}: wrong on {} of {all}, and on {among} of the {divisive} that divide the compilers",
            wrong.len()
        );
        is_close &= wrong.len() * 1000 <= all * in_a_thousand && among <= divisive.div_ceil(10);
    }
    let is_missed =
        |((_, problem), accepted): &(&(String, Problem), &Accepted)| accepted.contains(&true) && is_unsolved(problem);
    let missed: Vec<&str> = problems.iter().zip(truth).filter(is_missed).map(|((text, _), _)| &**text).collect();
    assert!(missed.is_empty(), "solution3 misses:\n{}", missed.join("\n"));
    assert!(is_close);
    assert!(truth.contains(&[true; 3]) && truth.contains(&[false; 3]));
}

fn compare_with_compilers(mut problems: Vec<(String, Problem)>, in_a_thousand: usize) {
    problems.retain(|(_, problem)| export::check(problem).is_ok());
    let truth = by_compilers(&Vec::from_iter(problems.iter().map(|(_, problem)| problem.clone())));
    assert_agreement(&problems, &truth, in_a_thousand);
}

fn named(text: &str) -> Vec<(String, Problem)> {
    crate::parse("file", text).unwrap().into_iter().map(|problem| (problem.name().to_owned(), problem)).collect()
}

fn recorded() -> (Vec<(String, Problem)>, Vec<Accepted>) {
    let row = |line: &str| Vec::from_iter(line.split('\t').skip(1).map(|word| word == "accepts")).try_into().unwrap();
    let truth = include_str!("../../../tests/data/corpus/versions.tsv").lines().skip(1).map(row).collect();
    (named(include_str!("../../../tests/data/corpus/versions.eq")), truth)
}

#[test]
fn the_models_agree_with_the_recorded_answers() {
    let (problems, truth) = recorded();
    assert_eq!([problems.len(), truth.len()], [4000; 2]);
    assert_agreement(&problems, &truth, 1);
}

#[test]
#[ignore = "needs three versions of ghc"]
fn the_recorded_answers_are_the_compilers() {
    let (problems, truth) = recorded();
    let is_sampled = |(index, (_, accepted)): &(u64, (_, Accepted))| {
        accepted.contains(&true) && accepted.contains(&false) || index % 20 < scaled(1)
    };
    let sample: Vec<_> = (0..).zip(problems.into_iter().zip(truth)).filter(is_sampled).map(|(_, pair)| pair).collect();
    let answers = by_compilers(&Vec::from_iter(sample.iter().map(|((_, problem), _)| problem.clone())));
    let stale = sample.iter().zip(answers).filter(|((_, recorded), answer)| recorded != answer);
    assert_eq!(Vec::from_iter(stale.map(|(((name, _), _), answer)| (name, answer))), []);
}

#[test]
#[ignore = "needs three versions of ghc"]
fn the_models_agree_on_generated_problems() {
    let one_batch = |index: u64| {
        let (families, kinds, implications) = (!index.is_multiple_of(3), index.is_multiple_of(4), index % 4 == 1);
        let batch = batch(seed(), index, Features { families, kinds, implications, beyond_haskell: false });
        Vec::from_iter(batch.parse().into_iter().enumerate().map(|(i, problem)| (batch.case(i).to_string(), problem)))
    };
    compare_with_compilers((0..scaled(25)).flat_map(one_batch).collect(), 3);
}

#[test]
#[ignore = "needs three versions of ghc"]
fn the_models_agree_on_kinds_and_quantifiers() {
    compare_with_compilers(kinded::for_compilers(scaled(600)), 10);
}

#[test]
#[ignore = "needs three versions of ghc"]
fn the_models_are_right_on_each_example_of_a_change() {
    let problems = crate::parse("file", include_str!("../../../examples/versions.eq")).unwrap();
    for (problem, accepted) in problems.iter().zip(by_compilers(&problems)) {
        let solved = Vec::from_iter(Strategy::models().iter().map(|model| verdict(problem, model) == Verdict::Solved));
        assert!(solved == accepted && accepted.contains(&true) && accepted.contains(&false), "{}", problem.name());
    }
}

#[test]
#[ignore = "needs ghc"]
fn each_written_case_that_ghc_accepts_is_solved() {
    let files = std::fs::read_dir("tests/data/verdicts").unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = files.filter(|path| crate::files::has_extension(path, &["eq"])).collect();
    files.extend(["tests/data/cases/kinds.eq", "tests/data/cases/edges.eq", "examples/kind-role.eq"].map(Into::into));
    let parse = |path| crate::parse("file", &std::fs::read_to_string(path).unwrap()).unwrap();
    let mut problems: Vec<Problem> = files.iter().flat_map(parse).collect();
    problems.retain(|problem| export::check(problem).is_ok());
    assert!(problems.len() > 40);
    problems.retain(is_unsolved);
    for (problem, answer) in problems.iter().zip(ghc().judge(&problems).unwrap()) {
        assert_ne!(answer, Answer::Accepts, "{problem:?}");
    }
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
