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
use std::process::{Command, Stdio};
use std::time::Duration;

/// These follow the user's flags. They fix the form of the output, and write no IDE files.
const BOTH: [&str; 8] = [
    "-fkeep-going",
    "-j1",
    "-v1",
    "-O0",
    "-fno-error-spans",
    "-fno-diagnostics-show-caret",
    "-fdiagnostics-color=never",
    "-fno-write-ide-info",
];

/// Type errors become warnings, so that GHC goes on.
const LENIENT: [&str; 3] = ["-fdefer-type-errors", "-Wwarn", "-w"];
const ONLY_CHECK: [&str; 3] = ["-fno-code", "-no-link", "-outputdir"];

impl Bridge {
    fn command(&self, arguments: &[OsString], record: &Path) -> Command {
        let mut command = Command::new(&self.ghc.program);
        command.args(arguments.iter().filter(|&flag| flag != "-fdiagnostics-as-json"));
        // Cabal's own folder for coverage is absolute, and outside the sources.
        let coverage = arguments.windows(2).rfind(|pair| pair[0] == "-hpcdir");
        if coverage.is_none_or(|pair| Path::new(&pair[1]).is_relative()) {
            command.arg("-hpcdir").arg(record);
        }
        command.arg("-dumpdir").arg(record).arg("-hiedir").arg(record);
        command.args(BOTH).env("TMPDIR", record).env("GHC_CHARENC", "UTF-8");
        command
    }

    /// Records what GHC itself says. `progress` is told of each line that starts a module.
    fn plain_run(command: Command, record: &Path, group: Group, mut progress: impl FnMut(&str)) -> io::Result<bool> {
        let mut log = String::new();
        let status = watch(command, group, Duration::MAX, |line| {
            log.extend([line, "\n"]);
            compiling(line).map(|_| progress(line)).is_some()
        })?;
        std::fs::write(record.join(PLAIN_LOG), log)?;
        let succeeded = status.is_some_and(|status| status.success());
        if succeeded { std::fs::write(record.join(ACCEPTED), "").map(|()| true) } else { Ok(false) }
    }

    /// Records the constraints. What it compiles for Template Haskell stays in the record.
    fn bridge_run(
        &self,
        arguments: &[OsString],
        record: &Path,
        group: Group,
        mut progress: impl FnMut(&str),
    ) -> io::Result<()> {
        let mut attempt = |arguments: &[OsString], output: &str| -> io::Result<bool> {
            let (mut command, mut is_lost) = (self.command(arguments, record), false);
            command.args(&self.plugin).args(LENIENT).arg("-fplugin-trustworthy").env("ROLESOLVE_RECORD", record);
            command.args(ONLY_CHECK).arg(record.join(output));
            watch(command, group, Duration::MAX, |line| {
                is_lost |= line.contains("attempting to use module");
                compiling(line).map(&mut progress).is_some()
            })?;
            Ok(is_lost)
        };
        // With a plugin, GHC 9.0 loses its own modules when it compiles in two ways at once for a splice.
        if attempt(arguments, "bridge")? {
            let one_way = arguments.iter().filter(|&flag| flag != "-dynamic-too" && flag != "-static").cloned();
            attempt(&Vec::from_iter(one_way.chain(["-dynamic".into()])), "dynamic")?;
        }
        Ok(())
    }

    /// Does a step of cabal's build. The first for a component leaves the record. Cabal comes back to link, and for
    /// each other way of building.
    pub(super) fn build_step(&self, arguments: &[OsString], record: &Path) -> io::Result<Option<i32>> {
        if !record.join(PLAIN_LOG).exists() {
            let succeeded =
                Self::plain_run(self.command(arguments, record), record, Group::Callers, |line| println!("{line}"))?;
            self.bridge_run(arguments, record, Group::Callers, |_| {})?;
            if succeeded {
                return Ok(Some(0));
            }
        }
        let mut command = self.command(arguments, record);
        // Its errors are shown later, in their places. The components that use it can still be checked.
        if !record.join(ACCEPTED).exists() {
            // As a package, the bridge would become a dependency of what it built.
            let granting = self.plugin.iter().filter(|_| self.plugin.len() == 1);
            command
                .args(LENIENT)
                .args(granting)
                .arg("-fplugin-trustworthy")
                .stdout(Stdio::null())
                .stderr(Stdio::null());
        }
        Ok(command.status()?.code())
    }

    /// `progress` is told of each module as it starts.
    pub fn capture(&self, batch: &Batch, flags: &[String], mut progress: impl FnMut(&str)) -> Result<Capture, Error> {
        let mut attempt = || -> io::Result<Capture> {
            let folder = tempfile::tempdir()?;
            let (record, stubs) = (folder.path(), folder.path().join("stubs"));
            std::fs::create_dir(&stubs)?;
            batch.stubs.iter().try_for_each(|(name, text)| std::fs::write(stubs.join(format!("{name}.hs")), text))?;
            let mut arguments = Vec::from_iter(
                ["--make".to_owned(), "-i".to_owned(), format!("-i{}", stubs.display())].map(OsString::from),
            );
            arguments.extend(batch.files.iter().map(Into::into).chain(batch.flags.iter().chain(flags).map(Into::into)));
            let mut command = self.command(&arguments, record);
            command.args(ONLY_CHECK).arg(record.join("plain"));
            std::thread::scope(|scope| {
                let plain = scope.spawn(|| Self::plain_run(command, record, Group::Own, |_| {}));
                self.bridge_run(&arguments, record, Group::Own, &mut progress)?;
                plain.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })?;
            let mut capture = Capture::read(record, Path::new(""))?;
            capture.keep_only(&batch.files, &batch.folders);
            Ok(capture)
        };
        attempt().map_err(|error| Error::plain(format!("cannot run GHC: {}", error.kind())))
    }
}
