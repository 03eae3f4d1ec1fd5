//! What the reader takes from `.cabal`, `package.yaml` and `cabal.project` files.

use crate::bridge::{SUITES, beside};
use crate::{Folder, Output, finish, run};

/// Each of its sites is solved only if the package is read rightly.
const MAIN: &str = "module Main where
import Data.Coerce
import Inner
import Measures
import Own
import Paths_shop ()
#if defined(VERSION_text) || !defined(VERSION_containers) || !MIN_VERSION_units(1,2,0) || MIN_VERSION_units(1,3,0)
#error the macros are not Cabal's
#endif
#if !defined(FAST) || defined(SLOW) || !defined(CHOSEN) || PAIR != 3 || defined(OLD) != (__GLASGOW_HASKELL__ < 906)
#error the conditions are not Cabal's
#endif
data Key a = Key
f :: (Own, Inner, Metres) -> (Int, Int, Int)
f = coerce
g :: Key a -> Key b
g = coerce
main :: IO ()
main = pure ()
";

const CABAL: &str = r#"cabal-version: 3.0
name: shop
version: 0
description: A field of several lines, in which
  library: is no section
flag fast
flag slow { default: False }
flag chosen
  default: False
  manual: True
common base -- what all share
  build-depends: base >= 4 && < 5
-- a comment at the margin
  default-language: Haskell2010
Library
  import: base
  hs-source-dirs: "my src"
  exposed-modules: Own
  reexported-modules: units:Units as Measures
  build-depends: units
library inner {
  import: base
  hs-source-dirs: inner
  exposed-modules: Inner
}
executable till
  import: base
  hs-source-dirs: app
  main-is: Main.hs
  other-modules: Paths_shop
  default-extensions: CPP
  cpp-options: "-DPAIR=(1 + 2)"
  build-depends:
    , containers
    , shop:{shop, inner}
    , units ^>= 1.2
  if flag(slow) || os(windows)
    cpp-options: -DSLOW
  elif flag(Fast) { cpp-options: -DFAST }
  if flag(chosen)
    cpp-options: -DCHOSEN
  if impl(ghc < 9.6)
    cpp-options: -DOLD
"#;

const HPACK: &str = r#"name: shop
defaults: {local: defaults.yaml}
flags:
  fast: {default: true, manual: false}
  slow: {default: false, manual: false}
  chosen: {default: false, manual: true}
library:
  source-dirs: my src
  reexported-modules: units:Units as Measures
  dependencies: &units {units: ^>= 1.2}
internal-libraries:
  inner: {source-dirs: inner}
_program: &program
  source-dirs: [app]
  main: Main.hs
executables:
  till:
    <<: *program
    default-extensions: CPP
    cpp-options: '"-DPAIR=(1 + 2)"'
    dependencies: [containers, shop, inner, {name: units, version: ">= 1"}]
    when:
    - condition: flag(slow)
      then: {cpp-options: -DSLOW}
      else: {cpp-options: -DFAST}
    - {condition: flag(chosen), cpp-options: -DCHOSEN}
    - {condition: impl(ghc < 9.6), cpp-options: -DOLD}
"#;

fn project(description: (&str, &str)) -> Folder {
    let units =
        "cabal-version: 2.4\nname: units\nversion: 1.2.1\nlibrary\n  exposed-modules: Units\n  build-depends: base\n";
    Folder::with(&[
        description,
        ("cabal.project", "packages: shop\n  libs/*/*.cabal\npackage shop\n  flags: +chosen\n"),
        ("shop/defaults.yaml", "dependencies: base"),
        ("shop/app/Main.hs", MAIN),
        ("shop/my src/Own.hs", "module Own where\nnewtype Own = Own Int"),
        ("shop/inner/Inner.hs", "module Inner where\nnewtype Inner = Inner Int"),
        ("libs/units/units.cabal", units),
        ("libs/units/Units.hs", "module Units where\nnewtype Metres = Metres Int"),
    ])
}

#[test]
fn a_component_has_its_own_flags_macros_and_dependencies() {
    for description in [("shop/shop.cabal", CABAL), ("shop/package.yaml", HPACK)] {
        let folder = project(description);
        for version in ["9.0", "9.10"] {
            let output = run(&["check", "--json", "--warnings", "--ghc-version", version, &folder.path("shop/app")]);
            assert_eq!(output.column("verdict"), ["solved"; 2], "{}", output.err);
            assert_eq!(output.err.lines().count(), 2, "{}", output.err);
        }
    }
}

#[test]
#[ignore = "needs three versions of ghc and cabal"]
fn cabal_builds_that_project() {
    for suite in SUITES {
        let folder = project(("shop/shop.cabal", CABAL));
        std::fs::write(folder.path("config"), "").unwrap();
        let mut cabal = beside(suite, &folder.path(""), "cabal");
        finish(cabal.args(["build", "-O0", "--offline", "till"]).env("CABAL_DIR", folder.path("")).output().unwrap())
            .succeeded();
    }
}

