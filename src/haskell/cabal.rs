//! What a `.cabal` file says about how a module is compiled. Its conditions are not decided.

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
}

/// The components of each package, by the folders in it that were asked about.
#[derive(Default)]
pub(super) struct Packages(FxHashMap<PathBuf, Vec<Component>>);

impl Packages {
    /// What holds for `file` in every component that may have it. The rest is uncertain.
    pub fn component_of(&mut self, file: &Path) -> Component {
        let Ok(file) = file.canonicalize() else { return Component::default() };
        let folder = file.parent().unwrap_or(&file);
        let all =
            self.0.entry(folder.to_owned()).or_insert_with(|| folder.ancestors().find_map(package).unwrap_or_default());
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
            modules: Vec::new(),
        }
    }
}

fn package(folder: &Path) -> Option<Vec<Component>> {
    let entries = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    let file = entries.filter(|path| files::has_extension(path, &["cabal"]) && path.is_file()).min()?;
    Some(components(&crate::source::normalise(&files::read(&file).ok()?), folder))
}

fn components(text: &str, folder: &Path) -> Vec<Component> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut lines =
        text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with("--")).peekable();
    // The oldest files have a library's fields at the top, outside any section.
    let mut sections = vec![(String::new(), Component::default())];
    let mut condition: Option<usize> = None;
    while let Some(line) = lines.next() {
        condition = condition.filter(|&outer| indent(line) > outer);
        let is_name = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || c == '-');
        let Some((name, first)) = line.split_once(':').filter(|(name, _)| is_name(&name.trim())) else {
            match line.trim().to_lowercase() {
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
                "exposed-modules" | "other-modules" => component.modules.push(value.to_owned()),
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
    let mut components: Vec<Component> = sections.into_iter().map(|(_, component)| component).collect();
    components
        .iter_mut()
        .filter(|c| c.source_folders.is_empty())
        .for_each(|c| c.source_folders.push(folder.to_owned()));
    components
}
