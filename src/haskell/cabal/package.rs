//! A package's components, as its description gives them for one compiler.

use super::condition::{Facts, Range, numbers};
use super::fields::{MAX_DEPTH, Node, Parsed, field, split};
use super::workspace::Workspace;
use crate::haskell::Version;
use crate::haskell::extensions::Flag;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// Common stanzas that import each other can make a small file large.
const MAX_NODES: usize = 100_000;

/// Whose answers are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The reader's: on 64-bit Linux, and where a flag that Cabal's solver may flip is unknown.
    #[default]
    Reading,
    /// A compiler's on this machine, where each flag must have a value.
    Compiling,
}

pub(super) struct Package {
    pub name: String,
    pub version: Option<Vec<u32>>,
    pub folder: PathBuf,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dependency {
    pub package: String,
    /// Which of its libraries. The main one has the package's name.
    pub(super) libraries: Vec<String>,
    pub range: Range,
    /// The version of a package of the project.
    pub local_version: Option<Vec<u32>>,
    /// Is it under no condition that is undecided?
    pub certain: bool,
}

/// `package:Original as Name`.
pub(super) struct Reexport {
    pub package: Option<String>,
    pub original: String,
    pub name: String,
}

/// A library, executable, test suite or benchmark.
#[derive(Default)]
pub(super) struct Component {
    /// As in `test-suite`.
    pub sort: String,
    /// Empty for the main library.
    pub name: String,
    /// Its language and extensions, its `cpp-options` and its other options, in the order that GHC is given them.
    pub extensions: Vec<Flag>,
    pub cpp_options: Vec<Flag>,
    pub options: Vec<Flag>,
    /// Each with whether it is certain.
    pub folders: Vec<(PathBuf, bool)>,
    /// The source folders of the branches that are not taken.
    pub idle_folders: Vec<PathBuf>,
    /// `None` if it exposes whatever is in its folders and is not listed as hidden.
    pub exposed: Option<Vec<String>>,
    pub hidden: Vec<String>,
    pub reexports: Vec<Reexport>,
    /// The modules that its `mixins` hide or rename.
    pub mixed: Vec<String>,
    pub dependencies: Vec<Dependency>,
}

impl Component {
    pub fn modules(&self) -> impl Iterator<Item = &String> {
        self.exposed.iter().flatten().chain(&self.hidden)
    }

    pub fn exposes(&self, module: &str) -> bool {
        let has = |names: &[String]| names.iter().any(|name| name == module);
        self.exposed.as_deref().map_or(!has(&self.hidden), has)
    }

    pub fn flags(&self) -> impl Iterator<Item = &Flag> {
        self.extensions.iter().chain(&self.cpp_options).chain(&self.options)
    }
}

impl Package {
    pub fn new(nodes: &[Node], file: &Path, ghc: Version, purpose: Purpose, workspace: &Workspace) -> Parsed<Self> {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let (name, folder) = (field(nodes, "name").unwrap_or(&stem), file.parent().unwrap_or(file));
        let (os, arch) = match purpose {
            Purpose::Reading => ("linux", "x86_64"),
            Purpose::Compiling => (std::env::consts::OS, std::env::consts::ARCH),
        };
        let mut facts = Facts { ghc, os, arch, flags: Default::default() };
        set_flags(&mut facts, nodes, name, purpose, workspace);
        let (mut walk, mut components) = (Walk { facts, folder, purpose, budget: MAX_NODES }, Vec::new());
        let mut add = |sort: &str, title: &str, body: &[Node], earlier: &[Node]| {
            let (sort, exposed) = (sort.to_owned(), Some(Vec::new()));
            let mut component = Component { sort, name: title.to_owned(), exposed, ..Component::default() };
            walk.block(&mut component, body, earlier, Some(true), 0)?;
            component.options.extend(workspace.options(name));
            if component.folders.is_empty() {
                component.folders.push((folder.to_owned(), true));
            }
            components.push(component);
            Ok(())
        };
        // The oldest files have a library's fields at the top, and an executable's after a field that names it.
        let starts_program = |node: &Node| node.name == "executable" && node.body.is_none();
        for part in nodes.chunk_by(|_, next| !starts_program(next)) {
            match &part[0] {
                first if starts_program(first) => add("executable", first.text.trim(), part, &[])?,
                _ if field(part, "exposed-modules").is_some() => add("library", "", part, &[])?,
                _ => {}
            }
        }
        for (index, node) in nodes.iter().enumerate() {
            if let ("library" | "executable" | "test-suite" | "benchmark" | "foreign-library", Some(body)) =
                (&*node.name, &node.body)
            {
                add(&node.name, &node.text, body, &nodes[..index])?;
            }
        }
        let version = field(nodes, "version").and_then(numbers);
        Ok(Package { name: name.to_owned(), version, folder: folder.to_owned(), components })
    }

