//! Building the bridge, once for each compiler, into the user's cache folder.

use crate::haskell::{Interfaces, Version};
use crate::source::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const NEEDS: &str = "This needs GHC 9.0, 9.6 or 9.10, which --with-ghc can name; without --ghc, --cabal and --package, \
                     `check` reads the source itself and needs no compiler";
const UNIT: &str = "rolesolve-bridge";

macro_rules! sources {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("bridge/", $name)))),*] };
}

const SOURCES: [(&str, &str); 9] = sources!(
    "Capture.hs" "Declared.hs" "Equalities.hs" "Generate.hs" "Interfaces.hs" "Print.hs" "Shape.hs" "Table.hs" "Version.hs"
);

#[derive(Clone)]
pub(crate) struct Compiler {
    pub program: PathBuf,
    pub version: Version,
    /// What it says to `--info`.
    info: String,
}

/// A compiler, with the flags that load the plugin into it.
pub(crate) struct Bridge {
    pub ghc: Compiler,
    pub(super) plugin: Vec<String>,
}

/// Its standard output or, if it fails, what it said.
fn output(command: &mut Command) -> Result<String, String> {
    let output = command.stdin(Stdio::null()).output().map_err(|error| error.kind().to_string())?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

pub(super) fn cache_folder() -> Result<PathBuf, Error> {
    let named = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = named("XDG_CACHE_HOME")
        .or_else(|| named("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".cache")));
    base.map(|base| base.join("rolesolve")).ok_or_else(|| Error::plain("there is no cache folder: set XDG_CACHE_HOME"))
}

pub(super) fn hash(what: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    what.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

impl Compiler {
    pub fn new(program: &Path) -> Result<Self, Error> {
        let refuse = |why: &str| Error::plain(format!("cannot run `{}`: {why}. {NEEDS}", program.display()));
        // A relative path must survive a change of folder.
        let program =
            std::path::absolute(program).ok().filter(|_| program.components().count() > 1).unwrap_or(program.into());
        let ask = |flag| {
            output(Command::new(&program).arg(flag)).map_err(|why| refuse(why.lines().next().unwrap_or("it fails")))
        };
        let version = ask("--numeric-version")?.parse().map_err(|_| refuse("it is no GHC"))?;
        Ok(Compiler { version, info: ask("--info")?, program })
    }

    /// As in `9.0.2`.
    pub fn name(&self) -> String {
        self.version.to_string()
    }

    /// Which of the supported versions it is most like, from the oldest.
    pub fn nearest(&self) -> usize {
        self.version.model()
    }

    /// What to tell the user of a version that is not supported.
    pub fn caveat(&self) -> Option<String> {
        let nearest = self.version.nearest().series();
        (!self.version.is_supported())
            .then(|| format!("GHC {} is untested, so the bridge for GHC {nearest} is tried", self.version))
    }

    fn setting(&self, name: &str) -> Option<&str> {
        Some(self.info.split_once(&format!("(\"{name}\",\""))?.1.split_once('"')?.0)
    }

    /// The `ghc-pkg` that goes with it.
    pub(super) fn package_tool(&self) -> Option<PathBuf> {
        let on_path = std::env::var_os("PATH").map(|path| Vec::from_iter(std::env::split_paths(&path)));
        let full = on_path.into_iter().flatten().map(|folder| folder.join(&self.program)).find(|path| path.is_file());
        let sibling =
            |path: PathBuf| Some(path.with_file_name(path.file_name()?.to_str()?.replacen("ghc", "ghc-pkg", 1)));
        let beside =
            full.iter().flat_map(|path| [Some(path.clone()), path.canonicalize().ok()]).flatten().filter_map(sibling);
        let others = [format!("ghc-pkg-{}", self.name()), "ghc-pkg".to_owned()].map(PathBuf::from);
        let fits = |tool: &PathBuf| {
            output(Command::new(tool).arg("--version"))
                .is_ok_and(|said| said.contains("package") && said.ends_with(&self.name()))
        };
        beside.chain(others).find(fits)
    }

    fn compile(&self, folder: &Path, arguments: &[&str]) -> Result<(), String> {
        let mut command = Command::new(&self.program);
        command.args(["-v0", "-O0", "-package-env=-", "-package=ghc"]).args(arguments).current_dir(folder);
        output(command.env("TMPDIR", folder)).map(drop)
    }

    /// The folder in the cache that `make` has filled, beside the sources. Each run builds in a folder of its own and
    /// renames it, so two at once do no harm.
    fn cached(
        &self,
        what: &str,
        announce: impl FnOnce(),
        make: impl FnOnce(&Path) -> Result<(), String>,
    ) -> Result<PathBuf, Error> {
        let cache = cache_folder()?;
        let place =
            cache.join(format!("{what}-{}-{}", self.name(), hash((&self.info, SOURCES, include_str!("build.rs")))));
        let attempt = || -> std::io::Result<Result<(), String>> {
            announce();
            std::fs::create_dir_all(&cache)?;
            let folder = tempfile::tempdir_in(&cache)?;
            SOURCES.iter().try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
            let made = make(folder.path());
            if made.is_ok() && !place.is_dir() {
                std::fs::rename(folder.path(), &place)
                    .or_else(|error| if place.is_dir() { Ok(()) } else { Err(error) })?;
            }
            Ok(made)
        };
        let why = match if place.is_dir() { Ok(Ok(())) } else { attempt() } {
            Ok(Ok(())) => return Ok(place),
            Ok(Err(said)) => Vec::from_iter(said.lines().take(12)).join("\n"),
            Err(error) => error.kind().to_string(),
        };
        let (name, cache) = (self.name(), cache.display());
        Err(Error::plain(format!("the bridge does not build with GHC {name}, in {cache}. {NEEDS}\n{why}")))
    }

    /// `announce` is called if it has to be built first.
    pub fn bridge(self, announce: impl FnOnce()) -> Result<Bridge, Error> {
        if self.setting("GHC Dynamic") == Some("NO") {
            return Err(Error::plain(format!(
                "GHC {} is linked statically, so it cannot load the bridge",
                self.name()
            )));
        }
        let library = format!("libHS{UNIT}-ghc{}{}", self.name(), std::env::consts::DLL_SUFFIX);
        // An older one loads a plugin only from a registered package.
        let loads_libraries = self.version.is_from(9, 6);
        let folder = self.cached("plugin", announce, |folder| {
            let shared = [
                "-this-unit-id",
                UNIT,
                "-dynamic",
                "-hisuf",
                "dyn_hi",
                "-shared",
                "-fPIC",
                "-o",
                &library,
                "Capture.hs",
            ];
            self.compile(folder, &shared)?;
            if loads_libraries { Ok(()) } else { self.register(folder) }
        })?;
        let plugin = match loads_libraries {
            true => vec![format!("-fplugin-library={};{UNIT};Capture;[]", folder.join(library).display())],
            false => vec![
                format!("-package-db={}", folder.join("db").display()),
                format!("-plugin-package={UNIT}"),
                "-fplugin=Capture".to_owned(),
            ],
        };
        Ok(Bridge { ghc: self, plugin })
    }

    fn register(&self, folder: &Path) -> Result<(), String> {
        self.compile(
            folder,
            &["-this-unit-id", UNIT, "-fno-code", "-fwrite-interface", "-fforce-recomp", "Capture.hs"],
        )?;
        let hidden = SOURCES.map(|(name, _)| name.trim_end_matches(".hs"))[1..].join(" ");
        let entry = format!(
            "name: {UNIT}\nversion: 1\nid: {UNIT}\nkey: {UNIT}\nexposed: False\nexposed-modules: Capture\n\
             hidden-modules: {hidden}\nimport-dirs: ${{pkgroot}}\nlibrary-dirs: ${{pkgroot}}\n\
             dynamic-library-dirs: ${{pkgroot}}\nhs-libraries: HS{UNIT}\ndepends: ghc-{}\n",
            self.name()
        );
        let database = folder.join("db");
        let written = std::fs::create_dir(&database).and_then(|()| std::fs::write(database.join("bridge.conf"), entry));
        written.map_err(|error| error.kind().to_string())?;
        let tool = self.package_tool().ok_or("its ghc-pkg was not found")?;
        output(Command::new(tool).args(["recache", "--package-db"]).arg(database)).map(drop)
    }

    /// What these installed packages export. None of their code is run.
    pub fn interfaces(&self, packages: &[String], announce: impl FnOnce()) -> Result<Interfaces, Error> {
        let linking = if self.setting("GHC Dynamic") == Some("YES") { "-dynamic" } else { "-static" };
        let built =
            self.cached("table", announce, |folder| self.compile(folder, &[linking, "-o", "table", "Table.hs"]))?;
        let refuse = |why: String| Error::plain(format!("GHC cannot read the packages: {why}"));
        let libdir = output(Command::new(&self.program).arg("--print-libdir")).map_err(refuse)?;
        let folder = tempfile::tempdir().map_err(|error| refuse(error.to_string()))?;
        output(Command::new(built.join("table")).arg(libdir).arg(folder.path()).args(packages)).map_err(refuse)?;
        let read = |name| crate::files::read(&folder.path().join(name));
        Ok(Interfaces {
            exports: read("exports.txt")?,
            declarations: read("declarations.txt")?,
            others: read("others.txt")?,
        })
    }
}
