//! `hunt`, among strategies and against compilers.

use crate::{Folder, assert_contains, command, piped, run};
use serde_json::json;

#[test]
fn hunt_finds_the_loop_and_shrinks_it() {
    for seed in ["1", "2", "3"] {
        let found = run(&["hunt", "naive", "--seed", seed]).succeeded().out;
        assert_eq!(found.lines().filter(|line| line.starts_with('[')).count(), 3, "{found}");
        assert_eq!(
            piped(&["solve", "--json", "--strategy", "naive", "-"], &found).succeeded().column("verdict"),
            ["diverges"]
        );
    }
}

#[test]
fn hunt_finds_a_disagreement() {
    let found = run(&["hunt", "--against", "no-derived-rewrite"]).succeeded().out;
    assert_contains(&found, &["expect solved", "expect stuck"]);
    piped(&["compare", "-"], &found).succeeded();
}

#[test]
fn hunt_finds_what_one_more_copy_solves() {
    let copying = r#"
        deriveds-as-wanteds = true
        copies = { "W/N" = ["W/R"] }
        [rewrites]
        "G/N" = ["G/N", "G/R", "W/N", "W/R"]
        "G/R" = ["G/R", "W/R"]
        "W/N" = ["W/N"]
        "W/R" = ["W/R"]"#;
    let folder = Folder::with(&[("copying.toml", copying)]);
    let found = run(&["hunt", &folder.path("copying.toml"), "--against", "wanted-rewrite"]).succeeded().out;
    assert_contains(&found, &["expect solved", "expect stuck"]);
    piped(&["compare", "--strategy-file", &folder.path("copying.toml"), "-"], &found).succeeded();
}

#[test]
fn a_hunt_in_vain_says_what_it_covered() {
    let output =
        run(&["hunt", "--json", "--strategy-file", "examples/strategies/second-repair.toml", "--budget", "6001"]);
    let line = &output.lines()[0];
    assert_eq!((output.code, &line["found"], &line["tried"]), (1, &json!(false), &json!(6001)));
    let [size, enumerated, random, mutated, combinations] =
        ["size", "enumerated", "random", "mutated", "combinations"].map(|key| line["covered"][key].as_u64().unwrap());
    assert_eq!((size, enumerated + random + mutated), (3, 6001));
    assert!(random > 0 && mutated > 0 && combinations > 0, "{line}");
    assert_contains(&output.err, &["all 756 problems of up to 3 symbols", &format!("{combinations} combinations")]);
}

#[test]
fn the_result_does_not_depend_on_the_number_of_cores() {
    for against in ["solution2", "wanted-rewrite"] {
        let [one, many] = ["1", "5"].map(|cores| {
            let mut hunt = command(&["hunt", "--json", "--against", against, "--budget", "6000", "--seed", "4"]);
            String::from_utf8(hunt.env("RAYON_NUM_THREADS", cores).output().unwrap().stdout).unwrap()
        });
        assert_contains(&one, &["combinations"]);
        assert_eq!(one, many);
    }
}

#[test]
fn what_is_no_compiler_is_refused() {
    run(&["hunt", "--ghc", "no-such-ghc"]).refused(&["cannot run `no-such-ghc`", "not found"]);
    run(&["hunt", "--ghc", env!("CARGO_BIN_EXE_rolesolve")]).refused(&["no GHC"]);
    run(&["hunt", "--ghc", "a", "--ghc", "b", "--ghc", "c"]).refused(&["once or twice"]);
    run(&["hunt", "--ghc", "a", "--against", "naive"]).refused(&["cannot be used with"]);
}

#[cfg(target_os = "linux")]
mod scripts {
    use super::*;
    use std::time::Duration;

