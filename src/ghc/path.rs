//! The version of the `ghc` on the path.

use crate::haskell::Version;
use crate::watch::{Group, deferring_signals, watch};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

/// A wrapper may be fetching a compiler, or waiting for an answer.
const PATIENCE: Duration = Duration::from_secs(3);

pub(crate) fn find_on_path(program: &str) -> Option<PathBuf> {
    let name = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

pub(crate) fn version_on_path() -> Option<Version> {
    let program = find_on_path("ghc")?;
    // It is usually a link to `ghc-9.6.6`, and starting GHC takes longer than most checks.
    let target = program.canonicalize().ok()?;
    target.file_name()?.to_str()?.strip_prefix("ghc-").and_then(|version| version.parse().ok()).or_else(|| {
        let (mut command, mut version) = (Command::new(program), None);
        command.arg("--numeric-version");
        let hear = |line: &str| {
            version = version.or(line.trim().parse().ok());
            false
        };
        let status = deferring_signals(|| watch(command, Group::Own, PATIENCE, hear)).ok()??;
        version.filter(|_| status.success())
    })
}
