//! Having cabal build a project, with this program standing in for its compiler.
//!
//! The stand-in also runs the bridge on a local component, and is plain GHC for all else. So nothing in
//! cabal's store has met the bridge. Local components are built in a folder that each run empties.

use super::build::{Bridge, Compiler, cache_folder, hash};
use super::record::{Capture, PLAIN_LOG};
use crate::haskell::{Packages, Stanza};
use crate::source::Error;
use crate::watch::{Group, watch};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

/// These tell the stand-in the real compiler, and the folder of the build.
const REAL: &str = "ROLESOLVE_GHC";
const BUILD: &str = "ROLESOLVE_BUILD";

/// From the most components to the fewest.
const PLANS: [[&str; 2]; 4] = [
    ["--enable-tests", "--enable-benchmarks"],
    ["--enable-tests", "--disable-benchmarks"],
    ["--disable-tests", "--enable-benchmarks"],
    ["--disable-tests", "--disable-benchmarks"],
];

/// A project for which cabal has a plan. It is locked, and its folder in the cache is emptied when it is dropped.
pub(crate) struct Project {
    folder: PathBuf,
    build: PathBuf,
    flags: Vec<String>,
    _lock: File,
}

fn failed(error: io::Error) -> Error {
    Error::plain(format!("cannot run `cabal`: {}", error.kind()))
}

/// The value of the last of these flags, as in `-w ghc`, `-wghc` or `--with-compiler=ghc`.
fn compiler_in(flags: &[String]) -> Option<PathBuf> {
    let value = |(index, flag): (usize, &String)| {
        let rest = ["--with-compiler", "--with-ghc", "-w"].iter().find_map(|name| flag.strip_prefix(name))?;
        if rest.is_empty() {
            flags.get(index + 1).map(PathBuf::from)
        } else {
            (!rest.starts_with('-')).then(|| rest.trim_start_matches('=').into())
        }
    };
    flags.iter().enumerate().filter_map(value).next_back()
}

impl Project {
    /// With the compiler that cabal chose. `path` is a folder, or a file in it.
    pub fn plan(path: &Path, ghc: Option<&Path>, flags: &[String]) -> Result<(Self, Compiler), Error> {
        let folder = if path.is_file() {
            path.parent().filter(|up| *up != Path::new("")).unwrap_or(Path::new("."))
        } else {
            path
        };
        let real =
            folder.canonicalize().map_err(|error| Error::plain(format!("cannot read {}: {error}", path.display())))?;
        let build = cache_folder()?.join(format!("cabal-{}", hash(&real)));
        let lock = std::fs::create_dir_all(&build).and_then(|()| File::create(build.join("lock")));
        let lock = lock.and_then(|lock| lock.lock().map(|()| lock));
        let _lock = lock.map_err(|error| Error::plain(format!("cannot use {}: {}", build.display(), error.kind())))?;
        let mut project = Project { folder: folder.into(), build, flags: flags.to_vec(), _lock };
        project.empty();
        let ghc = ghc.map(Compiler::new).transpose()?;
        project.flags.extend(ghc.iter().map(|ghc| format!("--with-compiler={}", ghc.program.display())));
        let mut said = String::new();
        for components in &PLANS {
            let mut command = project.cabal(components).map_err(failed)?;
            command.arg("--dry-run");
            said.clear();
            let status = watch(command, Group::Own, Duration::MAX, |line| (said.extend([line, "\n"]), true).1);
            if status.map_err(failed)?.is_some_and(|status| status.success()) {
                project.flags.splice(..0, components.iter().map(|&flag| flag.to_owned()));
                let ghc = ghc.map_or_else(|| project.compiler(&real), Ok)?;
                return Ok((project, ghc));
            }
        }
        Err(Error::plain(format!("cabal has no plan for {}:\n{}", path.display(), said.trim_end())))
    }

