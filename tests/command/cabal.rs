//! `--cabal`, on a project whose one dependency comes from a repository in a folder.

use crate::bridge::{SUITES, beside, rows};
use crate::{Folder, Output, assert_contains, finish};
use std::process::{Command, Stdio};

const PACKAGE: &str = "cabal-version: 3.0\nname: shop\nversion: 0
common shared\n  default-language: Haskell2010\n  ghc-options: -Wall -O2
library\n  import: shared\n  hs-source-dirs: src\n  exposed-modules: Shop\n  other-modules: Paths_shop
  autogen-modules: Paths_shop\n  build-depends: base, units\n  default-extensions: GeneralizedNewtypeDeriving
executable till\n  import: shared\n  main-is: Main.hs\n  build-depends: base, shop, template-haskell
test-suite spec\n  import: shared\n  type: exitcode-stdio-1.0\n  main-is: Spec.hs\n  build-depends: base, shop\n";

const SHOP: &str = "module Shop where\nimport Data.Coerce\nimport Paths_shop ()\nimport Units
newtype Price = Price Cents\ncents :: [Price] -> [Int]\ncents = coerce\nthree :: Int\nthree = 3\n";

fn project(shop: &str, splice: &str) -> Folder {
    let main = format!(
        "{{-# LANGUAGE TemplateHaskell #-}}\nimport Data.Coerce\nimport Language.Haskell.TH\nimport Shop\nmain :: IO ()
main = print (coerce $({splice}) :: Int)\n"
    );
    let folder = Folder::with(&[
        ("shop/shop.cabal", PACKAGE),
        ("shop/src/Shop.hs", shop),
        ("shop/Main.hs", &main),
        ("shop/Spec.hs", "import Data.Coerce\nimport Shop\nmain :: IO ()\nmain = print (coerce three :: Int)\n"),
        (
            "units-1/units.cabal",
            "cabal-version: 2.4\nname: units\nversion: 1\nlibrary\n  exposed-modules: Units\n  build-depends: base\n",
        ),
        (
            "units-1/Units.hs",
            "module Units where\nimport Data.Coerce\nnewtype Cents = Cents Int\nf :: Cents -> Int\nf = coerce\n",
        ),
        ("repository/.keep", ""),
    ]);
    std::fs::create_dir(folder.path("home")).unwrap();
    std::fs::write(
        folder.path("home/config"),
        format!("repository here\n  url: file+noindex://{}\n", folder.path("repository")),
    )
    .unwrap();
    let mut tar = Command::new("tar");
    assert!(
        tar.args(["--format=ustar", "-czf", "repository/units-1.tar.gz", "units-1"])
            .current_dir(folder.path(""))
            .status()
            .unwrap()
            .success()
    );
    folder
}

const THREE: &str = "sigE (litE (integerL (toInteger three))) [t|Int|]";

fn command(suite: Option<&str>, folder: &Folder, args: &[&str]) -> Command {
    // A later cabal reads a folder's packages only when it is told to.
    beside(suite, &folder.path("home"), "cabal").arg("update").env("CABAL_DIR", folder.path("home")).output().unwrap();
    let mut command = beside(suite, &folder.path("shop"), env!("CARGO_BIN_EXE_rolesolve"));
    command.args(args).env("CABAL_DIR", folder.path("home"));
    command
}

fn check(suite: Option<&str>, folder: &Folder) -> Output {
    finish(command(suite, folder, &["check", "--json", "--cabal", "."]).output().unwrap())
}

fn files(folder: &str) -> Vec<String> {
    let listing = Command::new("find").args([".", "-type", "f"]).current_dir(folder).output().unwrap();
    let mut files = Vec::from_iter(String::from_utf8(listing.stdout).unwrap().lines().map(str::to_owned));
    files.sort();
    files
}

fn sorted(output: &Output) -> Vec<String> {
    let mut found = rows(output);
    found.sort();
    found
}

