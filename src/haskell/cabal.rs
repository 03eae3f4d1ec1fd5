//! What a `.cabal` file says about how a module is compiled. Its conditions are decided only for a
//! known compiler.

use super::cabal_condition::Facts;
use super::extensions::Flag;
use crate::files;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

/// A library, executable, test suite or benchmark.
#[derive(Clone, Debug, Default)]
pub(super) struct Component {
    pub flags: Vec<Flag>,
    pub source_folders: Vec<PathBuf>,
    /// The modules that it lists.
    modules: Vec<String>,
    /// As in `test-suite spec`.
    heading: String,
    /// The packages and the inner libraries that it depends on.
    depends: Vec<String>,
}

/// A component, as one version of GHC would build it.
pub(crate) struct Stanza {
    /// As in `test-suite spec`, unless it is the package's own library.
    pub optional: Option<String>,
    /// With those of the package's libraries that it depends on, whose modules GHC checks again.
    pub flags: Vec<String>,
    pub source_folders: Vec<PathBuf>,
    /// Those libraries' too.
    pub search_path: Vec<PathBuf>,
    pub modules: Vec<String>,
    pub package: String,
}

impl Stanza {
    /// Each component of the package whose `.cabal` file is in this folder.
    pub fn all_in(folder: &Path, ghc: &[u32]) -> Option<Vec<Self>> {
        let folder = folder.canonicalize().ok()?;
        let (components, name) =
            (package(&folder, Some(ghc))?, cabal_file(&folder)?.file_stem()?.to_string_lossy().into_owned());
        let is_main = |component: &Component| matches!(&*component.heading, "" | "library");
        let stanza = |component: &Component| {
            let mut needed = vec![component];
            let is_needed = |library: &&Component, by: &[&Component]| {
                let own = if is_main(library) {
                    Some(&*name)
                } else {
                    library.heading.strip_prefix("library ").map(str::trim)
                };
                let is_named = |word: &String| {
                    word.split([':', '{', '}']).any(|part| own.is_some_and(|own| own.eq_ignore_ascii_case(part)))
                };
                by.iter().all(|known| known.heading != library.heading)
                    && by.iter().flat_map(|user| &user.depends).any(is_named)
            };
            while let Some(library) = components.iter().find(|library| is_needed(library, &needed)) {
                needed.push(library);
            }
            Stanza {
                optional: (!is_main(component)).then(|| component.heading.clone()),
                flags: needed.iter().rev().flat_map(|one| &one.flags).map(|flag| flag.text.clone()).collect(),
                source_folders: component.source_folders.clone(),
                search_path: needed.iter().flat_map(|one| one.source_folders.clone()).collect(),
                modules: component.modules.clone(),
                package: name.clone(),
            }
        };
        Some(components.iter().map(stanza).collect())
    }

    /// The component that lists this file or else has it deepest among its sources.
    pub fn around(file: &Path, ghc: &[u32]) -> Option<Self> {
        let file = file.canonicalize().ok()?;
        let claim = |stanza: &Stanza| {
            let inside =
                stanza.source_folders.iter().filter_map(|folder| Some((file.strip_prefix(folder).ok()?, folder)));
            let is_listed =
                |path: &Path| stanza.modules.contains(&path.with_extension("").to_string_lossy().replace('/', "."));
            inside.map(|(path, folder)| (is_listed(path), folder.components().count())).max()
        };
        let stanzas = file.ancestors().skip(1).find_map(|folder| Self::all_in(folder, ghc))?;
        stanzas.into_iter().rev().max_by_key(claim).filter(|stanza| claim(stanza).is_some())
    }
}

/// The components of each package, by the folders in it that were asked about.
#[derive(Default)]
pub(super) struct Packages(FxHashMap<PathBuf, Vec<Component>>);

impl Packages {
    /// What holds for `file` in every component that may have it. The rest is uncertain.
    pub fn component_of(&mut self, file: &Path) -> Component {
        let Ok(file) = file.canonicalize() else { return Component::default() };
        let folder = file.parent().unwrap_or(&file);
        let all = self
            .0
            .entry(folder.to_owned())
            .or_insert_with(|| folder.ancestors().find_map(|folder| package(folder, None)).unwrap_or_default());
        let name_in =
            |folder: &PathBuf| Some(file.strip_prefix(folder).ok()?.with_extension("").to_str()?.replace('/', "."));
        let mut owners: Vec<&Component> =
            all.iter().filter(|c| c.source_folders.iter().any(|f| name_in(f).is_some())).collect();
        let lists = |c: &&Component| c.source_folders.iter().filter_map(name_in).any(|name| c.modules.contains(&name));
        if owners.iter().any(lists) {
            owners.retain(lists);
        }
        let shared = |flag: &Flag| Flag {
            certain: owners.iter().all(|c| c.flags.contains(flag)) && flag.certain,
            ..flag.clone()
        };
        Component {
            flags: owners.iter().flat_map(|c| &c.flags).map(shared).collect(),
            source_folders: owners.iter().flat_map(|c| c.source_folders.clone()).collect(),
            ..Component::default()
        }
    }
}

fn cabal_file(folder: &Path) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    entries.filter(|path| files::has_extension(path, &["cabal"]) && path.is_file()).min()
}