    /// A folder with a compiler `name` for each script.
    fn compilers(scripts: &[(&str, &str)]) -> Folder {
        let folder = Folder::with(&[("tmp/.keep", "")]);
        for (name, script) in scripts {
            let text = format!("#!/bin/sh\n[ \"$1\" = --numeric-version ] && exec echo 9.9.9\n{script}\n");
            // A file that this process had open for writing could be busy in another test's child.
            let write = ["-c", r#"printf %s "$1" > "$0" && chmod +x "$0""#, &folder.path(name), &text];
            assert!(std::process::Command::new("sh").args(write).status().unwrap().success());
        }
        folder
    }

    /// Its child notes itself in `pids`.
    const HANGS: &str = r#"grep -q Int *.hs || exit 0; sleep 600 & echo $! >> "${0%/*}/pids"; wait"#;

    fn eventually(holds: impl Fn() -> bool) {
        assert!((0..3000).any(|_| holds() || (std::thread::sleep(Duration::from_millis(20)), false).1));
    }

    fn assert_nothing_is_left(folder: &Folder) {
        for pid in folder.read("pids").lines() {
            eventually(|| std::fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default().is_empty());
        }
        let count = |name| std::fs::read_dir(folder.path(name)).unwrap().count();
        assert_eq!([count(""), count("tmp")], [3, 1]);
    }

    fn hunt_in(folder: &Folder, more: &[&str]) -> std::process::Command {
        let mut hunt = command(&[&["hunt", "--json", "--ghc", "./hangs"], more].concat());
        hunt.current_dir(folder.path("")).env("TMPDIR", folder.path("tmp"));
        hunt
    }

    #[test]
    fn a_compiler_that_hangs_is_killed_and_overflows() {
        let folder = compilers(&[("hangs", HANGS)]);
        let output = hunt_in(&folder, &["--timeout", "1"]).output().unwrap();
        let line: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(line["compilers"], json!([{"version": "9.9.9", "answer": "overflows"}]));
        assert_contains(line["haskell"].as_str().unwrap(), &["-- GHC 9.9.9 overflows", "`solved`", "Int"]);
        assert_nothing_is_left(&folder);
    }

    #[test]
    fn an_interrupted_hunt_stops_its_compiler() {
        let folder = compilers(&[("hangs", HANGS)]);
        let mut hunt = hunt_in(&folder, &["--timeout", "600"]).spawn().unwrap();
        eventually(|| std::fs::metadata(folder.path("pids")).is_ok_and(|file| file.len() > 0));
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", hunt.id())]).status().unwrap();
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&hunt.wait().unwrap()), Some(2));
        assert_nothing_is_left(&folder);
    }

    #[test]
    fn two_compilers_are_compared_with_each_other() {
        let folder = compilers(&[("yes", "true"), ("picky", "! grep -q Age *.hs"), ("broken", "echo no base; exit 1")]);
        let hunt =
            |other| run(&["hunt", "--budget", "500", "--ghc", &folder.path("yes"), "--ghc", &folder.path(other)]);
        let agreed = hunt("yes");
        assert_eq!((agreed.code, &*agreed.out), (1, ""));
        assert_contains(&agreed.err, &["tried 500 of 500", "no disagreement in 500", "covered all"]);
        assert_contains(&hunt("picky").succeeded().out, &["9.9.9 accepts", "9.9.9 rejects", "newtype Age"]);
        let regression = |[old, new]: [&str; 2]| {
            run(&["hunt", "--regression", "--budget", "500", "--ghc", &folder.path(old), "--ghc", &folder.path(new)])
                .code
        };
        assert_eq!([["yes", "picky"], ["picky", "yes"]].map(regression), [0, 1]);
        hunt("broken").refused(&["trivial module", "no base"]);
    }
}

#[test]
#[ignore = "needs ghc"]
fn the_module_does_what_its_comment_says_and_needs_each_pragma() {
    let compile = |module: &str| {
        let folder = Folder::with(&[("Problem.hs", module)]);
        let mut ghc = std::process::Command::new("ghc");
        let output = ghc.args(["-fno-code", "Problem.hs"]).current_dir(folder.path("")).output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
    };
    let found = run(&["hunt", "solution3", "--ghc", "ghc", "--json"]).succeeded();
    let (module, text) = (found.column("haskell").remove(0), found.column("text").remove(0));
    assert_contains(&module, &["`solved`", "-- GHC 9.0.2 rejects"]);
    piped(&["solve", "--kind-role", "nominal", "-"], text).succeeded();
    let (accepts, errors) = compile(&module);
    assert!(!accepts && errors.contains("match") && !errors.contains("in scope"), "{errors}");
    for line in module.lines().filter(|line| line.starts_with(['{', 'i']) && !line.contains("Haskell2010")) {
        assert_ne!(compile(&module.replace(line, "")).1, errors, "{line}");
    }
}