    /// The library that a dependency on this package calls so.
    pub fn library(&self, name: &str) -> Option<usize> {
        let name = if name == self.name { "" } else { name };
        self.components.iter().position(|component| component.sort == "library" && component.name == name)
    }
}

/// Cabal's solver starts from the defaults, and flips an automatic flag only to be rid of a dependency.
fn set_flags(facts: &mut Facts, nodes: &[Node], package: &str, purpose: Purpose, workspace: &Workspace) {
    let mut automatic = Vec::new();
    for (node, body) in
        nodes.iter().filter(|node| node.name == "flag").filter_map(|node| Some((node, node.body.as_ref()?)))
    {
        let is = |name| field(body, name).map(|value| value.to_lowercase().starts_with("true"));
        let (name, default) = (node.text.to_lowercase(), is("default").unwrap_or(true));
        let set = workspace.flag(package, &name);
        automatic
            .extend((set.is_none() && is("manual") != Some(true) && purpose == Purpose::Reading).then(|| name.clone()));
        if set != Some(None) || purpose == Purpose::Compiling {
            facts.flags.insert(name, set.flatten().unwrap_or(default));
        }
    }
    // A flag that may flip lets other branches be taken, whose dependencies may flip further flags.
    for round in 0.. {
        let mut conditions = String::new();
        has_dependencies(nodes, facts, &mut conditions);
        let named = FxHashSet::from_iter(conditions.split("flag(").skip(1).filter_map(|rest| rest.split(')').next()));
        let flipped = Vec::from_iter(automatic.extract_if(.., |name| round == MAX_DEPTH || named.contains(&**name)));
        if flipped.is_empty() {
            return;
        }
        flipped.iter().for_each(|name| _ = facts.flags.remove(name));
    }
}

/// Has a branch that may be taken any? Adds the conditions that lead to each such to `conditions`.
fn has_dependencies(nodes: &[Node], facts: &Facts, conditions: &mut String) -> bool {
    let (mut found, mut chain, mut is_decided) = (false, String::new(), false);
    for node in nodes {
        match (&*node.name, &node.body) {
            (name, None) => found |= name.ends_with("-depends") || name == "import",
            ("elif" | "else", _) if is_decided => {}
            (name @ ("if" | "elif" | "else"), Some(body)) => {
                chain.truncate(if name == "if" { 0 } else { chain.len() });
                chain.extend(node.text.to_lowercase().split_whitespace());
                let holds = facts.holds(&node.text).ok().flatten();
                is_decided = holds == Some(true);
                if holds != Some(false) && has_dependencies(body, facts, conditions) {
                    conditions.push_str(&std::mem::take(&mut chain));
                    found = true;
                }
            }
            (_, Some(body)) => _ = has_dependencies(body, facts, conditions),
        }
    }
    found
}

fn both(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

struct Walk<'a> {
    facts: Facts,
    folder: &'a Path,
    purpose: Purpose,
    budget: usize,
}

impl Walk<'_> {
    /// Adds the `nodes`, which may import from the `earlier` stanzas, and of which `holds` says whether they apply.
    /// As in Cabal, the conditionals come after the fields.
    fn block(
        &mut self,
        to: &mut Component,
        nodes: &[Node],
        earlier: &[Node],
        holds: Option<bool>,
        depth: usize,
    ) -> Parsed<()> {
        for node in nodes {
            self.budget = self.budget.saturating_sub(1 + node.text.len() / 64);
            if self.budget == 0 || depth > MAX_DEPTH {
                return Err(node.error("this package is too large once its common stanzas are imported"));
            }
            match (&node.body, &*node.name) {
                (Some(_), _) => {}
                (None, "import") => {
                    for name in node.words()? {
                        let index = earlier.iter().position(|stanza| stanza.name == "common" && stanza.text == name);
                        let index =
                            index.ok_or_else(|| node.error(format!("no common stanza `{name}` comes before this")))?;
                        self.block(
                            to,
                            earlier[index].body.as_deref().unwrap_or_default(),
                            &earlier[..index],
                            holds,
                            depth + 1,
                        )?;
                    }
                }
                (None, _) => self.field(to, node, holds)?,
            }
        }
        // Whether no earlier branch is taken, if there is one.
        let mut is_open: Option<Option<bool>> = None;
        for (node, body) in nodes.iter().filter_map(|node| Some((node, node.body.as_ref()?))) {
            let reached = match &*node.name {
                "if" => Some(true),
                "elif" | "else" => is_open.ok_or_else(|| node.error("this follows no `if`"))?,
                _ => continue,
            };
            let test = if node.name == "else" { Ok(Some(true)) } else { self.facts.holds(&node.text) };
            let test = test.map_err(|()| node.error(format!("cannot read the condition `{:.60}`", node.text)))?;
            if test.is_none() && self.purpose == Purpose::Compiling {
                return Err(node.error("this condition has a flag that is not declared"));
            }
            self.block(to, body, earlier, both(holds, both(reached, test)), depth + 1)?;
            is_open = (node.name != "else").then_some(both(reached, test.map(|test| !test)));
        }
        Ok(())
    }

