//! Finding and reading modules.

use super::cabal::{Build, Packages, Provider};
use super::elaborate::{Extras, Methods, Visibility, elaborate};
use super::extensions::Flag;
use super::interface::Import;
use super::library::{self, Interfaces, Library};
use super::read::Reader;
use super::resolve::{Resolution, group_chains};
use super::{Module, Target, Version, source};
use crate::files;
use crate::source::{Diagnostic, Error};
use crate::syntax::ast::{Body, RoleDecl};
use crate::syntax::fixity::default_fixity;
use crate::syntax::front_end::KindChecker;
use crate::syntax::{Elaborator, Program};
use crate::types::{Role, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};

/// The extensions of Haskell's source files, in the order in which an import looks for them.
pub(crate) const EXTENSIONS: [&str; 3] = ["hs", "lhs", "hsc"];

/// Some modules, and all that they import.
#[derive(Default)]
pub(crate) struct Project {
    /// The GHC that it is read as.
    pub version: Version,
    pub(super) program: Program,
    extras: Extras,
    pub(super) library: Library,
    pub(super) modules: Vec<Module>,
    pub(super) warnings: Vec<Diagnostic>,
    /// Files that could not be read at all.
    pub errors: Vec<Error>,
    by_path: FxHashMap<PathBuf, Option<usize>>,
    packages: Packages,
    /// For each module, how its package builds it.
    builds: Vec<Build>,
}

impl Project {
    /// The modules at `paths` are the requested ones, and may import the `others`. The `flags` are
    /// GHC's, and come after those of a module's package.
    pub fn load(
        paths: &[PathBuf],
        others: &[PathBuf],
        version: Version,
        flags: &[String],
        installed: &Interfaces,
    ) -> Self {
        let mut project = Project { version, packages: Packages::new(version), ..Project::default() };
        project.extras.kind_rules.push((project.program.sources.end(), library::KIND_RULES));
        project.library = Library::new(version, installed, &mut project.program.sources);
        let flags: Vec<Flag> = flags.iter().map(Flag::certain).collect();
        for (path, requested) in paths.iter().map(|path| (path, true)).chain(others.iter().map(|path| (path, false))) {
            project.read(path, requested, None, &flags);
        }
        let (named, mut next) = (project.modules.len(), 0);
        while let Some(module) = project.modules.get(next) {
            for import in module.preambles.iter().flat_map(|preamble| preamble.imports.clone()).collect::<Vec<_>>() {
                let target = project.find(next, &import, named, &flags);
                project.modules[next].targets.insert(Module::import_key(&import), target);
            }
            next += 1;
        }
        project
    }

    /// Was every imported module found, in the source or among GHC's own packages?
    pub fn has_all_imports(&self) -> bool {
        self.modules.iter().flat_map(|module| module.targets.values()).all(|target| !matches!(target, Target::Missing))
    }

