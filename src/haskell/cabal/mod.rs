//! What a module's package says about it: its flags, its dependencies, and where its imports are.

mod condition;
mod fields;
mod hpack;
mod package;
mod stanza;
mod workspace;

pub(super) use condition::numbers;
pub(super) use package::Dependency;
pub(crate) use stanza::Stanza;

use super::Version;
use super::extensions::{Flag, first_version};
use super::load::module_file;
use crate::files;
use crate::source::Error;
use indexmap::IndexMap;
use package::{Component, Package, Purpose};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use workspace::Workspace;

/// A component, with its package.
#[derive(Clone)]
struct Unit(Rc<Package>, usize);

impl std::ops::Deref for Unit {
    type Target = Component;

    fn deref(&self) -> &Component {
        &self.0.components[self.1]
    }
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

/// What holds for a file in every component that may have it. The rest is uncertain.
#[derive(Clone, Default)]
pub(super) struct Build {
    pub flags: Vec<Flag>,
    /// With the package itself. `None` if nothing lists them.
    pub dependencies: Option<Vec<Dependency>>,
    owners: Vec<Unit>,
}

impl Build {
    pub fn depends_on(&self, package: &str) -> bool {
        self.dependencies.iter().flatten().any(|dependency| dependency.package == package)
    }

    /// A module of a package that is not listed is taken from it only if no unknown one could have it instead.
    pub fn may_use(&self, package: &str, is_known: impl Fn(&str) -> bool) -> bool {
        let own = self.owners.first().map(|unit| &unit.0.name);
        let is_known =
            |one: &Dependency| one.local_version.is_some() || Some(&one.package) == own || is_known(&one.package);
        self.depends_on(package) || self.dependencies.iter().flatten().all(is_known)
    }
}

/// Where an imported module is.
#[derive(PartialEq, Eq)]
pub(super) enum Provider {
    File(PathBuf),
    /// Cabal writes it, and it declares no type.
    Generated,
    /// It is the project's, but has no source that can be read, or not surely one.
    Unknown,
}

/// The packages and the projects that have been asked about, by their folders.
#[derive(Default)]
pub(crate) struct Packages {
    ghc: Version,
    purpose: Purpose,
    packages: FxHashMap<PathBuf, Result<Option<Rc<Package>>, Error>>,
    workspaces: FxHashMap<PathBuf, Result<Rc<Workspace>, Error>>,
    /// The other packages of each package's project, by name. `None` if two have that name.
    siblings: FxHashMap<PathBuf, FxHashMap<String, Option<Rc<Package>>>>,
}

impl Packages {
    pub fn new(ghc: Version) -> Self {
        Packages { ghc, ..Packages::default() }
    }

    /// The `with-compiler` of the project around a file or a folder, and the file that says it.
    pub fn compiler(&mut self, path: &Path) -> Option<(PathBuf, String)> {
        self.workspace(&path.canonicalize().ok()?).ok()?.compiler.clone()
    }

    /// The newest language that the package of one of the `files` asks for and this GHC lacks, and the first that has it.
    pub fn newer_language(&mut self, files: &[PathBuf]) -> Option<(String, Version)> {
        let owners = Vec::from_iter(files.iter().filter_map(|file| self.owners(file).ok()).flatten());
        let languages =
            owners.iter().flat_map(|unit| unit.flags()).filter(|flag| flag.certain && flag.text.starts_with("-XGHC20"));
        let (first, language) =
            languages.filter_map(|flag| Some((first_version(&flag.text[2..])?, &flag.text[2..]))).max()?;
        (self.ghc < first).then(|| (language.to_owned(), Version::of_series(first.0[0], first.0[1])))
    }

    fn workspace(&mut self, folder: &Path) -> Result<Rc<Workspace>, Error> {
        let Some(root) = Workspace::root(folder) else { return Ok(Rc::default()) };
        self.workspaces.entry(root.to_owned()).or_insert_with(|| Workspace::at(root).map(Rc::new)).clone()
    }

