//! `--ghc`, `capture` and `--package` under each supported compiler.

use crate::{Folder, Output, assert_contains, finish};
use std::process::Command;

/// The `ghc` on the path, and those of two Debian suites.
pub(super) const SUITES: [Option<&str>; 3] = [None, Some("trixie"), Some("sid")];

pub(super) fn beside(suite: Option<&str>, folder: &str, program: &str) -> Command {
    let mut command = Command::new(suite.map_or(program, |_| concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/in-debian")));
    command.args(suite.into_iter().flat_map(|suite| [suite, program])).current_dir(folder);
    command
}

pub(super) fn run_in(suite: Option<&str>, folder: &Folder, args: &[&str]) -> Output {
    finish(beside(suite, &folder.path(""), env!("CARGO_BIN_EXE_rolesolve")).args(args).output().unwrap())
}

/// Each row as `file:line verdict ghc`.
pub(super) fn rows(output: &Output) -> Vec<String> {
    let row = |row: &serde_json::Value| format!("{}:{} {} {}", row["file"], row["line"], row["verdict"], row["ghc"]);
    output.lines().iter().map(|line| row(line).replace('"', "")).collect()
}

/// The declarations start on line 4.
fn module(extensions: &str, declarations: &str) -> String {
    format!("{{-# LANGUAGE Haskell2010{extensions} #-}}\n{{-# OPTIONS_GHC -w #-}}\nmodule M where\n{declarations}\n")
}

#[test]
#[ignore = "needs three versions of ghc"]
fn what_ghc_rejects_never_looks_clean() {
    let cases: [(&str, &str, i32, &[&str], &str); 10] = [
        (
            "",
            "import Data.Coerce\nnewtype A = A Int\nf :: Int -> ([Int], [A])\nf x = (e, coerce e) where e = const [] x",
            1,
            &["M.hs:7 stuck rejects"],
            "1 failed",
        ),
        (
            "",
            "import Data.Coerce\ng :: (Show a, Coercible a b) => a -> b\ng = undefined\nf :: Coercible a b => a -> b\nf = g",
            2,
            &["M.hs:8 solved accepts"],
            "Show a",
        ),
        (
            "",
            "import Data.Coerce\nf :: Int -> Int\nf = coerce\ng :: Int\ng = True",
            2,
            &["M.hs:6 solved accepts"],
            "M.hs:8:5: error",
        ),
        ("", "import Data.Coerce\nf :: Bool\nf = coerce 3", 1, &["M.hs:6 stuck rejects"], "1 failed"),
        (
            "",
            "import Data.Coerce\n{-# LINE 20 \"M.y\" #-}\nf :: Int -> Bool\nf = coerce",
            1,
            &["M.y:21 insoluble rejects"],
            "1 failed",
        ),
        (", CPP", "import Data.Coerce\n#include \"more.inc\"", 1, &["more.inc:2 insoluble rejects"], "1 failed"),
        (
            ", PatternSynonyms, ViewPatterns",
            "import Data.Coerce\npattern P :: Bool -> Int\npattern P x <- (coerce -> x)",
            1,
            &["M.hs:6 insoluble rejects"],
            "1 failed",
        ),
        (
            ", GeneralizedNewtypeDeriving, ConstrainedClassMethods",
            "class C a where m :: Show a => a -> String\ninstance C Int\nnewtype N = N Int deriving (Show, C)",
            1,
            &["M.hs:6 insoluble rejects"],
            "1 failed",
        ),
        (
            ", DataKinds, PolyKinds, TypeFamilies",
            "type family F (f :: * -> *) (v :: f)",
            2,
            &[],
            "Expecting one more argument",
        ),
        (
            "",
            "import Data.Coerce\nnewtype A = A B\nnewtype B = B A\nf :: A -> B\nf = coerce",
            0,
            &["M.hs:8 solved rejects"],
            "GHC rejects it",
        ),
    ];
    for (suite, (extensions, declarations, code, expected, remark)) in
        SUITES.into_iter().flat_map(|s| cases.map(|c| (s, c)))
    {
        let folder = Folder::with(&[
            ("M.hs", &module(extensions, declarations)),
            ("more.inc", "g :: Int -> Bool\ng = coerce\n"),
        ]);
        let output = run_in(suite, &folder, &["check", "--json", "--quiet", "--ghc", "M.hs"]);
        assert_eq!(
            (output.code, rows(&output)),
            (code, expected.iter().map(|&row| row.into()).collect()),
            "{suite:?} {output:?}"
        );
        assert_contains(&output.err, &[remark]);
        assert_contains(&run_in(suite, &folder, &["capture", "M.hs", "--out", "out"]).err, &["GHC says"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn what_ghc_accepts_has_no_failing_row_and_is_captured_whole() {
    let extensions = ", DataKinds, FlexibleContexts, FlexibleInstances, FunctionalDependencies, ImplicitParams, KindSignatures, \
        LinearTypes, PolyKinds, TypeApplications, TypeFamilies, UndecidableSuperClasses";
    let declarations = "import Data.Coerce\nimport GHC.Records\nnewtype Age = Age Int\ndata P = P { ages :: [Age] }
field :: P -> [Int]\nfield p = coerce (getField @\"ages\" p)
implicit :: (?x :: [Age]) => [Int]\nimplicit = coerce ?x
class Source r m | m -> r where pull :: (r -> a) -> m a\ninstance Source r ((->) r) where pull = id
function :: [Age] -> [Int]\nfunction xs = pull coerce xs
class (Tree (L t), Tree (R t)) => Tree t where { type L t; type R t }\nbranching :: Tree t => t -> Age -> Int\nbranching _ = coerce
linear :: (Age %1 -> Int) -> (Int %1 -> Age)\nlinear = coerce";
    let premise = "import Data.Coerce\nf :: (forall x. Show x => Coercible (f x) x) => f Int -> Int\nf = coerce";
    for suite in SUITES {
        let folder = Folder::with(&[("M.hs", &module(extensions, declarations))]);
        let output = run_in(suite, &folder, &["check", "--json", "--strict", "--ghc", "M.hs"]).succeeded();
        assert_eq!(output.column("verdict"), ["solved"; 5]);
        run_in(suite, &folder, &["capture", "M.hs", "--out", "out"]).succeeded();
        run_in(suite, &folder, &["solve", "out/M.eq"]).succeeded();
        let folder =
            Folder::with(&[("M.hs", &module(", FlexibleContexts, QuantifiedConstraints, RankNTypes", premise))]);
        let output = run_in(suite, &folder, &["check", "--ghc", "M.hs"]).succeeded();
        assert_contains(&output.err, &["M.hs:6:5: ", "with a class premise", "0 failed, 1 not checked"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn what_the_bridge_approximates_proves_nothing_against_ghc() {
    let arrow = "import Data.Coerce\ntype family F a where { F (a %m -> b) = Int; F a = Bool }
f :: F (Int -> Int) -> Bool\nf = coerce";
    let levity = "import Data.Coerce\nimport GHC.Exts\ntype family G a where { G LiftedRep = Int; G a = Bool }
newtype N f = N (G (f 'Lifted))\nf :: N 'BoxedRep -> Bool\nf = coerce";
    for (suite, declarations) in SUITES.map(|suite| (suite, arrow)).into_iter().chain([(Some("sid"), levity)]) {
        let extensions = ", DataKinds, LinearTypes, PolyKinds, TypeFamilies";
        let folder = Folder::with(&[("M.hs", &module(extensions, declarations))]);
        run_in(suite, &folder, &["check", "--ghc", "M.hs"]).refused(&["GHC says", "0 solved, 0 failed, 1 not checked"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_given_about_a_boot_files_type_is_not_decomposed() {
    let folder = Folder::with(&[
        ("A.hs-boot", "module A where\ndata T a\n"),
        (
            "A.hs",
            "{-# LANGUAGE RoleAnnotations #-}\nmodule A where\nimport M\ntype role T representational\nnewtype T a = T Int\n",
        ),
        (
            "M.hs",
            &module(
                ", FlexibleContexts",
                "import Data.Coerce\nimport {-# SOURCE #-} A
f :: Coercible (T a) (T b) => T a -> a -> b\nf _ = coerce\ng :: Coercible a b => T a -> T b\ng = coerce",
            ),
        ),
    ]);
    for suite in SUITES {
        let output = run_in(suite, &folder, &["check", "--json", "--ghc", "M.hs"]);
        assert_eq!(rows(&output), ["M.hs:7 stuck rejects", "M.hs:9 solved accepts"], "{suite:?} {output:?}");
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_pattern_synonym_may_take_a_field_at_an_instance_of_its_type() {
    let declarations = "import Data.Coerce\nnewtype Age = Age Int\ndata T = T (forall a. a -> a) Age
pattern Zero :: Coercible a Int => a\npattern Zero <- ((== (0 :: Int)) . coerce -> True)
pattern Q :: (Int -> Int) -> T\npattern Q f <- T f Zero";
    let extensions = ", FlexibleContexts, PatternSynonyms, RankNTypes, ViewPatterns";
    for suite in SUITES {
        let folder = Folder::with(&[("M.hs", &module(extensions, declarations))]);
        assert_eq!(
            run_in(suite, &folder, &["check", "--json", "--ghc", "M.hs"]).succeeded().column("verdict"),
            ["solved"; 2]
        );
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn an_error_elsewhere_does_not_fail_what_a_pattern_synonym_provides() {
    let declarations =
        "import Data.Coerce\nnewtype N = N Int\npattern P :: () => (b ~ Int) => b -> N\npattern P x <- (coerce -> x)
bad :: Int\nbad = True";
    for suite in SUITES {
        let folder =
            Folder::with(&[("M.hs", &module(", GADTs, PatternSynonyms, TypeOperators, ViewPatterns", declarations))]);
        let output = run_in(suite, &folder, &["check", "--json", "--ghc", "M.hs"]);
        assert_eq!((output.code, output.column("verdict")), (2, vec!["solved".to_owned()]), "{output:?}");
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn each_clause_of_a_splice_has_its_row() {
    let declarations = "class T t where t :: f a -> t a -> f (t a)\ninstance T []
$([d| { newtype A a = A [a] deriving T; newtype B a = B [a] deriving T } |])";
    for suite in SUITES {
        let folder = Folder::with(&[("M.hs", &module(", GeneralizedNewtypeDeriving, TemplateHaskell", declarations))]);
        let output = run_in(suite, &folder, &["check", "--ghc", "M.hs"]);
        assert_contains(&output.out, &["f (A a)", "f (B a)"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn another_error_fails_no_site_that_the_bridge_sees_only_in_part() {
    let main = "module Main where\nimport Data.Coerce\nnewtype App = App (IO ())
main = coerce (App (pure ())) `asTypeOf` return ()\nbad :: Int\nbad = True\n";
    let premise = "import Data.Coerce\nf :: (forall x. Show x => Coercible (t x) x) => t Int -> String\nf x = show (x, coerce x :: Int)";
    let premise = module(", FlexibleContexts, QuantifiedConstraints, RankNTypes", premise);
    for (suite, text) in SUITES.into_iter().flat_map(|suite| [(suite, main), (suite, &premise)]) {
        run_in(suite, &Folder::with(&[("M.hs", text)]), &["check", "--ghc", "M.hs"])
            .refused(&["GHC says", " 0 failed"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_false_coercion_is_not_solved_wherever_its_types_come_from() {
    let common = "import Data.Coerce\nimport Data.Set (Set)\nnewtype Age = Age Int\nnewtype Via a = Via a
class Has a e | a -> e where els :: a -> Set e\ninstance Has Bool Age
type family F a\ntype instance F Bool = Age\nitems :: a -> Set (F a)\nitems = undefined
class C a\ninstance Coercible a Int => C (Via a)\nboth :: (C x, Coercible b Int) => x -> b -> Int\nboth _ = coerce";
    let language = ", FlexibleContexts, FunctionalDependencies, QuantifiedConstraints, RankNTypes, TypeFamilies, TypeOperators, UndecidableInstances";
    let bindings = [
        "f :: Set Int\nf = coerce (els True)",
        "f :: Has a e => a -> Set Int\nf x = coerce (els x)",
        "f :: Set Int\nf = coerce (items (id True))",
        "f :: F a ~ Via Bool => a -> F a -> Int\nf _ x = both x (Age 1)",
        "class C a => D a\nf :: (forall a. Coercible a Int => D (t a)) => t Bool -> Int\nf x = both x (Age 1)",
        "f :: (forall a. Coercible a Int => C (t a)) => t Bool -> Int\nf x = both x (Age 1)",
    ];
    for (suite, binding) in SUITES.into_iter().flat_map(|suite| bindings.map(|binding| (suite, binding))) {
        let folder = Folder::with(&[("M.hs", &module(language, &format!("{common}\n{binding}")))]);
        let output = run_in(suite, &folder, &["check", "--json", "--ghc", "M.hs"]);
        // The one that holds is in `both`.
        let solved = output.column("verdict").into_iter().filter(|verdict| verdict == "solved").count();
        assert!(solved == 1 && output.code != 0, "{suite:?}: {binding}\\n{output:?}");
    }
}

#[test]
#[ignore = "needs ghc"]
fn a_stray_module_does_not_hide_the_packages_own() {
    let folder = Folder::with(&[
        (
            "p.cabal",
            "name: p\nversion: 0\nlibrary\n  hs-source-dirs: src\n  exposed-modules: M, T\n  build-depends: base\n",
        ),
        ("T.hs", "module T where\nnewtype T = T Int\n"),
        ("src/T.hs", "module T where\nnewtype T = T Bool\n"),
        ("src/M.hs", "module M where\nimport Data.Coerce\nimport T\nf :: T -> Int\nf = coerce\n"),
    ]);
    assert_eq!(run_in(None, &folder, &["check", "--json", "--ghc", "src/M.hs"]).column("verdict"), ["insoluble"]);
}

#[test]
#[ignore = "needs ghc"]
fn the_users_own_words_are_not_taken_for_ghcs() {
    let main = "import Data.Coerce\nmain :: IO ()\nmain = if coerce (1 :: Int) then pure () else putStrLn \"could not execute\"\n";
    let package = "name: p\nversion: 0\nexecutable p\n  main-is: Main.hs\n  build-depends: base\n";
    let output =
        run_in(None, &Folder::with(&[("Main.hs", main), ("p.cabal", package)]), &["check", "--json", "--ghc", "."]);
    assert_eq!((output.code, output.column("verdict")), (1, vec!["insoluble".to_owned()]));
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_use_inside_the_argument_of_another_is_counted() {
    let declarations = "import Data.Coerce\nnewtype Age = Age Int\nf :: Int
f = coerce (let g y z = (coerce (y :: Int) :: Age, z) in fst (g 1 'c') `seq` fst (g 1 True))";
    for suite in SUITES {
        let output =
            run_in(suite, &Folder::with(&[("M.hs", &module("", declarations))]), &["check", "--json", "--ghc", "M.hs"]);
        assert_eq!(output.lines().len() + output.err.matches("this site is not checked").count(), 2, "{output:?}");
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_dependency_against_an_instance_is_captured() {
    let declarations = "class C a b | a -> b where m :: a -> b\ninstance C Int Bool\nf :: Int -> Char\nf = m";
    for suite in SUITES {
        let folder = Folder::with(&[("M.hs", &module(", FunctionalDependencies", declarations))]);
        run_in(suite, &folder, &["capture", "M.hs", "--out", "out"]).succeeded();
        assert_eq!(run_in(suite, &folder, &["solve", "--json", "out/M.eq"]).column("verdict"), ["insoluble"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn an_open_levity_is_not_taken_for_apart() {
    let declarations = "import Data.Coerce\nimport GHC.Exts
type family F (r :: RuntimeRep) where { F LiftedRep = Int; F r = Bool }
type family G (r :: RuntimeRep) where { G (BoxedRep l) = Int; G r = Bool }
data P (l :: Levity) = P
f :: P l -> F (BoxedRep l) -> Bool\nf _ = coerce\ng :: G LiftedRep -> Int\ng = coerce\nh :: F (BoxedRep Unlifted) -> Bool\nh = coerce";
    for suite in &SUITES[1..] {
        let folder = Folder::with(&[("M.hs", &module(", DataKinds, TypeFamilies", declarations))]);
        let output = run_in(*suite, &folder, &["check", "--json", "--ghc", "M.hs"]);
        assert_eq!(output.column("verdict"), ["stuck", "solved"], "{}", output.err);
        // A proof that passes over such an equation counts only where GHC accepts the module.
        let accepted = declarations.replace("f _ = coerce", "f _ = undefined");
        let folder = Folder::with(&[("M.hs", &module(", DataKinds, TypeFamilies", &accepted))]);
        assert_eq!(run_in(*suite, &folder, &["check", "--json", "--ghc", "M.hs"]).column("verdict"), ["solved"; 2]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn each_component_of_a_package_is_checked_with_its_own_flags() {
    let cabal = "cabal-version: 3.0\nname: p\nversion: 0\ncommon shared\n  other-modules: Inner, Paths_p
library\n  import: shared\n  hs-source-dirs: src\n  exposed-modules: A\n  default-extensions: GeneralizedNewtypeDeriving
executable run\n  main-is: Main.hs\n  build-depends: base, p\ntest-suite spec\n  main-is: Spec.hs\n  build-depends: absent\n";
    let folder = Folder::with(&[
        ("p.cabal", cabal),
        (
            "src/A.hs",
            "module A where\nimport Paths_p (version)\nnewtype Age = Age Int deriving Real'\nclass Real' a where r :: a\ninstance Real' Int",
        ),
        ("src/Inner.hs", "module Inner where\nimport Data.Coerce\nf :: Int -> Int\nf = coerce"),
        ("Main.hs", "import A\nimport Data.Coerce\nmain = print (coerce (Age 1) :: Bool)"),
        ("Spec.hs", "import Absent\nmain = pure ()"),
    ]);
    for suite in SUITES {
        let output = run_in(suite, &folder, &["check", "--json", "--ghc", ".", "./src/A.hs"]);
        let mut found = rows(&output);
        found.sort();
        assert_eq!(
            found,
            ["Main.hs:3 insoluble rejects", "src/A.hs:3 solved accepts", "src/Inner.hs:4 solved accepts"]
        );
        assert_contains(&output.err, &["the test-suite spec of p: not checked"]);
        assert_eq!(output.code, 1, "{}", output.err);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn an_installed_package_shares_its_types_with_the_built_in_library() {
    let module = "module M where\nimport Data.Coerce\nimport Data.Monoid\nimport Data.Binary.Put\nimport System.FilePath
import Text.Parsec.Prim\nimport Data.Functor.Identity\nimport System.Directory
f :: (Consumed (Sum Int), [FilePath]) -> (Consumed Int, [String])\nf = coerce\ng :: Consumed Int -> Consumed Bool\ng = coerce\n";
    let folder = Folder::with(&[("M.hs", module)]);
    for suite in SUITES {
        let output =
            run_in(suite, &folder, &["check", "--json", "M.hs", "--package", "parsec", "--package", "filepath"]);
        assert_eq!(output.column("verdict"), ["solved", "insoluble"], "{}", output.err);
        let question = ["coerce", "--from", "M.hs", "--package", "parsec", "Parsec s u a", "ParsecT s u Identity a"];
        run_in(suite, &folder, &question).succeeded();
    }
}

#[test]
#[cfg(unix)]
fn an_unknown_version_is_tried_and_refused_if_the_bridge_does_not_build() {
    let folder = Folder::with(&[("M.hs", "module M where")]);
    let script =
        "#!/bin/sh\ncase $1 in --numeric-version) echo 9.14.1;; --info) ;; *) echo no such module >&2; exit 1;; esac\n";
    // A file that this process had open for writing could be busy in another test's child.
    let write = ["-c", r#"printf %s "$1" > "$0" && chmod +x "$0""#, &folder.path("ghc"), script];
    assert!(Command::new("sh").args(write).status().unwrap().success());
    let mut command = crate::command(&["check", "--ghc", "--with-ghc", &folder.path("ghc"), &folder.path("M.hs")]);
    finish(command.env("XDG_CACHE_HOME", folder.path("cache")).output().unwrap()).refused(&[
        "GHC 9.14.1 is untested, so the bridge for GHC 9.10 is tried",
        "does not build",
        "no such module",
    ]);
}

#[test]
#[ignore = "needs three versions of ghc"]
fn splices_run_and_each_group_of_declarations_is_checked() {
    let user = "import Data.Coerce\nimport Splices\nf :: Int -> Int\nf = coerce\ndeclare\ng :: Age -> Bool\ng = coerce";
    let splices = "{-# LANGUAGE TemplateHaskell #-}\nmodule Splices where\nimport Deep ()\nimport Language.Haskell.TH
declare :: Q [Dec]\ndeclare = pure [NewtypeD [] age [] Nothing (NormalC age [(Bang NoSourceUnpackedness NoSourceStrictness, ConT ''Int)]) []]
  where age = mkName \"Age\"";
    let folder = Folder::with(&[
        ("M.hs", &module(", TemplateHaskell", user)),
        ("Splices.hs", splices),
        ("Deep.hs", "module Deep where\nimport Deeper\nx = y"),
        ("Deeper.hs", "module Deeper where\ny = ()"),
    ]);
    let accepted = Folder::with(&[(
        "M.hs",
        &module(", TemplateHaskell", "import Language.Haskell.TH\nrunIO (putStrLn \"a: error: none\") >> pure []"),
    )]);
    for suite in SUITES {
        let output = run_in(suite, &folder, &["check", "--json", "--ghc", "M.hs"]);
        assert_eq!(rows(&output), ["M.hs:7 solved accepts", "M.hs:10 insoluble rejects"], "{}", output.err);
        run_in(suite, &accepted, &["check", "--ghc", "M.hs"]).succeeded();
    }
}

/// Each module, with what our explanation says and GHC 9.10's error does not.
const EQUALITIES: [(&str, &[&str]); 5] = [
    (
        "Apart",
        &["not apart from equation 1", "`Same x x = 'True`", "`a` may yet be `Int`", "assume `Same a Int ~ 'False`"],
    ),
    ("Nested", &["`Null '[] = 'True`", "`Tail xs` may yet be `'[]`", "`xs` may yet be `(x ': rest)`"]),
    (
        "Inferred",
        &["is untouchable", "the match on `Number` at Inferred.hs:8:11", "goes on `isNumber`, at Inferred.hs:8:1"],
    ),
    ("Scrutinised", &["belongs outside", "the match on `Number` at Scrutinised.hs:8:40", "goes on the `case`"]),
    ("Ambiguous", &["`Key ?store` does not determine it", "a `Proxy` argument"]),
];

#[test]
#[ignore = "needs three versions of ghc"]
fn an_equality_is_explained_better_than_by_ghc() {
    let mut side_by_side = String::new();
    for (name, points) in EQUALITIES {
        let file = format!("{name}.hs");
        let folder =
            Folder::with(&[(&file, &std::fs::read_to_string(format!("tests/data/equalities/{file}")).unwrap())]);
        let theirs = run_in(SUITES[2], &folder, &["check", "--ghc", &file]);
        theirs.refused(&["GHC says"]);
        for suite in SUITES {
            let ours = run_in(suite, &folder, &["check", "--ghc", "--equalities", &file]);
            assert_eq!((ours.code, ours.err.contains("GHC says")), (1, false), "{ours:?}");
            assert_contains(&ours.out, points);
            side_by_side.extend((suite == SUITES[2]).then(|| format!("{}\n{}\n", theirs.err, ours.out)));
        }
        let said = theirs.err.replace(['‘', '’'], "`");
        assert!(points.iter().all(|point| !said.contains(point)), "{said}");
    }
    println!("{side_by_side}");
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_kind_argument_is_not_shown_wherever_it_stands() {
    let declarations = "import Data.Coerce\nimport Data.Kind\ntype T :: Type -> forall k. k -> Type\ndata T a b = T a
data family D :: forall k. k -> Type\nf :: T Int Maybe -> D []\nf = coerce";
    let folder = Folder::with(&[(
        "M.hs",
        &module(", PolyKinds, RankNTypes, StandaloneKindSignatures, TypeFamilies", declarations),
    )]);
    for suite in SUITES {
        assert_contains(&run_in(suite, &folder, &["check", "--ghc", "M.hs"]).out, &["T Int Maybe ~R D []"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn each_use_of_coerce_has_a_row_or_is_counted() {
    let declarations = "import Data.Coerce\nnewtype Age = Age Int\n(a, b) = (coerce (Age 1) :: Int, 'x')
main = let n = coerce (Age 3) :: Int in print n\nf :: Age -> Int\nf x = id `id` Data.Coerce.coerce x";
    let folder = Folder::with(&[("M.hs", &module("", declarations))]);
    for suite in SUITES {
        let output = run_in(suite, &folder, &["check", "--ghc", "M.hs"]);
        let all = [output.out, output.err].concat();
        assert_eq!([6, 7, 9].map(|line| all.matches(&format!("M.hs:{line}:")).count()), [1; 3], "{all}");
    }
}

#[test]
#[ignore = "needs ghc"]
fn a_failure_is_shown_once_whatever_imports_it() {
    let folder = Folder::with(&[
        ("App.hs", "import Lib\nmain = pure ()"),
        ("Lib.hs", "module Lib where\nimport Data.Coerce\nf :: Int -> Bool\nf = coerce"),
    ]);
    let output = run_in(None, &folder, &["check", "--json", "--ghc", "."]);
    assert_eq!((output.code, rows(&output)), (1, vec!["Lib.hs:4 insoluble rejects".to_owned()]), "{}", output.err);
}

#[test]
#[ignore = "needs three versions of ghc"]
fn no_instance_is_chosen_where_a_given_serves() {
    let extensions = ", AllowAmbiguousTypes, FlexibleContexts, FlexibleInstances, GADTs, MultiParamTypeClasses, QuantifiedConstraints, \
        RankNTypes, ScopedTypeVariables, TypeApplications, TypeFamilies, UndecidableInstances";
    let declarations = "type family F a b\nclass C a b where m :: ()\ninstance F a b ~ Int => C a b
quantified :: forall a. (forall b. C a b) => ()\nquantified = m @a @Bool
data Is a where Is :: x -> Is [x]
class D a where d :: a -> ()\ninstance F a a ~ Int => D a\nrefined :: D a => Is [a] -> ()\nrefined (Is x) = d x";
    let folder = Folder::with(&[("M.hs", &module(extensions, declarations))]);
    for suite in SUITES {
        run_in(suite, &folder, &["capture", "M.hs", "--out", "out"]).succeeded();
        run_in(suite, &folder, &["solve", "out/M.eq"]).succeeded();
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn types_that_differ_only_for_a_later_ghc_are_told_apart() {
    let declarations = "import Data.Coerce\nimport GHC.Exts
type family L (a :: RuntimeRep) where { L (f x) = Int; L y = Bool }\nl :: L LiftedRep -> Bool\nl = coerce
type role P nominal\ndata P a = P\ng :: P (forall a -> a -> a) -> P (forall a. a -> a)\ng = coerce";
    let extensions = ", DataKinds, ImpredicativeTypes, PolyKinds, RequiredTypeArguments, RoleAnnotations, TypeFamilies";
    let folder = Folder::with(&[("M.hs", &module(extensions, declarations))]);
    let output = run_in(SUITES[2], &folder, &["check", "--json", "--ghc", "M.hs"]);
    assert_eq!(output.column("verdict"), ["insoluble"; 2], "{}", output.err);
}
