//! Building the bridge, once for each compiler, into the user's cache folder.

use crate::source::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The series whose API `bridge/Compiler.hs` is written for.
const SUPPORTED: &str = "9.0.";
const INSTEAD: &str = "without --ghc and --package, `check` reads the source itself and needs no compiler";

const SOURCES: [(&str, &str); 5] = [
    ("Main.hs", include_str!("bridge/Main.hs")),
    ("Compiler.hs", include_str!("bridge/Compiler.hs")),
    ("Equalities.hs", include_str!("bridge/Equalities.hs")),
    ("Interfaces.hs", include_str!("bridge/Interfaces.hs")),
    ("Print.hs", include_str!("bridge/Print.hs")),
];

pub(crate) struct Bridge {
    pub(super) program: PathBuf,
    pub(super) libdir: String,
    /// As in `[9, 0, 2]`.
    pub version: Vec<u32>,
}

fn ask(ghc: &Path, flag: &str) -> Result<String, Error> {
    let refuse = |why: String| {
        Error::plain(format!("cannot run `{}`: {why}. This needs GHC {SUPPORTED}x; {INSTEAD}", ghc.display()))
    };
    let output =
        Command::new(ghc).arg(flag).stdin(Stdio::null()).output().map_err(|error| refuse(error.kind().to_string()))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned()),
        false => Err(refuse(format!("it does not answer {flag}"))),
    }
}

fn cache_folder() -> Result<PathBuf, Error> {
    let named = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = named("XDG_CACHE_HOME")
        .or_else(|| named("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".cache")));
    base.map(|base| base.join("rolesolve")).ok_or_else(|| Error::plain("there is no cache folder: set XDG_CACHE_HOME"))
}

impl Bridge {
    /// `announce` is called if it has to be built first.
    pub fn for_compiler(ghc: &Path, announce: impl FnOnce()) -> Result<Self, Error> {
        let version = ask(ghc, "--numeric-version")?;
        if !version.starts_with(SUPPORTED) {
            return Err(Error::plain(format!(
                "`{}` is GHC {version:.20}, but this needs GHC {SUPPORTED}x, which --with-ghc can name; {INSTEAD}",
                ghc.display()
            )));
        }
        let (info, libdir, mut key) = (ask(ghc, "--info")?, ask(ghc, "--print-libdir")?, DefaultHasher::new());
        (&info, &libdir, SOURCES).hash(&mut key);
        let program =
            cache_folder()?.join(format!("bridge-{version}-{:016x}{}", key.finish(), std::env::consts::EXE_SUFFIX));
        if !program.is_file() {
            announce();
            build(ghc, info.contains("(\"GHC Dynamic\",\"YES\")"), &program)?;
        }
        Ok(Bridge { program, libdir, version: version.split('.').filter_map(|part| part.parse().ok()).collect() })
    }
}

/// Each run builds in a folder of its own and renames the result, so two at once do no harm.
fn build(ghc: &Path, is_dynamic: bool, program: &Path) -> Result<(), Error> {
    let cache = program.parent().expect("it is in the cache folder");
    let attempt = || -> std::io::Result<Result<(), String>> {
        std::fs::create_dir_all(cache)?;
        let (folder, built) = (tempfile::tempdir_in(cache)?, program.file_name().expect("it has a name"));
        SOURCES.iter().try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
        // A relative path to the compiler must survive the change of folder.
        let mut command =
            Command::new(if ghc.components().count() > 1 { std::path::absolute(ghc)? } else { ghc.to_owned() });
        // Template Haskell loads packages in the way that GHC itself is linked.
        command
            .args(["-v0", "-O0", "-package-env=-", "-package=ghc", "Main.hs"])
            .args(is_dynamic.then_some("-dynamic"));
        let output = command.arg("-o").arg(built).current_dir(&folder).stdin(Stdio::null()).output()?;
        match output.status.success() {
            true => std::fs::rename(folder.path().join(built), program).map(Ok),
            false => Ok(Err(String::from_utf8_lossy(&output.stderr).into_owned())),
        }
    };
    let why = match attempt() {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(messages)) => format!("it needs the `ghc` library that comes with the compiler\n{}", messages.trim()),
        Err(error) => error.kind().to_string(),
    };
    Err(Error::plain(format!("cannot build the bridge to GHC in {}: {why}", cache.display())))
}