    /// The package that is described in this very folder.
    fn package(&mut self, folder: &Path) -> Result<Option<Rc<Package>>, Error> {
        if !self.packages.contains_key(folder) {
            let package = self.read(folder);
            self.packages.insert(folder.to_owned(), package.map(|package| package.map(Rc::new)));
        }
        self.packages[folder].clone()
    }

    /// As for cabal, a `.cabal` file counts even if it is made from a `package.yaml`.
    fn read(&mut self, folder: &Path) -> Result<Option<Package>, Error> {
        let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let cabal = entries.filter(|path| files::has_extension(path, &["cabal"]) && path.is_file()).min();
        let Some(file) = cabal.or(Some(folder.join("package.yaml")).filter(|file| file.is_file())) else {
            return Ok(None);
        };
        let workspace = self.workspace(folder)?;
        let interpret =
            |nodes: &[fields::Node]| Package::new(nodes, &file, self.ghc, self.purpose, &workspace).map(Some);
        match files::has_extension(&file, &["cabal"]) {
            true => fields::read(&file, interpret),
            false => interpret(&hpack::package(&file)?).map_err(|error| hpack::error(&file, error.message())),
        }
    }

    /// The components that list a file, or else those that have it deepest among their sources.
    fn owners(&mut self, file: &Path) -> Result<Vec<Unit>, Error> {
        let Some(file) = file.canonicalize().ok().filter(|_| file != Path::new("-")) else { return Ok(Vec::new()) };
        let Some(package) = file.ancestors().skip(1).find_map(|folder| self.package(folder).transpose()).transpose()?
        else {
            return Ok(Vec::new());
        };
        let claim = |component: &Component| {
            let folders = component.folders.iter().map(|(folder, _)| folder).chain(&component.idle_folders);
            let claims = folders.filter_map(|folder| {
                let name = file.strip_prefix(folder).ok()?.with_extension("").to_str()?.replace('/', ".");
                Some(if component.modules().any(|listed| *listed == name) { usize::MAX } else { folder.iter().count() })
            });
            claims.max()
        };
        let claims = Vec::from_iter(package.components.iter().map(claim));
        let best = claims.iter().flatten().max().copied();
        Ok((0..claims.len())
            .filter(|&i| best.is_some() && claims[i] == best)
            .map(|i| Unit(package.clone(), i))
            .collect())
    }

    pub(super) fn build_of(&mut self, file: &Path) -> Result<Build, Error> {
        let owners = self.owners(file)?;
        // Cabal's default language is not GHC's.
        let lists = Vec::from_iter(owners.iter().map(|unit| {
            let has_language = unit.flags().any(|flag| flag.certain && super::extensions::is_edition(flag));
            Vec::from_iter(
                (!has_language).then(|| Flag::certain("-XHaskell98")).into_iter().chain(unit.flags().cloned()),
            )
        }));
        let shared = |flag: &Flag| Flag {
            certain: flag.certain && lists.iter().all(|list| list.contains(flag)),
            ..flag.clone()
        };
        let mut flags = Vec::from_iter(lists.iter().flatten().map(shared));
        // Whichever component it is, the language is one of theirs.
        flags
            .iter_mut()
            .filter(|flag| super::extensions::is_edition(flag))
            .take(1)
            .for_each(|first| first.certain = true);
        let is_listed = !owners.is_empty() && owners.iter().all(|unit| !unit.dependencies.is_empty());
        Ok(Build { flags, dependencies: is_listed.then(|| self.dependencies(&owners)), owners })
    }

    /// One for each package. Cabal builds all the `owners` against one version of it.
    fn dependencies(&mut self, owners: &[Unit]) -> Vec<Dependency> {
        let (own, mut all) = (&owners[0].0, IndexMap::<&str, Dependency>::new());
        let itself = Dependency {
            package: own.name.clone(),
            libraries: Vec::new(),
            range: Default::default(),
            local_version: own.version.clone(),
            certain: true,
        };
        for dependency in
            owners.iter().flat_map(|unit| &unit.dependencies).filter(|one| own.library(&one.package).is_none())
        {
            let has = |unit: &Unit| {
                unit.dependencies.iter().any(|other| other.package == dependency.package && other.certain)
            };
            let merged = all.entry(&dependency.package).or_insert_with(|| Dependency {
                range: Default::default(),
                local_version: self.local(own, &dependency.package).and_then(|package| package.version.clone()),
                certain: owners.iter().all(has),
                ..dependency.clone()
            });
            if dependency.certain {
                merged.range.narrow(dependency.range.clone());
            }
        }
        all.into_values().chain([itself]).collect()
    }

