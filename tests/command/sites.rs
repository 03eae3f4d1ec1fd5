//! The places in a module that need a coercion, as the reader and as GHC find them.

use crate::{Folder, Output, assert_contains, run};
use std::collections::BTreeMap;
use std::process::Command;

const SITES: &str = "tests/data/sites/Sites.hs";

/// For each line with a site, whether it holds.
type Lines = BTreeMap<u64, bool>;

fn marked() -> Lines {
    let text = std::fs::read_to_string(SITES).unwrap();
    let holds = |line: &str| line.rsplit_once(" -- ").map(|(_, mark)| mark == "holds");
    (1..).zip(text.lines()).filter_map(|(number, line)| Some((number, holds(line)?))).collect()
}

fn reported(output: &Output) -> Lines {
    let mut lines = Lines::new();
    for row in output.lines() {
        *lines.entry(row["line"].as_u64().unwrap()).or_insert(true) &= row["verdict"] == "solved";
    }
    lines
}

fn ghc(arguments: &[&str]) -> std::process::Output {
    Command::new("ghc").args(["-fno-code", "-w"]).args(arguments).output().unwrap()
}

#[test]
fn the_reader_decides_each_site_whose_types_are_written() {
    let output = run(&["check", "--json", SITES]);
    assert_eq!((output.code, reported(&output)), (1, marked()));
    assert_eq!(Vec::from_iter(output.err.lines().skip(1)), ["10 solved, 9 failed, 0 not checked"]);
}

#[test]
#[ignore = "needs ghc"]
fn ghc_rejects_the_marked_lines_and_no_others() {
    let text = std::fs::read_to_string(SITES).unwrap();
    // GHC stops at the first bad deriving clause, so it gets one failing line at a time.
    let compiles_with = |kept: u64| {
        let disarm = |(number, line): (u64, &str)| match line.split_once(" = ") {
            _ if number == kept || !line.ends_with("-- fails") => format!("{line}\n"),
            Some((left, _)) => format!("{left} = undefined\n"),
            None => "\n".to_owned(),
        };
        let folder = Folder::with(&[("M.hs", &(1..).zip(text.lines()).map(disarm).collect::<String>())]);
        ghc(&[&folder.path("M.hs")]).status.success()
    };
    assert!(compiles_with(0));
    for (line, _) in marked().into_iter().filter(|(_, holds)| !holds) {
        assert!(!compiles_with(line), "line {line}");
    }
}

#[test]
#[ignore = "needs ghc"]
fn the_bridge_reaches_the_same_sites_and_captures_them() {
    let output = run(&["check", "--json", "--ghc", SITES]);
    assert_eq!((output.code, reported(&output)), (1, marked()), "{}", output.err);
    let module = "{-# LANGUAGE GADTs #-}\nmodule M where\nimport Data.Coerce\nnewtype Age = Age Int
data Is a where Number :: Is Int\nf :: Is a -> [a] -> [Age]\nf Number = map coerce\n";
    let folder = Folder::with(&[("src/M.hs", module)]);
    run(&["capture", &folder.path("src"), "--out", &folder.path("out")]).succeeded();
    assert_contains(&folder.read("out/M.eq"), &["implication"]);
    run(&["solve", &folder.path("out/M.eq")]).succeeded();
    assert_eq!(std::fs::read_dir(folder.path("src")).unwrap().count(), 1);
}

#[test]
fn a_missing_compiler_is_no_reason_to_fall_back() {
    run(&["check", "--ghc", "--with-ghc", "no-such-compiler", SITES]).refused(&["no-such-compiler"]);
}

#[test]
fn what_is_not_checked_is_counted_and_fails_only_a_strict_check() {
    let module = "module M where\nimport Data.Coerce\nf xs = map coerce xs\n{-# RULES \"r\" f = coerce #-}\n";
    let folder = Folder::with(&[("M.hs", module)]);
    let output = run(&["check", &folder.path("M.hs")]).succeeded();
    assert_contains(&output.err, &["M.hs:3:12: ", "M.hs:4:19: ", "0 solved, 0 failed, 2 not checked\n"]);
    assert_eq!(run(&["check", "--strict", &folder.path("M.hs")]).code, 1);
}