    /// A boot file shares the keys of its `real` module.
    fn read(&mut self, path: &Path, requested: bool, real: Option<usize>, flags: &[Flag]) -> Option<usize> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(&known) = self.by_path.get(&identity) {
            return known;
        }
        let read = self.packages.build_of(path).and_then(|build| Ok((files::read(path)?, build)));
        self.by_path.insert(identity, read.is_ok().then_some(self.modules.len()));
        let (text, mut build) = read.map_err(|error| self.report(error)).ok()?;
        build.flags.extend_from_slice(flags);
        let Program { ast, sources, .. } = &mut self.program;
        let (start, first) = (sources.end(), ast.exprs.len() as u32);
        let variants = source::variants(path, &text, self.version, &build, sources, &mut self.warnings);
        let name = "Main".to_owned();
        let mut module = Module { name, path: path.to_owned(), requested, real, ..Module::default() };
        let prefix = |name: &str| {
            let namesakes = self.modules.iter().filter(|other| other.name == name).count()
                + usize::from(self.library.has_keys_in(name));
            let own = if namesakes == 0 { name.to_owned() } else { format!("{name}'{namesakes}") };
            real.map_or(own, |real| self.modules[real].prefix.clone())
        };
        Reader { ast, module: &mut module, warnings: &mut self.warnings, unread_kinds: FxHashSet::default() }
            .read(&variants, prefix);
        (module.text, module.exprs) = (start..sources.end(), first..ast.exprs.len() as u32);
        self.extras.kind_rules.push((start, module.extensions.kind_rules()));
        self.modules.push(module);
        self.builds.push(build);
        Some(self.modules.len() - 1)
    }

    /// All the modules of a package that cannot be read have one error.
    fn report(&mut self, error: Error) {
        if self.errors.last().is_none_or(|last| last.to_string() != error.to_string()) {
            self.errors.push(error);
        }
    }

    /// What an import of module number `importer` means. The first `named` modules were named by the user.
    fn find(&mut self, importer: usize, import: &Import, named: usize, flags: &[Flag]) -> Target {
        let (name, build) = (import.module.as_str(), &self.builds[importer]);
        let (wanted, package) = (import.package.as_deref(), self.library.package_of(name));
        // Another package may have a module of the same name as one of GHC's.
        let is_allowed =
            |package| !self.library.is_built_in(name) || build.may_use(package, |p| self.library.has_package(p));
        let in_library = match package {
            Some(package) if wanted.map_or_else(|| is_allowed(package), |wanted| wanted == package) => Target::Library,
            None if self.library.is_facade(name, |package| build.depends_on(package)) => Target::Library,
            _ => Target::Missing,
        };
        let is_dependency = package.is_some_and(|package| build.depends_on(package));
        let path = match self.packages.provider(build, name, wanted) {
            Some(Provider::File(path)) => Some(as_named(&self.modules[importer].path, path)),
            Some(Provider::Generated) => return Target::Library,
            Some(Provider::Unknown) => return Target::Missing,
            None if is_dependency || wanted.is_some_and(|wanted| wanted != "this") => return in_library,
            None => neighbour(&self.modules[importer], name),
        };
        let real = match path {
            Some(path) => self.read(&path, false, None, flags),
            None => self.nearest(importer, name, named),
        };
        let Some(real) = real else { return in_library };
        if !import.is_source {
            return Target::Source(real);
        }
        let boot = ["hs-boot", "lhs-boot"].map(|extension| self.modules[real].path.with_extension(extension));
        boot.iter()
            .find(|path| path.is_file())
            .and_then(|path| self.read(path, false, Some(real), flags))
            .map_or(Target::Missing, Target::Source)
    }

    /// Of the modules with this name, the one nearest to the importer, unless two are as near.
    fn nearest(&self, importer: usize, name: &str, named: usize) -> Option<usize> {
        let from = &self.modules[importer].path;
        let nearness = |index: usize| {
            self.modules[index].path.components().zip(from.components()).take_while(|(a, b)| a == b).count()
        };
        let mut candidates: Vec<usize> =
            (0..named).filter(|&i| i != importer && self.modules[i].name == name).collect();
        let best = candidates.iter().map(|&index| nearness(index)).max()?;
        candidates.retain(|&index| nearness(index) == best);
        <[usize; 1]>::try_from(candidates).ok().map(|[only]| only)
    }

    pub(super) fn resolve(&mut self) -> Resolution {
        Resolution::new(&mut self.program.ast, &self.modules, &self.library)
    }

    /// What module number `index` sees, given the constructors in its scope.
    pub(super) fn visibility(&self, index: usize, constructors: FxHashSet<Symbol>) -> Visibility {
        let (mut pending, mut seen) = (vec![index], FxHashSet::from_iter([index]));
        while let Some(next) = pending.pop() {
            pending.extend(self.modules[next].surely_imported().filter(|&imported| seen.insert(imported)));
        }
        let (seen, unseen): (Vec<_>, Vec<_>) = self.modules.iter().enumerate().partition(|(i, _)| seen.contains(i));
        let (mut libraries, mut may_see_more) = (Vec::new(), false);
        for (_, module) in &seen {
            for import in module.preambles.iter().flat_map(|preamble| &preamble.imports) {
                let is_sure = module.preambles.iter().all(|one| one.imports.iter().any(|i| i.module == import.module));
                let target = module.target(import);
                may_see_more |= !is_sure || matches!(target, Target::Missing);
                libraries.extend((is_sure && matches!(target, Target::Library)).then_some(import.module.as_str()));
            }
        }
        let not_imported = self.library.unseen(libraries.into_iter());
        let boot_files = seen.into_iter().filter(|(_, module)| module.real.is_some());
        Visibility {
            constructors,
            perhaps_seen: if may_see_more { not_imported.clone() } else { Vec::new() },
            unseen: unseen.into_iter().map(|(_, module)| module.text.clone()).chain(not_imported).collect(),
            from_boot_files: boot_files
                .flat_map(|(_, module)| module.declarations.types.iter().map(|decl| decl.name.key))
                .collect(),
        }
    }

    /// Checks the declarations of all the modules, once their names are resolved.
    pub(super) fn elaborate(mut self, add_instances: impl FnOnce(KindChecker)) -> Result<(Elaborator, Methods), Error> {
        let (boot_files, modules): (Vec<Module>, Vec<Module>) =
            self.modules.into_iter().partition(|module| module.real.is_some());
        let (mut fixities, mut unread_fixities) = (FxHashMap::default(), FxHashSet::default());
        for module in modules {
            self.program.declarations.append(module.declarations);
            self.extras.append(module.extras);
            fixities.extend(module.fixities);
            unread_fixities.extend(module.unread_fixities);
        }
        boot_files.into_iter().for_each(|boot| fix_roles(&mut self.program, boot));
        for name in ["Any", "type", "?from", "?to"] {
            self.program.ast.names.intern(name);
        }
        let mut declarations = std::mem::take(&mut self.program.declarations);
        let keys: FxHashSet<Symbol> =
            super::declarations::own_names(&mut declarations).into_iter().map(|name| name.key).collect();
        fixities.extend(self.library.declare(&mut self.program, &mut self.extras, |key| keys.contains(&key)));
        self.program.declarations.append(declarations);
        self.warnings.extend(group_chains(&mut self.program.ast, |ast, key| {
            fixities
                .get(&key)
                .copied()
                .or_else(|| (!unread_fixities.contains(&key)).then(|| default_fixity(&ast.names[key])))
        }));
        let (mut elaborator, methods) = elaborate(self.program, self.extras, add_instances)?;
        elaborator.warnings.splice(0..0, self.warnings);
        Ok((elaborator, methods))
    }
}

