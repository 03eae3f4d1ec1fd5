//! The checker that is proved in Coq, against the kernel: on the solver's proofs, and on random coercions.

use super::pool::Pool;
use super::puzzle::Puzzle;
use super::verdicts::SETTINGS;
use super::{Features, for_all};
use crate::lab::tests::{scaled, seed};
use crate::lab::{case::FUEL, generate};
use crate::{Certificate, EqRel, Options, Problem, solve};
use std::collections::BTreeMap;
use std::io::{Seek, Write};
use std::process::Command;
use std::sync::Mutex;

/// What the proved checker says of each problem, after its name.
fn verdicts(certificate: &Certificate) -> Vec<String> {
    let mut file = tempfile::tempfile().unwrap();
    write!(file, "{certificate}").and_then(|()| file.rewind()).unwrap();
    let checker = concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/checker");
    let output = Command::new(checker).arg("-").stdin(file).output().expect("`make -C proofs checker` builds it");
    assert!(output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap().lines().map(|line| line.split_once(": ").unwrap().1.to_owned()).collect()
}

fn features() -> Vec<Features> {
    let pairs = [Features::QUANTIFIED | Features::BARE_FAMILIES, Features::KINDS | Features::INDEXED];
    let kinded = [Features::FLEXIBLE_KINDS, Features::FORALL].map(|feature| feature | Features::KINDS);
    Features::all().iter().take(9).chain(pairs).chain(kinded).chain([Features::all()]).collect()
}

#[test]
#[ignore = "needs proofs/checker"]
fn no_solution_is_refused() {
    let accepted = for_all(3000, &features(), |_, problem| {
        let mut certificate = Certificate::default();
        let solved = SETTINGS.iter().filter(|setting| certificate.add("p", &solve(problem, &setting.options))).count();
        let verdicts = verdicts(&certificate);
        match verdicts.len() == solved && verdicts.iter().all(|verdict| !verdict.starts_with("refused")) {
            true => Ok(verdicts.iter().any(|verdict| verdict == "accepted").into()),
            false => Err(format!("the proved checker says {verdicts:?} of\n{certificate}")),
        }
    });
    assert!(accepted > 250, "{accepted}");
}

/// These have implications with flexible variables of their own, Deriveds and hidden constructors.
#[test]
#[ignore = "needs proofs/checker"]
fn no_solution_with_implications_is_refused() {
    let mut certificate = Certificate::default();
    for index in 0..scaled(300) {
        let features = generate::Features {
            families: index % 2 == 0,
            kinds: index % 3 == 0,
            beyond_haskell: true,
            implications: true,
        };
        for problem in generate::batch(seed(), index, features).parse() {
            certificate.add("p", &solve(&problem, &Options::default().fuel(FUEL)));
        }
    }
    let verdicts = verdicts(&certificate);
    assert_eq!(verdicts.iter().find(|verdict| verdict.starts_with("refused")), None);
    assert!(verdicts.iter().filter(|verdict| *verdict == "accepted").count() > 500);
}

/// How often the kernel accepted or not, and the proved checker said each thing.
type Tally = BTreeMap<(bool, &'static str), usize>;

/// A certificate has no definitions: where the kernel tells `?x` from its value, the proved checker sees one type.
/// And there a proof that a kind equals itself is nominal. So it may accept more, except with no solution and
/// nominal kinds.
fn compare(puzzle: &Puzzle, problem: &Problem, is_solved: bool, tally: &Mutex<Tally>) -> Result<u64, String> {
    let options = SETTINGS[fastrand::Rng::with_seed(!puzzle.seed).usize(..SETTINGS.len())].options.clone();
    let options = if is_solved { options } else { options.kind_role(EqRel::Nominal) };
    let solution = solve(problem, &options);
    let mut pool =
        if is_solved { Pool::new(puzzle, problem, &solution) } else { Pool::unsolved(puzzle, problem, &options) };
    (0..100).for_each(|_| pool.grow());
    let mut certificate = Certificate::default();
    pool.made.iter().for_each(|&id| pool.checker.probe(&mut certificate, id));
    let verdicts = verdicts(&certificate);
    assert_eq!(verdicts.len(), pool.made.len());
    for (&id, verdict) in pool.made.iter().zip(verdicts) {
        let says = ["accepted", "refused", "unsupported"].into_iter().find(|word| verdict.starts_with(word)).unwrap();
        let says = if verdict.ends_with("the kernel refuses its coercion") { "no such step" } else { says };
        let kernel = pool.checker.infer(id).map(drop);
        if let (Ok(()), "refused" | "no such step", _) | (Err(_), "accepted", false) = (kernel, says, is_solved) {
            let mut alone = Certificate::default();
            pool.checker.probe(&mut alone, id);
            return Err(format!("the kernel says {kernel:?}, and the proved checker says {verdict}, of\n{alone}"));
        }
        *tally.lock().unwrap().entry((kernel.is_ok(), says)).or_default() += 1;
    }
    Ok(0)
}

fn tally(is_solved: bool) -> Tally {
    let (tally, features) = (Mutex::default(), features().into_iter().map(|some| some - Features::IMPLICATIONS));
    for_all(400, &Vec::from_iter(features), |puzzle, problem| compare(puzzle, problem, is_solved, &tally));
    let tally = tally.into_inner().unwrap();
    println!("{tally:?}");
    tally
}

#[test]
#[ignore = "needs proofs/checker"]
fn the_checkers_agree_on_random_coercions() {
    let tally = tally(false);
    assert!(tally[&(true, "accepted")] > 10_000 && tally[&(false, "refused")] > 3000, "{tally:?}");
}

#[test]
#[ignore = "needs proofs/checker"]
fn nothing_that_the_kernel_builds_from_a_solution_is_refused() {
    assert!(tally(true)[&(true, "accepted")] > 10_000);
}