    /// The package of this name in the project of `from`. One that cannot be read is unknown.
    fn local(&mut self, from: &Rc<Package>, name: &str) -> Option<Rc<Package>> {
        // Before Cabal 3.4, an inner library went by its bare name.
        if from.name == name || from.library(name).is_some() {
            return Some(from.clone());
        }
        if !self.siblings.contains_key(&from.folder) {
            let mut named = FxHashMap::<_, Option<Rc<Package>>>::default();
            for folder in &self.workspace(&from.folder).ok()?.members {
                let Ok(Some(package)) = self.package(folder) else { continue };
                let known = named.entry(package.name.clone()).or_insert(Some(package.clone()));
                known.take_if(|known| known.folder != package.folder);
            }
            self.siblings.insert(from.folder.clone(), named);
        }
        self.siblings[&from.folder].get(name)?.clone()
    }

    /// The project's libraries that a component depends on, each with the name of its package there.
    fn libraries(&mut self, unit: &Unit) -> Vec<(String, Unit)> {
        let mut found = Vec::new();
        for dependency in &unit.dependencies {
            let Some(package) = self.local(&unit.0, &dependency.package) else { continue };
            let indices = dependency.libraries.iter().filter_map(|name| package.library(name));
            found.extend(indices.map(|index| (dependency.package.clone(), Unit(package.clone(), index))));
        }
        found
    }

    /// `None` if the project does not have the module. An import may name a `package`.
    pub(super) fn provider(&mut self, build: &Build, module: &str, package: Option<&str>) -> Option<Provider> {
        agreed(build.owners.iter().filter_map(|unit| self.search(unit, module, package, &mut Vec::new())))
    }

    fn search(
        &mut self,
        unit: &Unit,
        module: &str,
        package: Option<&str>,
        tried: &mut Vec<(Unit, String)>,
    ) -> Option<Provider> {
        let question = (unit.clone(), module.to_owned());
        if tried.contains(&question) || tried.len() > fields::MAX_DEPTH {
            return None;
        }
        tried.push(question);
        if package.is_none_or(|name| name == "this") {
            let own = own_module(unit, module);
            if own.is_some() || package.is_some() {
                return own;
            }
        }
        if unit.mixed.iter().any(|name| name == module) {
            return Some(Provider::Unknown);
        }
        let libraries =
            self.libraries(unit).into_iter().filter(|(name, _)| package.is_none_or(|wanted| wanted == name));
        agreed(libraries.filter_map(|(_, library)| match library.reexports.iter().find(|one| one.name == module) {
            Some(one) => {
                let found = self.search(&library, &one.original, one.package.as_deref(), tried);
                found.or((one.original != module).then_some(Provider::Unknown))
            }
            None => own_module(&library, module).filter(|_| library.exposes(module)),
        }))
    }
}

fn agreed(providers: impl Iterator<Item = Provider>) -> Option<Provider> {
    providers.reduce(|one, other| if one == other { one } else { Provider::Unknown })
}

/// The first folder that has it counts. If that may not be among the sources, no other may have it.
fn own_module(unit: &Unit, module: &str) -> Option<Provider> {
    let mut files = unit.folders.iter().filter_map(|(folder, certain)| Some((module_file(folder, module)?, *certain)));
    let is_generated = |prefix| module.strip_prefix(prefix) == Some(&unit.0.name.replace('-', "_"));
    match files.next() {
        Some((file, certain)) if certain || files.all(|(other, _)| other == file) => Some(Provider::File(file)),
        Some(_) => Some(Provider::Unknown),
        None if ["Paths_", "PackageInfo_"].into_iter().any(is_generated) => Some(Provider::Generated),
        None => unit.modules().any(|listed| listed == module).then_some(Provider::Unknown),
    }
}
