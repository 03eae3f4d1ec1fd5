//! The command, run as a user runs it.

mod advice;
mod audit;
mod bridge;
mod cabal;
mod certificates;
mod explanations;
mod export;
mod files;
mod forgeries;
mod haskell;
mod html;
mod hunt;
mod lab;
mod language;
mod limits;
#[cfg(unix)]
mod manual;
mod packages;
mod programs;
mod reader;
mod scopes;
mod shapes;
mod sites;
mod strategies;
mod terms;
mod verdicts;
mod versions;

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Debug)]
struct Output {
    code: i32,
    out: String,
    err: String,
}

impl Output {
    fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}"))).collect()
    }

    /// One key's text in each line of JSON.
    fn column(&self, key: &str) -> Vec<String> {
        self.lines().iter().map(|line| line[key].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    fn succeeded(self) -> Self {
        assert_eq!(self.code, 0, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn refused(&self, parts: &[&str]) {
        assert_eq!(self.code, 2, "{}{}", self.out, self.err);
        assert_contains(&self.err, parts);
    }
}

#[track_caller]
fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text:.3000}");
    }
}

fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rolesolve"));
    command.args(args).current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("RUST_LOG");
    // The reader follows the `ghc` on the path, which only a command that runs one may see.
    if !args.iter().any(|arg| ["--ghc", "--cabal", "--package", "--with-ghc", "capture"].contains(arg)) {
        command.env("PATH", "");
    }
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn piped(args: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut child = command(args).spawn().unwrap();
    // The command may stop before it has read everything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    finish(child.wait_with_output().unwrap())
}

fn finish(output: std::process::Output) -> Output {
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!err.contains("panicked"), "{err}");
    Output { code: output.status.code().expect("no signal"), out, err }
}

fn run(args: &[&str]) -> Output {
    piped(args, "")
}

fn solve(text: &str) -> Output {
    piped(&["solve", "-"], text)
}

/// A folder with these files in it, which goes when it is dropped.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = folder.0.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// A shell script. A file that this process had open for writing could be busy in another test's child.
    fn script(&self, name: &str, text: &str) {
        let write = ["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#, &self.path(name), text];
        assert!(Command::new("sh").args(write).status().unwrap().success());
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}