#[test]
#[ignore = "needs three versions of ghc and cabal"]
fn every_local_component_is_checked_each_time_and_nothing_else_meets_the_bridge() {
    for suite in SUITES {
        let folder = project(SHOP, THREE);
        let before = files(&folder.path("shop"));
        let [first, second] = [(); 2].map(|()| check(suite, &folder).succeeded());
        assert_eq!(
            sorted(&first),
            ["Main.hs:6 solved accepts", "Spec.hs:4 solved accepts", "src/Shop.hs:7 solved accepts"]
        );
        assert_eq!((&first.out, files(&folder.path("shop"))), (&second.out, before));
        assert_contains(&first.err, &["units-1", "Compiling Shop"]);
        assert!(!second.err.contains("units-1"), "{}", second.err);
        let store =
            Command::new("grep").args(["-rl", "rolesolve-bridge", &folder.path("home/store")]).output().unwrap();
        assert_eq!((store.status.code(), &store.stdout[..]), (Some(1), &[][..]));
    }
}

#[test]
#[ignore = "needs three versions of ghc and cabal"]
fn a_failing_library_does_not_hide_the_components_that_use_it() {
    for suite in SUITES {
        let output = check(suite, &project(&SHOP.replace("[Int]", "[Bool]"), THREE));
        assert_eq!(
            sorted(&output),
            ["Main.hs:6 solved accepts", "Spec.hs:4 solved accepts", "src/Shop.hs:7 insoluble rejects"]
        );
        assert_eq!(output.code, 1, "{}", output.err);
    }
}

#[test]
#[ignore = "needs ghc and cabal"]
fn errors_are_relayed_and_a_capture_has_each_module() {
    check(None, &project(&SHOP.replace("= 3", "= absent"), THREE)).refused(&["src/Shop.hs:9:9: error", "absent"]);
    let folder = project(SHOP, THREE);
    finish(command(None, &folder, &["capture", "--cabal", ".", "--out", "../out"]).output().unwrap()).succeeded();
    assert_eq!(files(&folder.path("out")), ["./Main-2.eq", "./Main.eq", "./Shop.eq"]);
    std::fs::write(
        folder.path("shop/shop.cabal"),
        PACKAGE.replace("type: exit", "build-depends: absent\n  type: exit"),
    )
    .unwrap();
    assert_contains(&check(None, &folder).succeeded().err, &["the test-suite spec of shop: not checked", "2 solved"]);
    std::fs::write(folder.path("shop/shop.cabal"), PACKAGE.replace("units", "absent")).unwrap();
    check(None, &folder).refused(&["cabal has no plan", "absent"]);
}

#[test]
#[ignore = "needs ghc and cabal"]
#[cfg(target_os = "linux")]
fn an_interrupted_build_leaves_no_process_and_no_object() {
    let folder =
        project(SHOP, "runIO (writeFile \"../started\" \"\" >> mapM_ (pure . length . show) [three ..]) >> [|three|]");
    let mut check = command(None, &folder, &["check", "--cabal", "."]);
    let mut child = check.env("XDG_CACHE_HOME", folder.path("cache")).stderr(Stdio::null()).spawn().unwrap();
    let pause = || std::thread::sleep(std::time::Duration::from_millis(100));
    assert!((0..3000).any(|_| std::fs::exists(folder.path("started")).unwrap() || (pause(), false).1));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(2));
    let is_running = || {
        let lines = std::fs::read_dir("/proc")
            .unwrap()
            .flatten()
            .filter_map(|entry| std::fs::read(entry.path().join("cmdline")).ok());
        lines.into_iter().any(|line| String::from_utf8_lossy(&line).contains(&folder.path("cache")))
    };
    assert!((0..300).any(|_| !is_running() || (pause(), false).1));
    assert_eq!(
        files(&folder.path("cache")).iter().filter(|file| file.contains("/cabal-") && !file.ends_with("/lock")).count(),
        0
    );
}
