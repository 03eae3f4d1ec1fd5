//! The manual's transcripts are what the commands print. `ROLESOLVE_BLESS=1` rewrites them.

use crate::Folder;
use std::path::{Path, PathBuf};
use std::process::Command;

const FENCE: &str = "```console\n";

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.chain(["README.md", "EXPERIMENTS.md"].map(PathBuf::from)).collect()
}

fn commands(transcript: &str) -> impl Iterator<Item = &str> {
    transcript.lines().filter_map(|line| line.strip_prefix("$ "))
}

fn needs_tools(transcript: &str) -> bool {
    commands(transcript).flat_map(|line| line.split(' ')).any(|word| ["--ghc", "capture", "make"].contains(&word))
}

/// Both streams, as a terminal would show them.
fn replay(transcript: &str, folder: &Folder) -> String {
    let own = Path::new(env!("CARGO_BIN_EXE_rolesolve")).parent().unwrap();
    let path = format!("{}:{}", own.display(), std::env::var("PATH").unwrap());
    let run = |line: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {line}")]).current_dir(folder.path(""));
        let output = shell.env("PATH", &path).env_remove("RUST_LOG").output().unwrap();
        format!("$ {line}\n{}", String::from_utf8(output.stdout).unwrap())
    };
    commands(transcript).map(run).collect()
}

/// A page's commands run in one folder, so each sees the files that the earlier ones wrote.
fn compare(with_tools: bool) {
    let mut compared = 0;
    for page in pages() {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), Folder::with(&[]));
        for name in ["examples", "proofs", "tests"] {
            std::os::unix::fs::symlink(std::path::absolute(name).unwrap(), folder.path(name)).unwrap();
        }
        let mut parts = text.split(FENCE);
        let mut fresh = parts.next().unwrap().to_owned();
        for (shown, prose) in parts.map(|part| part.split_once("```").unwrap()) {
            let is_due = needs_tools(shown) == with_tools;
            let printed = if is_due { replay(shown, &folder) } else { shown.to_owned() };
            assert!(printed == shown || std::env::var_os("ROLESOLVE_BLESS").is_some(), "{page:?} needs:\n{printed}");
            fresh.extend([FENCE, &printed, "```", prose]);
            compared += usize::from(is_due);
        }
        if fresh != text {
            std::fs::write(page, fresh).unwrap();
        }
    }
    assert!(compared > 0);
}

#[test]
fn each_transcript_is_what_its_commands_print() {
    compare(false);
}

#[test]
#[ignore = "needs ghc, coq and ocaml"]
fn so_is_each_that_runs_another_program() {
    compare(true);
}