    fn read_plan(&self) -> serde_json::Value {
        serde_json::from_slice(&std::fs::read(self.build.join("dist/cache/plan.json")).unwrap_or_default())
            .unwrap_or_default()
    }

    /// The named components of local packages that are not in the plan.
    pub fn left_out(&self, ghc: &Compiler) -> Vec<String> {
        let plan = self.read_plan();
        let mut planned = BTreeMap::<&str, Vec<String>>::new();
        for unit in
            plan["install-plan"].as_array().into_iter().flatten().filter(|unit| unit["pkg-src"]["type"] == "local")
        {
            let whole = unit["components"].as_object().into_iter().flat_map(|all| all.keys().map(String::as_str));
            let names = whole.chain(unit["component-name"].as_str()).map(str::to_lowercase);
            planned.entry(unit["pkg-src"]["path"].as_str().unwrap_or_default()).or_default().extend(names);
        }
        let missing = |(folder, names): (&str, Vec<String>)| {
            Stanza::all_in(&self.folder.join(folder), ghc.version).into_iter().flatten().filter_map(move |stanza| {
                let (sort, name) = stanza.optional.as_ref()?.split_once(' ')?;
                let prefix =
                    [("test-suite", "test"), ("benchmark", "bench"), ("executable", "exe"), ("library", "lib")]
                        .into_iter()
                        .find(|pair| pair.0 == sort)?
                        .1;
                (!names.contains(&format!("{prefix}:{}", name.to_lowercase())))
                    .then(|| format!("the {sort} {name} of {}", stanza.package))
            })
        };
        planned.into_iter().flat_map(missing).collect()
    }

    /// The plan has only its version.
    fn compiler(&self, folder: &Path) -> Result<Compiler, Error> {
        let plan = self.read_plan();
        let id = plan["compiler-id"].as_str().unwrap_or("ghc");
        let configured = Packages::default().compiler(folder);
        let configured = configured.iter().map(|(file, program)| (file.parent().unwrap_or(folder), program.into()));
        let named = compiler_in(&self.flags).map(|program| (folder, program)).into_iter().chain(configured);
        let programs = named.map(
            |(up, program): (_, PathBuf)| if program.components().count() > 1 { up.join(program) } else { program },
        );
        let mut compilers =
            programs.chain(["ghc", id].map(PathBuf::from)).filter_map(|program| Compiler::new(&program).ok());
        let found = compilers.find(|ghc| id == "ghc" || id.strip_prefix("ghc-") == Some(&ghc.name()));
        found.ok_or_else(|| Error::plain(format!("cabal uses {id}, which was not found; --with-ghc can name it")))
    }

    fn cabal(&self, components: &[&str]) -> io::Result<Command> {
        let (mut command, temporary) = (Command::new("cabal"), self.build.join("tmp"));
        std::fs::create_dir_all(&temporary)?;
        command.args(["v2-build", "all", "--keep-going"]).args(components).args(&self.flags);
        command.arg("--write-ghc-environment-files=never").arg("--builddir").arg(self.build.join("dist"));
        command.current_dir(&self.folder).env("TMPDIR", temporary);
        Ok(command)
    }

    /// Only the sources that cabal fetched stay.
    fn empty(&self) {
        let entries = |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let all = entries(self.build.clone()).chain(entries(self.build.join("dist")));
        for path in all.filter(|path| !["lock", "dist", "src"].iter().any(|kept| path.ends_with(kept))) {
            let _ = std::fs::remove_dir_all(&path).or_else(|_| std::fs::remove_file(&path));
        }
    }

