//! Modules on which a careless reader would give a wrong verdict. Each file that starts with
//! `-- expect` gives the verdict of each of its bindings, and GHC is asked about each too.

use crate::{Folder, assert_contains, run};
use std::path::{Path, PathBuf};

/// Each module to check, with the verdicts that it expects.
fn modules() -> Vec<(PathBuf, Vec<String>)> {
    let entries = std::fs::read_dir("tests/data/verdicts").unwrap().map(|entry| entry.unwrap().path());
    let paths = entries.map(|path| if path.is_dir() { path.join("M.hs") } else { path });
    let expected = |path: &Path| {
        let text = std::fs::read_to_string(path).unwrap();
        text.lines().next().unwrap().strip_prefix("-- expect ").unwrap().split(' ').map(String::from).collect()
    };
    paths.filter(|path| path.extension().unwrap() == "hs").map(|path| (path.clone(), expected(&path))).collect()
}

#[test]
fn each_module_gets_its_verdicts() {
    let wrong = modules().into_iter().filter_map(|(path, mut expected)| {
        let output = run(&["check", "--json", path.to_str().unwrap()]);
        let warns = !expected.contains(&"unchecked".to_owned()) || output.err.contains("is not checked");
        expected.retain(|verdict| verdict != "unchecked");
        (output.column("verdict") != expected || output.code == 2 || !warns)
            .then(|| format!("{path:?}: {:?}\n{}", output.column("verdict"), output.err))
    });
    assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
}

#[test]
#[ignore = "needs ghc"]
fn ghc_rejects_the_bindings_that_are_not_solved() {
    // This one imports a package that GHC does not come with.
    for (path, expected) in modules().into_iter().filter(|(path, _)| !path.ends_with("unticked-name.hs")) {
        let (folder, out) = (path.parent().unwrap().display(), Folder::with(&[]));
        let flags = ["-w", "-fdefer-type-errors", "-Wdeferred-type-errors", "-fno-code", "-outputdir", &out.path("")];
        let mut ghc = std::process::Command::new("ghc");
        ghc.args(flags).args([format!("-i{folder}:{folder}/unseen"), format!("-I{folder}/unseen")]).arg(&path);
        ghc.arg("-DMIN_VERSION_elsewhere(a,b,c)=0");
        let (output, source) = (ghc.output().expect("ghc is installed"), std::fs::read_to_string(&path).unwrap());
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{messages}");
        let bindings: Vec<_> = (1..)
            .zip(source.lines())
            .filter(|(_, line)| line.contains("= coerce") && !line.starts_with("--"))
            .collect();
        assert_eq!(bindings.len(), expected.len(), "{path:?}");
        for ((number, line), verdict) in bindings.into_iter().zip(expected) {
            let is_true =
                verdict == "solved" || verdict == "unchecked" || line.ends_with("-- true, but not known to be");
            assert_eq!(
                !messages.contains(&format!("{}:{number}:", path.display())),
                is_true,
                "{path:?}: {line}\n{messages}"
            );
        }
    }
}

#[test]
fn extensions_come_from_the_package_and_the_command_line() {
    let module = "module M where\nimport Data.Coerce\ndata P a = P\nf :: P a -> P b\nf = coerce";
    let verdict = |cabal: &str, flags: &[&str]| {
        let folder = Folder::with(&[("src/M.hs", module), ("demo.cabal", cabal)]);
        let output = run(&[&["check", "--json", &folder.path("src/M.hs")], flags].concat());
        (output.column("verdict").remove(0), output.out)
    };
    let library = "library\n  hs-source-dirs: src\n";
    assert_eq!(verdict(library, &[]).0, "solved");
    assert_eq!(verdict(library, &["-X", "PolyKinds"]).0, "stuck");
    assert_eq!(verdict(&format!("{library}  Default-Extensions:\n    GADTs, PolyKinds"), &[]).0, "stuck");
    assert_eq!(verdict(&format!("common base\n  default-language: GHC2021\n{library}  import: base"), &[]).0, "stuck");
    assert_eq!(
        verdict(&format!("{library}test-suite t\n  hs-source-dirs: test\n  default-extensions: PolyKinds"), &[]).0,
        "solved"
    );
    assert_contains(
        &verdict(&format!("{library}  if flag(x)\n    default-extensions: PolyKinds"), &[]).1,
        &["stuck", "not read"],
    );
}

#[test]
fn roles_that_rest_on_unread_source_say_so() {
    let folder =
        Folder::with(&[("M.lhs", "Prose.\n\n> import Elsewhere\n> data T a = T (Mystery a)\n> data U a = U a")]);
    let lines = run(&["roles", "--json", &folder.path("M.lhs")]).succeeded().lines();
    assert_eq!(lines.iter().map(|line| line["exact"].as_bool().unwrap()).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_place_in_a_header_is_named() {
    let folder = Folder::with(&[
        ("M.hs", "{-# LANGUAGE CPP #-}\n#include \"a.h\"\ndata U = U Nope"),
        ("a.h", "\n\n\ndata T = T Gone"),
    ]);
    assert_contains(&run(&["roles", "--warnings", &folder.path("M.hs")]).err, &["a.h:4:", "M.hs:3:"]);
}

#[test]
fn a_class_that_differs_between_outcomes_keeps_its_common_members() {
    let module = "{-# LANGUAGE CPP, GeneralizedNewtypeDeriving, TypeFamilies #-}
module M where
class C a where
  type Key a
  size :: a -> Int
#if MIN_VERSION_elsewhere(1,0,0)
  rare :: f a -> Int
#endif
newtype Keyed a = Keyed (Key a)
newtype Age = Age Int deriving C
";
    let folder = Folder::with(&[("M.hs", module)]);
    assert_contains(&run(&["roles", &folder.path("M.hs")]).out, &["Key nominal", "Keyed nominal\n"]);
    assert_contains(&run(&["check", &folder.path("M.hs")]).succeeded().err, &["0 solved, 0 failed, 1 not checked"]);
}

#[test]
#[ignore = "needs ghc"]
fn an_installed_package_gives_its_roles_and_newtypes() {
    // Both packages come with GHC, and the reader's own table has neither.
    let module = "module M where
import Data.Coerce
import Text.PrettyPrint.Annotated.HughesPJ (Doc)
import System.Console.Haskeline.Completion (CompletionFunc)
newtype Age = Age Int
newtype Page a = Page (Doc a)
newtype Action a = Action (IO a)
page :: Page Age -> Page Int
page = coerce
complete :: CompletionFunc IO -> CompletionFunc Action
complete = coerce
wrong :: Page Bool -> Page Int
wrong = coerce
";
    let folder = Folder::with(&[("M.hs", module)]);
    let with =
        |command| run(&[command, "--json", "--package", "pretty", "--package", "haskeline", &folder.path("M.hs")]);
    assert_eq!(run(&["check", "--json", &folder.path("M.hs")]).column("verdict"), ["stuck"; 3]);
    assert_eq!(with("check").column("verdict"), ["solved", "solved", "insoluble"]);
    assert_eq!(with("roles").lines()[1]["roles"][0], "representational");
    run(&["roles", "--package", "no-such", &folder.path("M.hs")]).refused(&["`no-such` is not installed"]);
}
