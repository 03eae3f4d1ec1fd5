//! GHC as an exact front end. A small Haskell program, the bridge, has GHC generate each module's
//! constraints and prints them as a problem file.

mod build;
mod targets;

pub(crate) use build::Bridge;
pub(crate) use targets::{Batch, batches};

use crate::haskell::Interfaces;
use crate::source::{Error, Position};
use indexmap::IndexMap;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Type errors become warnings, so that GHC goes on. Safe Haskell would refuse a module that a
/// plugin has seen.
const FLAGS: [&str; 7] = [
    "-fno-code",
    "-fkeep-going",
    "-fdefer-type-errors",
    "-fno-defer-out-of-scope-variables",
    "-fno-safe-haskell",
    "-Wwarn",
    "-Wdeferred-type-errors",
];

pub(crate) struct Module {
    pub name: String,
    pub path: PathBuf,
    /// Its problem file.
    pub text: String,
    /// An entry for each thing that the file leaves out.
    pub omitted: Vec<String>,
}

/// Something that GHC objects to.
pub(crate) struct Objection {
    /// Did it stop at this?
    pub is_fatal: bool,
    pub position: Position,
    pub text: String,
}

impl std::fmt::Display for Objection {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let place = if self.position.line == 0 { String::new() } else { format!("{}: ", self.position) };
        write!(f, "{place}error: GHC says:\n    {}", self.text.replace('\n', "\n    "))
    }
}

#[derive(Default)]
pub(crate) struct Capture {
    /// The requested modules that GHC reached.
    pub modules: Vec<Module>,
    pub objections: Vec<Objection>,
}

fn failed(error: std::io::Error) -> Error {
    Error::plain(format!("cannot run the bridge to GHC: {error}"))
}

impl Bridge {
    /// What these installed packages export. None of their code is run.
    pub fn interfaces(&self, packages: &[String]) -> Result<Interfaces, Error> {
        let (folder, mut command) = (tempfile::tempdir().map_err(failed)?, Command::new(&self.program));
        command.arg(&self.libdir).arg(folder.path()).arg("--interfaces").args(packages);
        let output = command.stdin(Stdio::null()).output().map_err(failed)?;
        if !output.status.success() {
            let why = String::from_utf8_lossy(&output.stderr);
            return Err(Error::plain(format!("GHC cannot read the packages: {}", why.trim())));
        }
        let read = |name| crate::files::read(&folder.path().join(name));
        Ok(Interfaces { exports: read("exports.txt")?, declarations: read("declarations.txt")? })
    }
    /// `progress` is told of each requested module as it is done.
    pub fn capture(&self, batch: &Batch, flags: &[String], mut progress: impl FnMut(&str)) -> Result<Capture, Error> {
        let folder = tempfile::tempdir().map_err(failed)?;
        let mut command = Command::new(&self.program);
        command
            .arg(&self.libdir)
            .arg(folder.path())
            .args(&batch.files)
            .arg("--")
            .args(&batch.flags)
            .args(flags)
            .args(FLAGS);
        // These come last, so that nothing is written among the user's sources.
        ["-outputdir", "-tmpdir"].into_iter().for_each(|flag| _ = command.arg(flag).arg(folder.path()));
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().map_err(failed)?;
        let (mut modules, mut objections) = (IndexMap::new(), Vec::new());
        let requested: Vec<PathBuf> = batch.files.iter().filter_map(|file| file.canonicalize().ok()).collect();
        for line in BufReader::new(child.stdout.take().expect("it is piped")).split(b'\n') {
            let line = String::from_utf8_lossy(&line.map_err(failed)?).replace('\u{1f}', "\n");
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["rolesolve", "module", name, path, ref omitted @ ..] => {
                    let (path, omitted) = (PathBuf::from(path), omitted.iter().map(|&what| what.to_owned()).collect());
                    let is_requested = path.canonicalize().is_ok_and(|path| requested.contains(&path));
                    let module = Module { name: name.to_owned(), path, text: String::new(), omitted };
                    if is_requested && modules.insert(name.to_owned(), module).is_none() {
                        progress(name);
                    }
                }
                ["rolesolve", severity, file, line, column, text] => {
                    let [line, column] = [line, column].map(|number| number.parse().unwrap_or(0));
                    let position = Position { file: file.to_owned(), line, column };
                    objections.push(Objection { is_fatal: severity == "error", position, text: text.to_owned() });
                }
                // A splice may print what it likes.
                _ => {}
            }
        }
        if !child.wait().map_err(failed)?.success() && !objections.iter().any(|objection| objection.is_fatal) {
            return Err(Error::plain("GHC stopped before it had checked every module"));
        }
        let read = |module: Module| {
            Ok(Module { text: crate::files::read(&folder.path().join(format!("{}.eq", module.name)))?, ..module })
        };
        Ok(Capture { modules: modules.into_values().map(read).collect::<Result<_, Error>>()?, objections })
    }
}