    /// A capture for each local component that cabal reached, and whether it built them all. `show` gets its output.
    pub fn build(&self, bridge: &Bridge, mut show: impl FnMut(&str)) -> Result<(Vec<Capture>, bool), Error> {
        let tool = bridge.ghc.package_tool().ok_or_else(|| Error::plain("the compiler's ghc-pkg was not found"))?;
        let mut attempt = || -> io::Result<_> {
            let (stand_in, records) = (self.build.join("ghc"), self.build.join("records"));
            std::fs::create_dir_all(&records)?;
            link(&std::env::current_exe()?, &stand_in)?;
            let mut command = self.cabal(&[])?;
            command.arg("--with-compiler").arg(stand_in).arg("--with-hc-pkg").arg(&tool);
            command.env(REAL, &bridge.ghc.program).env(BUILD, &self.build);
            let status = watch(command, Group::Own, Duration::MAX, |line| (show(line), true).1)?;
            let mut found = Vec::new();
            for record in
                records.read_dir()?.flatten().map(|entry| entry.path()).filter(|record| record.join(PLAIN_LOG).exists())
            {
                let about = std::fs::read_to_string(record.join("component"))?;
                let (output, package) = about.split_once('\n').unwrap_or_default();
                let inside =
                    Path::new(package).strip_prefix(self.folder.canonicalize()?).map(|inside| self.folder.join(inside));
                let mut capture = Capture::read(&record, &inside.unwrap_or(package.into()))?;
                // Cabal's own modules, such as `Paths_p`, are not the user's.
                capture.modules.retain(|module| {
                    !module.source.starts_with(&self.build) || !module.source.iter().any(|part| part == "autogen")
                });
                found.push((package.to_owned(), output.len(), output.to_owned(), capture));
            }
            found.sort_by(|a, b| (&a.0, a.1, &a.2).cmp(&(&b.0, b.1, &b.2)));
            Ok((
                found.into_iter().map(|(.., capture)| capture).collect(),
                status.is_some_and(|status| status.success()),
            ))
        };
        attempt().map_err(failed)
    }
}

impl Drop for Project {
    fn drop(&mut self) {
        self.empty();
    }
}

fn link(program: &Path, place: &Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(program, place);
    #[cfg(not(unix))]
    return std::fs::copy(program, place).map(drop);
}

/// If cabal started this process as its compiler, acts as that.
pub(crate) fn stand_in() -> Option<ExitCode> {
    let (real, build) = (PathBuf::from(std::env::var_os(REAL)?), PathBuf::from(std::env::var_os(BUILD)?));
    let mut arguments = std::env::args_os();
    Path::new(&arguments.next()?).ends_with("ghc").then_some(())?;
    let code = compile(&real, &build, &Vec::from_iter(arguments)).inspect_err(|error| eprintln!("rolesolve: {error}"));
    Some(ExitCode::from(code.ok().flatten().map_or(1, |code| code as u8)))
}

fn compile(real: &Path, build: &Path, arguments: &[OsString]) -> Result<Option<i32>, Box<dyn std::error::Error>> {
    // Cabal may put its arguments in a file, one to a line.
    let words = Vec::from_iter(arguments.iter().map(|word| word.to_string_lossy()).flat_map(|word| {
        match word.strip_prefix('@').and_then(|file| std::fs::read_to_string(file).ok()) {
            Some(text) => Vec::from_iter(text.lines().map(|line| line.replace('\\', ""))),
            None => vec![word.into_owned()],
        }
    }));
    let (package, build_real) = (std::env::current_dir()?, build.canonicalize()?);
    let output = words.iter().skip_while(|word| *word != "-outputdir").nth(1);
    // A dependency is unpacked or cloned under the build's folder.
    let is_local = words.iter().any(|word| word == "--make") && !package.starts_with(build_real);
    let Some(output) = output.filter(|_| is_local) else {
        return Ok(Command::new(real).args(arguments).status()?.code());
    };
    let (bridge, record) = (Compiler::new(real)?.bridge(|| {})?, build.join("records").join(hash(output)));
    std::fs::create_dir_all(&record)?;
    std::fs::write(record.join("component"), format!("{output}\n{}", package.display()))?;
    Ok(bridge.build_step(arguments, &record)?)
}
