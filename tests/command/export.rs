//! `export`, and what each supported GHC makes of it.

use crate::{Folder, assert_contains, piped, run};
use rolesolve::{EqRel, Options, Problem, Verdict, parse, solve, to_haskell};
use std::process::Command;

#[test]
fn export_refuses_what_haskell_cannot_state() {
    piped(&["export", "-"], "[D/N] d : a ~ b").refused(&["d is a Derived"]);
    piped(&["export", "-"], "[G/N] ?x ~ b").refused(&["flexible variable"]);
    run(&["export", "tests/data/verdicts/export-hetero-coercible.eq"]).refused(&["differ in kind"]);
    piped(&["export", "-"], "(forall a. a) ~ b").refused(&["`forall`"]);
    run(&["export", "tests/data/cases/primitives.eq"]).refused(&["primitive family"]);
    piped(&["export", "-"], "[Eq a] ~ b").refused(&["`Constraint` is `Type`"]);
    let module =
        piped(&["export", "-"], "newtype Age = MkAge Int\ndata Unused\n[G] a ~ Age\n[W/R] [a] ~ ?x").succeeded().out;
    assert_contains(&module, &["newtype Age where", "GHC.Coercion [a] _x", "(a ~ Age) =>"]);
    assert!(!module.contains("Unused"));
}