#[test]
#[cfg(unix)]
fn a_compiler_is_advised_only_where_it_would_work() {
    let (module, package) =
        ("module M where\nimport Data.Coerce\nf xs = map coerce xs\n", "name: p\nlibrary\n  build-depends: base\n");
    let stranger = module.replace("f xs", "import Stranger\nf xs");
    for (version, has_cabal, text, hint) in [
        ("9.6.6", false, module, "; --ghc can check more"),
        ("9.6.6", false, &stranger, ""),
        ("9.6.6", true, &stranger, "; --cabal can check more"),
        ("8.10.7", true, module, ""),
    ] {
        let folder = Folder::with(&[("M.hs", text), ("p.cabal", package)]);
        folder.script("ghc", &format!("echo {version}"));
        folder.script(if has_cabal { "cabal" } else { "other" }, "exit 1");
        let output = crate::command(&["check", &folder.path("M.hs")]).env("PATH", folder.path("")).output().unwrap();
        assert_contains(&crate::finish(output).err, &[&format!("1 not checked{hint}\n")]);
    }
}

#[test]
fn a_file_that_cannot_be_preprocessed_is_counted() {
    let conditions: String = (0..10).map(|i| format!("#if MIN_VERSION_p{i}(1,0,0)\ndata T{i}\n#endif\n")).collect();
    let folder = Folder::with(&[("M.hs", &format!("{{-# LANGUAGE CPP #-}}\n{conditions}"))]);
    assert_contains(&run(&["check", &folder.path("M.hs")]).err, &["M.hs:1:1: ", "0 failed, 1 not checked"]);
}

#[test]
fn types_pasted_from_an_error_are_read() {
    run(&["coerce", "‘Data.Functor.Identity.Identity\n   GHC.Types.Int’", "‘GHC.Types.Int’"]).succeeded();
}

/// True coercions, each with GHC 9.0's answer, part of the advice, and the binding as that advice has it.
const BEYOND_GHC: [(&str, &str, &str, &str); 4] = [
    (
        "Coercible (m a) [Age] => m a -> [Int]",
        "rejects",
        "coerce in steps, by way of `[Age]`",
        "f x = coerce (coerce x :: [Age])",
    ),
    (
        "(Coercible (m a) (n a), Coercible (n a) (o a)) => m a -> o a",
        "rejects",
        "coerce in steps, by way of `n a`",
        "f x = coerce (coerce x :: n a)",
    ),
    ("Stream Age -> Stream Int", "overflows", "where the constructor `Stream` is not in scope", "HIDE"),
    ("Peel DEEP -> Int", "overflows", "-freduction-depth=0", "DEPTH"),
];

fn beyond_ghc(signature: &str, change: &str) -> Folder {
    let (flags, import, binding) = match change {
        "HIDE" => ("", "(Age (..), Stream)", "f = coerce"),
        "DEPTH" => ("{-# OPTIONS_GHC -freduction-depth=0 #-}", "", "f = coerce"),
        binding => ("", "", binding),
    };
    let language = "{-# LANGUAGE AllowAmbiguousTypes, FlexibleContexts, ScopedTypeVariables, TypeFamilies #-}";
    let types = "newtype Age = Age Int\nnewtype Stream a = Stream (a, Stream a)
type family Peel a where { Peel [a] = Peel a; Peel a = a }";
    let signature = signature.replace("DEEP", &format!("{}Age{}", "[".repeat(250), "]".repeat(250)));
    let binders = if signature.contains("m a") { "forall m n o a. " } else { "" };
    let module = format!("import Data.Coerce\nimport Types {import}\nf :: {binders}{signature}\n{binding}\n");
    Folder::with(&[
        ("Types.hs", &format!("{language}\nmodule Types where\n{types}\n")),
        ("M.hs", &format!("{language}{flags}\nmodule M where\n{module}")),
    ])
}