/// An abstract type of a boot file has the roles stated there, or else representational ones. They
/// are its real roles too, even where a cycle through the boot file would let inference find looser ones.
fn fix_roles(program: &mut Program, boot: Module) {
    let real = &mut program.declarations;
    for decl in boot
        .declarations
        .types
        .iter()
        .filter(|decl| matches!(&decl.body, Body::Data(constructors) if constructors.is_empty()))
    {
        let key = decl.name.key;
        if real.types.iter().any(|other| other.name.key == key) && real.roles.iter().all(|roles| roles.name.key != key)
        {
            let stated = boot.declarations.roles.iter().find(|roles| roles.name.key == key);
            let mut roles = stated.cloned().unwrap_or(RoleDecl {
                name: decl.name,
                roles: vec![None; decl.params.len()],
                span: decl.name.span,
            });
            roles.roles.iter_mut().for_each(|role| *role = role.or(Some(Role::Representational)));
            real.roles.push(roles);
        }
    }
}

/// Messages name an imported file from where they name its importer.
fn as_named(importer: &Path, file: PathBuf) -> PathBuf {
    let inside =
        |folder: &Path| Some(folder.join(file.strip_prefix(Path::new(".").join(folder).canonicalize().ok()?).ok()?));
    importer.ancestors().skip(1).find_map(inside).unwrap_or(file)
}

/// The file of an imported module, under the root of the importer's source.
fn neighbour(importer: &Module, name: &str) -> Option<PathBuf> {
    let (path, depth) = (importer.path.as_path(), importer.name.split('.').count());
    let absolute = std::path::absolute(path).ok().filter(|_| path != Path::new("-"))?;
    // A file that is not where its name says, such as a `Main`, has its own folder as its root.
    let is_in_place = absolute.with_extension("").ends_with(importer.name.replace('.', "/"));
    let depth = if is_in_place { depth } else { 1 };
    module_file(path.ancestors().nth(depth).or(absolute.ancestors().nth(depth))?, name)
}

pub(super) fn module_file(root: &Path, name: &str) -> Option<PathBuf> {
    let stem = name.replace('.', "/");
    EXTENSIONS.iter().map(|extension| root.join(format!("{stem}.{extension}"))).find(|file| file.is_file())
}