fn package(folder: &Path, ghc: Option<&[u32]>) -> Option<Vec<Component>> {
    let file = cabal_file(folder)?;
    let text = crate::source::normalise(&files::read(&file).ok()?).into_owned();
    Some(components(&ghc.map(|ghc| decided(&text, ghc)).unwrap_or(text), folder))
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The text without its `if` lines, and without the branches that are not taken.
fn decided(text: &str, ghc: &[u32]) -> String {
    let (mut facts, mut flag, mut kept) = (Facts { ghc, flags: FxHashMap::default() }, None, String::new());
    // For each open conditional: its indentation, whether this branch is taken, and whether one was.
    let mut open: Vec<(usize, bool, bool)> = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with("--")) {
        let lower = line.trim().to_lowercase();
        let (word, rest) =
            lower.split_at(lower.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(lower.len()));
        let closed = std::iter::from_fn(|| open.pop_if(|(column, ..)| *column >= indent(line))).last();
        let was_taken = word != "if" && closed.is_some_and(|(.., was_taken)| was_taken);
        match word {
            "if" | "elif" | "else" => {
                let is_taken = !was_taken && (word == "else" || facts.holds(rest));
                open.push((indent(line), is_taken, was_taken || is_taken));
                continue;
            }
            "flag" if indent(line) == 0 => flag = Some(rest.trim().to_owned()),
            "default" => facts.flags.extend(flag.take().map(|name| (name, rest.contains("true")))),
            _ => {}
        }
        if open.iter().all(|&(_, is_taken, _)| is_taken) {
            // A field moves out to where its conditional stood, and its further lines stay inside it.
            let is_field = rest.trim_start().starts_with(':');
            let column = open.first().filter(|_| is_field).map_or(indent(line), |&(column, ..)| column);
            kept += &format!("{:column$}{}\n", "", line.trim());
        }
    }
    kept
}

fn components(text: &str, folder: &Path) -> Vec<Component> {
    let mut lines =
        text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with("--")).peekable();
    // The oldest files have a library's fields at the top, outside any section.
    let mut sections = vec![(String::new(), Component::default())];
    let mut condition: Option<usize> = None;
    while let Some(line) = lines.next() {
        condition = condition.filter(|&outer| indent(line) > outer);
        let is_name = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || c == '-');
        let Some((name, first)) = line.split_once(':').filter(|(name, _)| is_name(&name.trim())) else {
            match line.split(" --").next().unwrap_or(line).trim().to_lowercase() {
                heading
                    if indent(line) == 0
                        && heading.starts_with(char::is_alphabetic)
                        && !heading.starts_with("if")
                        && !heading.starts_with("el") =>
                {
                    sections.push((heading, Component::default()));
                }
                _ => condition = condition.or(Some(indent(line))),
            }
            continue;
        };
        let (name, more) =
            (name.trim().to_lowercase(), std::iter::from_fn(|| lines.next_if(|next| indent(next) > indent(line))));
        let separates = |c: char| c.is_whitespace() || c == ',' && !name.ends_with("-options");
        let values =
            [first].into_iter().chain(more).flat_map(|line| line.split(separates)).filter(|value| !value.is_empty());
        let ((_, component), earlier) = sections.split_last_mut().expect("the top is a section");
        for value in values.map(|value| value.trim_matches('"')) {
            let flag = |text: String| Flag { text, certain: condition.is_none() };
            match name.as_str() {
                "default-extensions" | "extensions" | "default-language" => {
                    component.flags.push(flag(format!("-X{value}")))
                }
                "ghc-options" | "cpp-options" => component.flags.push(flag(value.to_owned())),
                "include-dirs" => component.flags.push(flag(format!("-I{}", folder.join(value).display()))),
                "hs-source-dirs" | "hs-source-dir" => component
                    .source_folders
                    .push(folder.join(value).canonicalize().unwrap_or_else(|_| folder.join(value))),
                "exposed-modules" | "other-modules" | "test-module" => component.modules.push(value.to_owned()),
                "build-depends" => {
                    component.depends.push(value.split(['<', '>', '=', '^']).next().unwrap_or(value).to_owned())
                }
                "main-is" => {
                    component.modules.push(Path::new(value).with_extension("").to_string_lossy().replace('/', "."))
                }
                "import" => {
                    let is_it = |heading: &str| heading.split_whitespace().eq(["common", &value.to_lowercase()]);
                    for (_, common) in earlier.iter().filter(|(heading, _)| is_it(heading)) {
                        let inherited =
                            |flag: &Flag| Flag { certain: flag.certain && condition.is_none(), ..flag.clone() };
                        component.flags.extend(common.flags.iter().map(inherited));
                        component.source_folders.extend_from_slice(&common.source_folders);
                        component.modules.extend_from_slice(&common.modules);
                        component.depends.extend_from_slice(&common.depends);
                    }
                }
                _ => {}
            }
        }
    }
    let builds = |heading: &str| {
        ["library", "executable", "test-suite", "benchmark", "foreign-library"]
            .iter()
            .any(|kind| heading.starts_with(kind))
    };
    sections.retain(|(heading, component)| builds(heading) || heading.is_empty() && !component.modules.is_empty());
    let mut components: Vec<Component> =
        sections.into_iter().map(|(heading, component)| Component { heading, ..component }).collect();
    components
        .iter_mut()
        .filter(|c| c.source_folders.is_empty())
        .for_each(|c| c.source_folders.push(folder.to_owned()));
    components
}