/// The module has one site, which is solved unless `condition` may be false.
fn under(fields: &str, condition: &str) -> Output {
    let module = format!(
        "{{-# LANGUAGE CPP #-}}\nmodule M where\nimport Data.Coerce\nimport Data.Map (Map)\n#if {condition}
type T = Int\n#else\ntype T = Bool\n#endif\nnewtype N = N Int\nf :: Map Int T -> Map Int N\nf = coerce\n"
    );
    let folder = Folder::with(&[
        ("p.cabal", &format!("name: p\nflag new\nlibrary\n  {fields}\n")),
        ("M.hs", &module),
        ("new.h", "#define NEW 1\n"),
    ]);
    run(&["check", "--json", &folder.path("M.hs")])
}

#[test]
fn what_cabals_solver_chooses_is_not_known() {
    for (fields, condition, verdict) in [
        ("build-depends: base, containers, lens >= 5.1", "MIN_VERSION_lens(5,0,0)", "solved"),
        ("build-depends: base, containers, lens >= 5.1", "MIN_VERSION_lens(5,2,0)", "stuck"),
        ("build-depends: base, containers", "MIN_VERSION_containers(0,7,0)", "insoluble"),
        ("build-depends: base, containers >= 0.7", "MIN_VERSION_containers(0,7,0)", "solved"),
        ("if flag(new)\n    cpp-options: -DNEW", "NEW", "solved"),
        ("if flag(new)\n    cpp-options: -DNEW\n  else\n    build-depends: containers", "NEW", "solved"),
        ("if flag(new)\n    cpp-options: -DNEW\n    build-depends: containers", "NEW", "stuck"),
        ("cpp-options: -D NEW", "NEW", "solved"),
        ("cpp-options: -include new.h", "NEW", "solved"),
        ("ghc-options: -optP-include -optPnew.h", "!NEW", "insoluble"),
        ("ghc-options: -UNEW\n  cpp-options: -DNEW", "NEW", "insoluble"),
        ("build-depends: base, other-containers", "1", "stuck"),
        ("build-depends: base, containers\n  mixins: containers (Data.IntMap as Data.Map)", "1", "stuck"),
    ] {
        assert_eq!(under(fields, condition).column("verdict"), [verdict], "{fields}: {condition}");
    }
}

#[test]
fn a_description_that_cannot_be_read_is_an_error_with_its_place() {
    under("import: absent", "1").refused(&["no common stanza `absent`", "p.cabal:4:3"]);
    under("if impl(ghc >= )\n    x: y", "1").refused(&["cannot read the condition", "p.cabal:4:3"]);
    under("hs-source-dirs: \"src", "1").refused(&["never closed", "p.cabal:4:3"]);
    under("build-depends: base >", "1").refused(&["cannot read the dependency `base >`"]);
    let check = |name: &str, text: &str| run(&["check", &Folder::with(&[(name, text), ("M.hs", "")]).path("M.hs")]);
    let doubling = String::from_iter((1..60).map(|i| format!("common c{i}\n  import: c{0}, c{0}\n", i - 1)));
    check("p.cabal", &format!("common c0\n{doubling}library\n  import: c59")).refused(&["too large"]);
    let doubling = String::from_iter((1..60).map(|i| format!("a{i}: &a{i} [*a{0}, *a{0}]\n", i - 1)));
    check("package.yaml", &format!("a0: &a0 x\n{doubling}")).refused(&["package.yaml"]);
    check("package.yaml", "name: p\nlibrary: [\n").refused(&["package.yaml", "line 2"]);
    check("package.yaml", "defaults: {local: package.yaml}").refused(&["no end"]);
    check("package.yaml", "defaults: someone/defaults@1").refused(&["run hpack"]);
}

#[test]
fn a_module_that_reexports_base_is_known_where_its_package_is_a_dependency() {
    let module = "module M where\nimport Prelude ()\nimport Prelude.Compat\nimport Data.Coerce
newtype Age = Age Int\nf :: Maybe Age -> Maybe Int\nf = coerce\n";
    for (dependency, verdict) in [("base-compat", "solved"), ("other", "stuck")] {
        let folder =
            Folder::with(&[("p.cabal", &format!("library\n  build-depends: base, {dependency}")), ("M.hs", module)]);
        assert_eq!(run(&["check", "--json", &folder.path("M.hs")]).column("verdict"), [verdict]);
    }
}

#[test]
fn a_component_may_be_written_in_markdown() {
    let text = "# Ages\n\n> Quoted.\n\n```haskell\nimport Data.Coerce\nf :: Int -> Int\nf = coerce\n```\n
``` haskell ignore\ng :: Int -> Bool\ng = coerce\n```\n";
    let folder = Folder::with(&[("p.cabal", "executable p\n  ghc-options: -pgmL markdown-unlit"), ("Main.lhs", text)]);
    let rows = run(&["check", "--json", &folder.path("Main.lhs")]).succeeded().lines();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row["line"].as_u64())), [Some(8)]);
}
