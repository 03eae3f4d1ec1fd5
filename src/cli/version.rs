//! Which version of GHC the source is read as.

use crate::ghc::{Compiler, find_on_path, version_on_path};
use crate::haskell::{Packages, Version};
use std::fmt;
use std::path::{Path, PathBuf};

pub(super) struct Choice {
    pub version: Version,
    why: String,
}

impl Choice {
    /// The user `asked` for a version or `named` a compiler, or else the modules at `paths` decide.
    pub fn new(asked: Option<Version>, named: Option<&Compiler>, paths: &[PathBuf]) -> Self {
        let choice = |version, why: String| Choice { version, why };
        if let Some(version) = asked {
            return choice(version, "as --ghc-version says".to_owned());
        }
        if let Some(ghc) = named {
            return choice(ghc.version, format!("the version of `{}`", ghc.program.display()));
        }
        let mut passed_over = String::new();
        let start = paths.first().map_or(Path::new("."), PathBuf::as_path);
        if let Some((file, program)) = Packages::default().compiler(start) {
            let file = file.file_name().unwrap_or_default().display();
            // A project must not be able to have a program run, so only the name is read.
            match Version::in_name(Path::new(&program)) {
                Some(version) => return choice(version, format!("the with-compiler of {file}")),
                None if program == "ghc" => {}
                None => passed_over = format!("; the with-compiler of {file} names no version"),
            }
        }
        let on_path = version_on_path();
        let language = Packages::new(on_path.unwrap_or_default()).newer_language(paths);
        let (version, why) = match (language, on_path) {
            (Some((language, first)), Some(old)) => {
                (first, format!("the oldest that has {language}, since the ghc on the path is {old}"))
            }
            (Some((language, first)), None) => {
                (first, format!("the oldest that has the package's language, {language}"))
            }
            (None, Some(version)) => (version, "the version of the ghc on the path".to_owned()),
            (None, None) => (Version::default(), "the default, since no ghc on the path gives a version".to_owned()),
        };
        choice(version, why + &passed_over)
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "note: reading as GHC {}, {}", self.version, self.why)?;
        match self.version.is_supported() {
            true => Ok(()),
            false => write!(
                f,
                "; the library and the model are those of the nearest known, {}",
                self.version.nearest().series()
            ),
        }
    }
}

/// How to check more of these modules, if a compiler on the path could do it. Without cabal it must have all their imports.
pub(super) fn hint(paths: &[PathBuf], version: Version, has_imports: bool) -> &'static str {
    let has_package = |folder: &Path| {
        folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .any(|entry| crate::files::has_extension(&entry.path(), &["cabal"]))
    };
    let is_in_package = |path: &PathBuf| path.canonicalize().is_ok_and(|path| path.ancestors().any(has_package));
    match version_on_path().filter(|found| found.is_supported() && found.series() == version.series()) {
        Some(_) if paths.first().is_some_and(is_in_package) && find_on_path("cabal").is_some() => {
            "; --cabal can check more"
        }
        Some(_) if has_imports => "; --ghc can check more",
        _ => "",
    }
}
