//! The two runs of GHC over some modules. They leave a record in a folder.

use super::build::Bridge;
use super::log::compiling;
use super::record::{ACCEPTED, Capture, PLAIN_LOG};
use super::targets::Batch;
use crate::source::Error;
use crate::watch::{Group, watch};
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// These follow the user's flags. They fix the form of the output, and keep all files away from the sources.
const BOTH: [&str; 9] = [
    "-fkeep-going",
    "-j1",
    "-v1",
    "-O0",
    "-fno-error-spans",
    "-fno-diagnostics-show-caret",
    "-fdiagnostics-color=never",
    "-fno-write-ide-info",
    "-fno-hpc",
];

/// Type errors become warnings, so that GHC goes on. Safe Haskell would refuse a module that a plugin has seen.
const WITH_BRIDGE: [&str; 4] = ["-fdefer-type-errors", "-Wwarn", "-w", "-fplugin-trustworthy"];

impl Bridge {
    fn command(&self, arguments: &[OsString], record: &Path) -> Command {
        let mut command = Command::new(&self.ghc.program);
        command.args(arguments).args(BOTH).env("TMPDIR", record).env("GHC_CHARENC", "UTF-8");
        command
    }

    /// Records what GHC itself says.
    pub(super) fn plain_run(&self, arguments: &[OsString], record: &Path, group: Group) -> io::Result<()> {
        let (mut command, mut log) = (self.command(arguments, record), String::new());
        command.args(["-fno-code", "-no-link", "-outputdir"]).arg(record.join("plain"));
        let status = watch(command, group, Duration::MAX, |line| (log.extend([line, "\n"]), true).1)?;
        std::fs::write(record.join(PLAIN_LOG), log)?;
        if status.is_some_and(|status| status.success()) { std::fs::write(record.join(ACCEPTED), "") } else { Ok(()) }
    }

    /// The command that records the constraints.
    pub(super) fn with_plugin(&self, arguments: &[OsString], record: &Path) -> Command {
        let mut command = self.command(arguments, record);
        command.args(&self.plugin).args(WITH_BRIDGE).env("ROLESOLVE_RECORD", record);
        command
    }

    /// `progress` is told of each module as it starts.
    pub fn capture(&self, batch: &Batch, flags: &[String], mut progress: impl FnMut(&str)) -> Result<Capture, Error> {
        let mut attempt = || -> io::Result<Capture> {
            let folder = tempfile::tempdir()?;
            let (record, stubs) = (folder.path(), folder.path().join("stubs"));
            std::fs::create_dir(&stubs)?;
            batch.stubs.iter().try_for_each(|(name, text)| std::fs::write(stubs.join(format!("{name}.hs")), text))?;
            let mut arguments =
                Vec::from_iter(["--make".to_owned(), format!("-i{}", stubs.display())].map(OsString::from));
            arguments.extend(batch.files.iter().map(Into::into).chain(batch.flags.iter().chain(flags).map(Into::into)));
            let mut command = self.with_plugin(&arguments, record);
            command.args(["-fno-code", "-no-link", "-outputdir"]).arg(record.join("bridge"));
            std::thread::scope(|scope| {
                let plain = scope.spawn(|| self.plain_run(&arguments, record, Group::Own));
                watch(command, Group::Own, Duration::MAX, |line| compiling(line).map(&mut progress).is_some())?;
                plain.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })?;
            let mut capture = Capture::read(record, Path::new(""))?;
            capture.keep_only(&batch.files);
            Ok(capture)
        };
        attempt().map_err(|error| Error::plain(format!("cannot run GHC: {}", error.kind())))
    }
}
