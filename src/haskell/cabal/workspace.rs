//! The packages that are built together, and what `cabal.project` or `stack.yaml` says about them.

use super::fields::{self, MAX_DEPTH, Node, Parsed, split};
use crate::haskell::extensions::Flag;
use crate::source::Error;
use std::path::{Path, PathBuf};

/// A value that the project gives to one package or, under `*`, to all.
struct Setting {
    package: String,
    flag: Flag,
}

#[derive(Default)]
pub(super) struct Workspace {
    /// The folders of its packages, under whatever condition.
    pub members: Vec<PathBuf>,
    /// The last `with-compiler`, and the file that has it.
    pub compiler: Option<(PathBuf, String)>,
    /// As in `+debug`.
    flags: Vec<Setting>,
    options: Vec<Setting>,
    /// The files that have been read.
    files: Vec<PathBuf>,
}

impl Workspace {
    /// The folder of the project that `folder` is in. Cabal also reads `cabal.project.local` beside a lone package.
    pub fn root(folder: &Path) -> Option<&Path> {
        let with = |name| folder.ancestors().find(|up| up.join(name).is_file());
        with("cabal.project").or_else(|| with("cabal.project.local")).or_else(|| with("stack.yaml"))
    }

    pub fn at(root: &Path) -> Result<Self, Error> {
        let (mut workspace, stack) = (Workspace::default(), root.join("stack.yaml"));
        if stack.is_file() && !root.join("cabal.project").is_file() {
            let nodes = super::hpack::stack(&stack)?;
            workspace.add(&nodes, &stack, "*", true).map_err(|error| super::hpack::error(&stack, error.message()))?;
        }
        for name in ["cabal.project", "cabal.project.freeze", "cabal.project.local"] {
            workspace.read(&root.join(name), root, true)?;
        }
        Ok(workspace)
    }

    /// An import from the network is not followed.
    fn read(&mut self, file: &Path, root: &Path, certain: bool) -> Result<(), Error> {
        let identity = crate::files::destination(file);
        if !file.is_file() || self.files.contains(&identity) || self.files.len() > MAX_DEPTH {
            return Ok(());
        }
        self.files.push(identity);
        let (nodes, named) =
            (fields::read(file, |nodes| Ok(nodes.to_vec()))?, root.join(file.file_name().unwrap_or_default()));
        for (import, certain) in imports(&nodes, certain) {
            self.read(&file.with_file_name(import), root, certain)?;
        }
        // Whether `ghc-options` counts outside a section depends on cabal's version.
        let mut add =
            |node: &Node| self.add(std::slice::from_ref(node), &named, "*", certain && node.name != "ghc-options");
        fields::read(file, |nodes| nodes.iter().try_for_each(&mut add))
    }

    /// Paths are relative to the folder of `file`.
    fn add(&mut self, nodes: &[Node], file: &Path, package: &str, certain: bool) -> Parsed<()> {
        let setting = |package: &str, text: &str| Setting {
            package: package.to_owned(),
            flag: Flag { text: text.to_owned(), certain },
        };
        for node in nodes {
            match (&*node.name, &node.body) {
                ("package", Some(body)) => self.add(body, file, &node.text, certain)?,
                ("program-options", Some(body)) => self.add(body, file, package, certain)?,
                ("if" | "elif" | "else", Some(body)) => self.add(body, file, package, false)?,
                ("packages" | "optional-packages", None) => {
                    let patterns = node.words()?.into_iter().flat_map(alternatives);
                    self.members.extend(patterns.flat_map(|pattern| members(file.parent().unwrap_or(file), &pattern)));
                }
                ("with-compiler", None) if certain => {
                    self.compiler = Some((file.to_owned(), node.text.trim().trim_matches('"').to_owned()))
                }
                ("flags", None) => self.flags.extend(node.words()?.iter().map(|word| setting(package, word))),
                ("ghc-options", None) => self.options.extend(node.words()?.iter().map(|word| setting(package, word))),
                ("constraints", None) => {
                    for mut words in split(&node.text, ",").into_iter().map(str::split_whitespace) {
                        let package = words.next().unwrap_or_default().trim_start_matches("any.");
                        self.flags.extend(words.map(|word| setting(package, word)));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn of<'a>(settings: &'a [Setting], package: &str) -> impl DoubleEndedIterator<Item = &'a Flag> {
        settings.iter().filter(move |setting| ["*", package].contains(&&*setting.package)).map(|setting| &setting.flag)
    }

    /// `None` if the project does not set it, and `Some(None)` if it does so under a condition.
    pub fn flag(&self, package: &str, name: &str) -> Option<Option<bool>> {
        let last = Self::of(&self.flags, package)
            .rfind(|flag| flag.text.trim_start_matches(['+', '-']).eq_ignore_ascii_case(name))?;
        Some(last.certain.then_some(!last.text.starts_with('-')))
    }

    pub fn options(&self, package: &str) -> Vec<Flag> {
        Self::of(&self.options, package).cloned().collect()
    }
}

fn imports(nodes: &[Node], certain: bool) -> Vec<(&str, bool)> {
    let nested = nodes.iter().filter_map(|node| node.body.as_ref()).flat_map(|body| imports(body, false));
    nodes.iter().filter(|node| node.name == "import").map(|node| (node.text.trim(), certain)).chain(nested).collect()
}

/// `a/{b,c}` is `a/b` and `a/c`.
fn alternatives(pattern: String) -> Vec<String> {
    let (mut pending, mut done) = (vec![pattern], Vec::new());
    while let Some(pattern) = pending.pop().filter(|_| done.len() < 10 * MAX_DEPTH) {
        match pattern.split_once('}').and_then(|(before, after)| Some((before.rsplit_once('{')?, after))) {
            Some(((before, choices), after)) => {
                pending.extend(choices.split(',').map(|one| [before, one, after].concat()))
            }
            None => done.push(pattern),
        }
    }
    done
}

/// The folders that a pattern names, as such or by their `.cabal` files.
fn members(root: &Path, pattern: &str) -> Vec<PathBuf> {
    let root = glob::Pattern::escape(&root.to_string_lossy());
    let paths = glob::glob(&Path::new(&root).join(pattern.replace("**", "*")).to_string_lossy())
        .into_iter()
        .flatten()
        .flatten();
    let folder = |path: PathBuf| if path.is_dir() { &path } else { path.parent()? }.canonicalize().ok();
    paths.filter_map(folder).collect()
}