#[test]
fn a_true_coercion_is_solved_and_says_what_ghc_does() {
    for (signature, answer, advice, _) in BEYOND_GHC {
        let folder = beyond_ghc(signature, "f = coerce");
        let output = run(&["check", "--json", &folder.path("M.hs")]).succeeded();
        assert_eq!(output.column("ghc"), [answer], "{signature}");
        assert_contains(&output.out, &["this coercion is true, but GHC 9.0", advice]);
    }
    let output = run(&["check", "--json", SITES]);
    let accepted = output.column("ghc").into_iter().map(|answer| answer == "accepts");
    assert!(accepted.eq(output.column("verdict").into_iter().map(|verdict| verdict == "solved")));
}

#[test]
#[ignore = "needs ghc"]
fn ghc_does_what_was_forecast_and_accepts_each_way_round() {
    for (signature, answer, _, change) in BEYOND_GHC {
        let [before, after] = ["f = coerce", change].map(|change| beyond_ghc(signature, change));
        assert_eq!(run(&["check", "--json", "--ghc", &before.path("M.hs")]).succeeded().column("ghc"), [answer]);
        assert!(ghc(&[&format!("-i{}", after.path("")), &after.path("M.hs")]).status.success(), "{signature}");
    }
}

/// True coercions, each with whether GHC 9.0, 9.6 and 9.10 accept it.
const BY_VERSION: [(&str, [bool; 3]); 9] = [
    ("Coercible (D a) (D b) => D b -> D a", [false, true, true]),
    (
        "(forall x y. Coercible x y => Coercible (f x) (f y), Coercible (f a) (f b)) => [f a] -> [f b]",
        [true, true, false],
    ),
    ("(forall x. Coercible (f x) (g x)) => g a -> f a", [false, true, true]),
    ("(forall x. Coercible (f x) x) => f Age -> Age", [true, true, false]),
    ("(forall x y. Coercible x y => Coercible (m x) (m y)) => Church (m Age) -> Church (m Int)", [false; 3]),
    ("(forall x y. Coercible x y => Coercible (n x) (n y), n ~ t m) => [n Age] -> [n Int]", [true; 3]),
    ("Coercible (D a) (D b) => [D a] -> [D b]", [true; 3]),
    ("Coercible n (Maybe n) => n -> Maybe n", [true; 3]),
    ("Coercible (Stream a) (Stream b) => Stream a -> Stream b", [false; 3]),
];

fn by_version(signature: &str) -> Folder {
    let module = "{-# LANGUAGE FlexibleContexts, QuantifiedConstraints, RankNTypes, TypeFamilies, TypeOperators #-}
module M where\nimport Data.Coerce\nnewtype Age = Age Int\ndata family D a
newtype Church a = Church (forall r. (a -> r) -> r)\nnewtype Stream a = Stream (a, Stream a)";
    Folder::with(&[("M.hs", &format!("{module}\nh :: {signature}\nh = coerce\n"))])
}

#[test]
fn each_version_has_its_forecast() {
    for (signature, accepted) in BY_VERSION {
        let output = run(&["check", "--json", &by_version(signature).path("M.hs")]).succeeded();
        let note = output.out.split_once("is true, but ").map_or("", |(_, rest)| rest.split('"').next().unwrap());
        let failing = note.split("; ").filter(|claim| !claim.contains("accept")).collect::<String>();
        assert_eq!(["9.0", "9.6", "9.10"].map(|version| !failing.contains(version)), accepted, "{signature}");
        assert!(!output.out.contains("reduction-depth"), "{signature}");
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn each_version_does_as_was_forecast() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/in-debian");
    for (signature, accepted) in BY_VERSION {
        let folder = by_version(signature);
        let accepts = |ghc: &[&str]| {
            let mut command = Command::new(ghc[0]);
            command
                .args(&ghc[1..])
                .args(["-fno-code", "M.hs"])
                .current_dir(folder.path(""))
                .output()
                .unwrap()
                .status
                .success()
        };
        assert_eq!(
            [&["ghc"][..], &[script, "trixie", "ghc"], &[script, "sid", "ghc"]].map(accepts),
            accepted,
            "{signature}"
        );
    }
}