    fn field(&self, to: &mut Component, node: &Node, holds: Option<bool>) -> Parsed<()> {
        let certain = holds == Some(true);
        let flags = |prefix: &str| -> Parsed<Vec<Flag>> {
            Ok(node.words()?.iter().map(|word| Flag { text: format!("{prefix}{word}"), certain }).collect())
        };
        let folders = || -> Parsed<Vec<PathBuf>> {
            Ok(node.words()?.iter().map(|word| crate::files::destination(&self.folder.join(word))).collect())
        };
        let entries = || split(&node.text, ",").into_iter().filter(|entry| !entry.is_empty());
        match &*node.name {
            "hs-source-dirs" | "hs-source-dir" if holds == Some(false) => to.idle_folders.extend(folders()?),
            "hs-source-dirs" | "hs-source-dir" => {
                to.folders.extend(folders()?.into_iter().map(|folder| (folder, certain)))
            }
            _ if holds == Some(false) => {}
            "default-language" | "default-extensions" | "extensions" => to.extensions.extend(flags("-X")?),
            "cpp-options" => to.cpp_options.extend(flags("")?),
            "ghc-options" => to.options.extend(flags("")?),
            "include-dirs" => {
                to.options
                    .extend(folders()?.iter().map(|folder| Flag { text: format!("-I{}", folder.display()), certain }));
            }
            super::hpack::EXPOSES_ALL => to.exposed = None,
            "exposed-modules" => {
                to.exposed.iter_mut().try_for_each(|all| node.words().map(|words| all.extend(words)))?
            }
            "other-modules" | "test-module" => to.hidden.extend(node.words()?),
            "main-is" => {
                let file = Path::new(node.text.trim().trim_matches('"'));
                to.hidden.push(file.with_extension("").to_string_lossy().trim_start_matches("./").replace('/', "."));
            }
            "mixins" => {
                to.mixed.extend(node.text.split(|c: char| c.is_whitespace() || "(),".contains(c)).map(str::to_owned))
            }
            "reexported-modules" => to.reexports.extend(entries().map(reexport)),
            "build-depends" => {
                for entry in entries() {
                    let unreadable = || node.error(format!("cannot read the dependency `{entry:.60}`"));
                    to.dependencies.push(dependency(entry, certain).ok_or_else(unreadable)?);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn reexport(entry: &str) -> Reexport {
    let (package, modules) =
        entry.split_once(':').map_or((None, entry), |(package, rest)| (Some(package.trim().into()), rest));
    let names = Vec::from_iter(modules.split_whitespace());
    let [original, name] = [names.first(), names.last()].map(|name| name.copied().unwrap_or_default().to_owned());
    Reexport { package, original, name }
}

/// `name`, `name:library` or `name:{a, b}`, and a range.
fn dependency(entry: &str, certain: bool) -> Option<Dependency> {
    let name = |text: &str| text.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(text.len());
    let (package, rest) = entry.split_at(Some(name(entry)).filter(|&length| length > 0)?);
    let (libraries, range) = match rest.trim_start().strip_prefix(':').map(str::trim_start) {
        Some(rest) if rest.starts_with('{') => rest[1..].split_once('}')?,
        Some(rest) => rest.split_at(name(rest)),
        None => (package, rest),
    };
    let libraries = libraries.split(',').map(|library| library.trim().to_owned()).collect();
    Some(Dependency {
        package: package.to_owned(),
        libraries,
        range: Range::parse(range)?,
        local_version: None,
        certain,
    })
}
