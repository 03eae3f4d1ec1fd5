//! Reading as one version of GHC does. In `tests/data/versions`, the comment after each `coerce` says whether
//! GHC 9.0, 9.6 and 9.10 accept it, with `-` for one that cannot compile the module.

use crate::bridge::{SUITES, beside};
use crate::{Folder, Output, assert_contains, command, finish, run};

const VERSIONS: [&str; 3] = ["9.0", "9.6", "9.10"];

/// Each module that this version compiles, with the line and the answer of each site.
fn modules(version: usize) -> Vec<(String, Vec<(u64, bool)>)> {
    let module = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path().to_str().unwrap().to_owned();
        let text = std::fs::read_to_string(&path).unwrap();
        let marks =
            (1..).zip(text.lines()).filter_map(|(number, line)| Some((number, line.split_once("= coerce -- ")?.1)));
        let answers = marks.map(|(number, marks)| (number, marks.split(' ').nth(version).unwrap()));
        let sites =
            Vec::from_iter(answers.filter(|(_, mark)| *mark != "-").map(|(number, mark)| (number, mark == "yes")));
        (!sites.is_empty()).then_some((path, sites))
    };
    std::fs::read_dir("tests/data/versions").unwrap().filter_map(module).collect()
}

#[test]
fn each_version_gets_its_verdicts_and_reads_everything() {
    for (index, version) in VERSIONS.into_iter().enumerate() {
        for (path, sites) in modules(index) {
            let output = run(&["check", "--json", "--warnings", "--ghc-version", version, &path]);
            let found =
                output.lines().into_iter().map(|row| (row["line"].as_u64().unwrap(), row["verdict"] == "solved"));
            assert_eq!(
                (Vec::from_iter(found), output.err.lines().count()),
                (sites, 2),
                "{version} {path}\n{}",
                output.err
            );
        }
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn the_compilers_give_those_verdicts() {
    for (index, suite) in SUITES.into_iter().enumerate() {
        for (path, sites) in modules(index) {
            let flags =
                ["-w", "-fno-code", "-fdefer-type-errors", "-Wdeferred-type-errors", "-package=ghc-prim", &path];
            let said = finish(beside(suite, ".", "ghc").args(flags).output().unwrap()).succeeded().err;
            for (line, accepts) in sites {
                assert_eq!(!said.contains(&format!("{path}:{line}:")), accepts, "{suite:?} {path}:{line}\n{said}");
            }
        }
    }
}

#[test]
fn nothing_rests_on_a_multiplicity_not_being_many() {
    let module =
        "{-# LANGUAGE DataKinds, LinearTypes, TypeFamilies #-}\nmodule M where\nimport Data.Coerce\nimport GHC.Types
newtype Arrow m = Arrow (Int %m -> Int)\ntype family F a where { F (a -> b) = Int; F a = Bool }
f :: Arrow 'Many -> Int -> Int\nf = coerce\ng :: F (Int %m -> Int) -> Bool\ng = coerce\n";
    let folder = Folder::with(&[("M.hs", module)]);
    assert_eq!(run(&["check", "--json", &folder.path("M.hs")]).column("verdict"), ["stuck", "stuck"]);
}

#[test]
fn syntax_of_a_later_version_has_a_warning() {
    let output = run(&["roles", "tests/data/versions/TypeData.hs"]).succeeded();
    assert_contains(&output.err, &["GHC 9.0 does not have TypeData", "TypeData.hs:1:", "--ghc-version 9.6"]);
}

/// Checks a package of this language, with `ghc` as the script on the path.
#[cfg(unix)]
fn choice(language: &str, project: &str, ghc: Option<&str>, flags: &[&str]) -> Output {
    let package = format!("name: p\nlibrary\n  default-language: {language}\n");
    let files = [("p/p.cabal", &*package), ("p/M.hs", "module M where"), ("cabal.project", project), ("bin/.keep", "")];
    let folder = Folder::with(&files);
    ghc.inspect(|text| folder.script("bin/ghc", text));
    finish(command(&[&["check", &folder.path("p")], flags].concat()).env("PATH", folder.path("bin")).output().unwrap())
}

#[test]
#[cfg(unix)]
fn the_version_is_the_first_that_is_given() {
    let (pinned, recent) = ("with-compiler: ghc-9.6.2", Some("echo 9.10.1"));
    for (language, project, ghc, flags, expected) in [
        ("GHC2024", pinned, recent, &["--ghc-version", "9.0"][..], "9.0.2, as --ghc-version says"),
        ("GHC2021", pinned, recent, &["--with-ghc", "ghc"], "9.10.1, the version of `ghc`"),
        ("GHC2021", pinned, recent, &[], "9.6.2, the with-compiler of cabal.project"),
        ("GHC2021", "with-compiler: /opt/ghc/9.6.6/bin/ghc", None, &[], "9.6.6, the with-compiler"),
        ("GHC2021", "with-compiler: ghc", recent, &[], "9.10.1, the version of the ghc on the path\n"),
        (
            "GHC2021",
            "with-compiler: ./mine",
            recent,
            &[],
            "9.10.1, the version of the ghc on the path; the with-compiler",
        ),
        (
            "GHC2024",
            "",
            Some("echo 9.6.6"),
            &[],
            "9.10.3, the oldest that has GHC2024, since the ghc on the path is 9.6.6",
        ),
        ("GHC2021", "", None, &[], "9.2.8, the oldest that has the package's language, GHC2021; the library and"),
        ("Haskell2010", "", Some("echo 8.10.7"), &[], "8.10.7, the version of the ghc on the path; the library and"),
        ("Haskell2010", "", Some("echo 9.6.6; exit 1"), &[], "9.0.2, the default"),
        ("Haskell2010", "", Some("exec /bin/sleep 600"), &[], "9.0.2, the default"),
        ("Haskell2010", "", None, &[], "9.0.2, the default"),
    ] {
        let said = choice(language, project, ghc, flags).succeeded().err;
        assert!(
            said.starts_with(&format!("note: reading as GHC {expected}")) && said.ends_with("0 not checked\n"),
            "{said}"
        );
    }
    assert_contains(
        &choice("GHC2021", "", None, &["--ghc-version=9.14"]).err,
        &["9.14.1", "the nearest known, 9.10\n"],
    );
    choice("GHC2021", "", None, &["--ghc-version", "nine"]).refused(&["written as 9.6"]);
    choice("GHC2021", "", None, &["--ghc-version", "9.6", "--ghc"]).refused(&["--with-ghc names one"]);
}