#[test]
fn export_refuses_what_some_ghc_lacks() {
    let tuple = |part, size| format!("?x ~ ({})", vec![part; size].join(", "));
    piped(&["export", "-"], tuple("a", 64)).succeeded();
    piped(&["export", "-"], tuple("a", 65)).refused(&["more than 64 components"]);
    piped(&["export", "-"], tuple("Eq a", 63)).refused(&["more than 62 components"]);
    piped(&["export", "-"], "data E a = (a ~ Int) => MkE\n'MkE ~ ?x").refused(&["`MkE` has a context"]);
    piped(&["export", "-"], "type family F\ntype instance F = forall a. a\nF ~ ?x").refused(&["equation of `F`"]);
    piped(&["export", "-"], "data Bool\n'True ~ ?x").refused(&["`True`", "built-in `Bool`"]);
    let given = |premise| piped(&["export", "-"], format!("[G] forall x. Coercible {premise} x => Coercible (f x) x"));
    given("?a").refused(&["flexible variable"]);
    given("(forall z. z -> x)").refused(&["`forall`"]);
    piped(&["export", "-"], "data family D a :: k\nnewtype instance D Bool a = D a\nD Bool Int ~R Int")
        .refused(&["not of kind `Type`"]);
    assert_contains(&piped(&["export", "-"], "\"\u{1e4d0}1\" ~ ?x").out, &[r#""\124112\&1""#]);
}

#[test]
fn only_a_module_that_needs_it_is_impredicative() {
    let is_impredicative = |field| {
        let module = piped(&["export", "-"], format!("data T = T {field}\nT ~ T")).succeeded().out;
        module.contains("ImpredicativeTypes")
    };
    assert_eq!(["[forall a. a]", "((forall a. Eq a => a) -> Int)"].map(is_impredicative), [true, false]);
}

/// The Debian suite that has each compiler, unless it is on the path, and the least version that it may be.
const COMPILERS: [(Option<&str>, [u32; 2]); 3] = [(None, [9, 0]), (Some("trixie"), [9, 6]), (Some("sid"), [9, 10])];

/// Whether it succeeded, and what it wrote.
fn ghc(suite: Option<&str>, folder: &Folder, arguments: &[&str]) -> (bool, String) {
    let mut command = Command::new(suite.map_or("ghc", |_| concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/in-debian")));
    command.args(suite.iter().flat_map(|suite| [suite, "ghc"])).args(arguments).current_dir(folder.0.path());
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

/// The solved problems of a file that Haskell can state.
fn solved(path: &str) -> Vec<Problem> {
    let mut problems = parse(path, &std::fs::read_to_string(path).unwrap()).unwrap();
    let options = Options::default().kind_role(EqRel::Nominal).fuel(200_000);
    problems.retain(|problem| {
        solve(problem, &options).verdict() == Verdict::Solved && to_haskell(std::slice::from_ref(problem)).is_ok()
    });
    problems
}

fn problem_files(folder: &str) -> impl Iterator<Item = String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    paths.filter(|path| path.ends_with(".eq"))
}

/// Gives each compiler a module for each batch. Its errors and warnings must all be `excused`.
fn compile(batches: &[Vec<Problem>], excused: impl Fn(&str) -> bool) {
    let module = |(number, batch): (usize, &Vec<Problem>)| {
        let text = to_haskell(batch).unwrap().replace("module Problem", &format!("module M{number}"));
        (format!("M{number}.hs"), text)
    };
    let modules: Vec<(String, String)> = batches.iter().enumerate().map(module).collect();
    let folder = Folder::with(&Vec::from_iter(modules.iter().map(|(name, text)| (&**name, &**text))));
    let flags = ["-v0", "-fno-code", "-fkeep-going", "-Werror"];
    let arguments: Vec<&str> = flags.into_iter().chain(modules.iter().map(|(name, _)| &**name)).collect();
    for (suite, least) in COMPILERS {
        let (_, version) = ghc(suite, &folder, &["--numeric-version"]);
        let version = version.lines().next().unwrap_or_default();
        let numbers: Vec<u32> = version.split('.').map_while(|part| part.parse().ok()).collect();
        assert!(numbers[..] >= least[..], "expected GHC {least:?} in {suite:?}, but got: {version}");
        let (compiled, errors) = ghc(suite, &folder, &arguments);
        let errors = format!("\n{errors}");
        let messages: Vec<&str> = errors.split("\nM").filter(|message| !message.trim().is_empty()).collect();
        let faults: Vec<&str> = messages.iter().copied().filter(|message| !excused(message)).collect();
        assert!(faults.is_empty() && compiled == messages.is_empty(), "GHC {version}:\n{}", faults.join("\n"));
    }
}

#[test]
#[ignore = "needs ghc, and root for the two later versions that .ci/in-debian installs"]
fn every_ghc_compiles_the_exports_of_solved_problems() {
    let mut batches = Vec::new();
    for path in problem_files("tests/data/export") {
        let problems = solved(&path);
        assert_eq!(problems.len(), run(&["solve", "--json", &path]).lines().len(), "{path}");
        // Alone, a problem cannot lean on another's imports.
        batches.extend(problems.chunks(1).map(<[Problem]>::to_vec).chain([problems.clone()]));
    }
    assert!(batches.len() > 40);
    compile(&batches, |_| false);
}

/// Later versions overflow on a few recursive newtypes that 9.0 accepts.
#[test]
#[ignore = "needs ghc, and root for the two later versions that .ci/in-debian installs"]
fn every_ghc_compiles_a_sample_of_the_corpus() {
    for path in ["tests/data/corpus/ghc-accepts.eq", "tests/data/corpus/nested.eq"] {
        let sample: Vec<Problem> = solved(path).into_iter().step_by(6).collect();
        assert!(sample.len() > 50, "{path}");
        // An overflow hides the other errors of its module, so the modules are small.
        let batches: Vec<Vec<Problem>> = sample.chunks(10).map(<[Problem]>::to_vec).collect();
        compile(&batches, |message| message.contains("Reduction stack overflow"));
    }
}

/// Some of these go beyond GHC's solver. It must still understand them.
#[test]
#[ignore = "needs ghc, and root for the two later versions that .ci/in-debian installs"]
fn every_ghc_reads_the_exports_of_the_cases() {
    let files = ["tests/data/cases", "tests/data/verdicts", "examples"].into_iter().flat_map(problem_files);
    let batches: Vec<Vec<Problem>> = files.flat_map(|path| solved(&path)).map(|problem| vec![problem]).collect();
    assert!(batches.len() > 50);
    // GHC 9.0 eta-reduces the newtype of `eta-dependent-kind.eq`, and its solver then fails on the kinds.
    let unsolved =
        ["Reduction stack overflow", "Could not deduce", "match type", "match representation", "When matching types"];
    compile(&batches, |message| {
        ["problem1", "use ("].iter().any(|goal| message.contains(goal))
            && unsolved.iter().any(|why| message.contains(why))
    });
}
