//! Finding and reading modules.

use super::cpp::Preprocessor;
use super::declarations::{Collector, first_error};
use super::interface::{self, Import};
use super::scope::Resolution;
use super::types::{Reader, Text, children, fields};
use super::{Module, goals, layout};
use crate::files;
use crate::source::{Diagnostic, Error, Span, normalise};
use crate::syntax::{Associativity, Elaborator, Fixities, Program, Strictness};
use crate::types::{Symbol, TyCon};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use tree_sitter::{Node, Parser};

/// Each path that is no folder, and the files with one of the `extensions` in each that is.
pub(crate) fn source_files(paths: &[PathBuf], extensions: &[&str]) -> Result<Vec<PathBuf>, Error> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        let is_built = |name: &str| name.starts_with('.') || name == "dist-newstyle";
        let walk = walkdir::WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in walk
            .filter_entry(|entry| entry.depth() == 0 || !is_built(&entry.file_name().to_string_lossy()))
            .filter(|_| path.is_dir())
        {
            let file = entry.map_err(|error| Error::plain(error.to_string()))?.into_path();
            let is_source = files::has_extension(&file, extensions);
            found.extend((is_source && file.is_file()).then_some(file));
        }
        found.extend((!path.is_dir()).then(|| path.clone()));
        if found.len() == before {
            return Err(Error::plain(format!("{} has no .{} files", path.display(), extensions.join(" or ."))));
        }
    }
    Ok(found)
}

/// A module's text once it is fit to parse.
pub(super) struct Prepared {
    pub text: String,
    pub base: u32,
    pub items: Vec<Range<usize>>,
    undecided: Vec<Range<usize>>,
    macros: FxHashMap<String, String>,
    /// Types whose role annotation may have been missed.
    doubted: Vec<String>,
}

impl Prepared {
    pub fn item(&self, range: &Range<usize>) -> Text<'_> {
        Text { text: &self.text[range.clone()], base: self.base + range.start as u32 }
    }

    pub fn is_undecided(&self, range: &Range<usize>) -> bool {
        let text = &self.text[range.clone()];
        let (start, end) = (range.end - text.trim_start().len(), range.start + text.trim_end().len());
        self.undecided.iter().any(|region| region.start < end && start < region.end)
    }
}

/// The types that `text` has role annotations for, however ill-formed.
fn annotated(text: &str) -> Vec<String> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let targets = words.windows(3).filter(|words| words[..2] == ["type", "role"]);
    targets.map(|words| words[2].trim_matches(['(', ')']).to_owned()).collect()
}

/// Some modules, all that they import, and the built-in library.
pub(crate) struct Project {
    pub(super) program: Program,
    pub(super) modules: Vec<Module>,
    warnings: Vec<Diagnostic>,
    /// Files that could not be read at all.
    pub errors: Vec<Error>,
    parser: Parser,
}

impl Project {
    /// The modules at `paths` are the requested ones, and may import the `others`. With `goals`,
    /// their uses of `coerce` are found too.
    pub fn load(paths: &[PathBuf], others: &[PathBuf], definitions: &[String], goals: bool) -> Self {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_haskell::LANGUAGE.into()).expect("the grammar suits this tree-sitter");
        let (program, modules, warnings, errors) = Default::default();
        let mut project = Project { program, modules, warnings, errors, parser };
        let (mut texts, mut seen, mut queue) = (Vec::new(), FxHashSet::default(), [paths, others].concat());
        let mut next = 0;
        while let Some(path) = queue.get(next).cloned() {
            next += 1;
            if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                match files::read(&path) {
                    Ok(text) => texts.push(project.open(Some(path), next <= paths.len(), &text, definitions)),
                    Err(error) => project.errors.push(error),
                }
                queue.extend(project.modules.last().into_iter().flat_map(neighbours));
            }
        }
        for text in include_str!("library.hs").split("\n\n").filter(|text| text.starts_with("module")) {
            texts.push(project.open(None, false, text, &[]));
        }
        texts.iter().enumerate().for_each(|(index, text)| project.read(index, text, goals));
        project
    }

    /// Visits the import, declaration and header nodes of an item.
    pub(super) fn parse(parser: &mut Parser, item: Text, mut visit: impl FnMut(Node)) {
        let Some(tree) = parser.parse(item.text, None) else { return };
        let root = tree.root_node();
        for node in if root.is_error() { vec![root] } else { children(root) } {
            if matches!(node.kind(), "imports" | "declarations") {
                children(node).into_iter().for_each(&mut visit)
            } else {
                visit(node)
            }
        }
    }

    /// Reads the header, the imports and the fixities, which other modules need first.
    fn open(&mut self, path: Option<PathBuf>, requested: bool, text: &str, definitions: &[String]) -> Prepared {
        let original = normalise(text).replace('\u{a0}', " ");
        let base =
            self.program.sources.add(&path.as_deref().map_or_else(|| "<library>".to_owned(), files::name), &original);
        let mut cpp = Preprocessor::new(definitions);
        let (text, extensions) = layout::strip(&cpp.run(&original, base, path.as_deref()));
        self.warnings.append(&mut cpp.warnings);
        let doubted = cpp.undecided.iter().flat_map(|region| annotated(&original[region.clone()])).collect();
        let prepared =
            Prepared { items: layout::items(&text), text, base, undecided: cpp.undecided, macros: cpp.macros, doubted };
        let mut module = Module { name: "Main".to_owned(), path, requested, extensions, ..Module::default() };
        for range in &prepared.items {
            let (item, doubtful) = (prepared.item(range), prepared.is_undecided(range));
            if matches!(layout::words(item.text).next(), Some("module" | "import" | "infix" | "infixl" | "infixr")) {
                // The grammar does not know `import safe`.
                let text = item.text.replacen("import safe ", "import      ", 1);
                Self::parse(&mut self.parser, Text { text: &text, ..item }, |node| {
                    self.warnings.extend(
                        preamble(Text { text: &text, ..item }, node, doubtful, &mut module, &mut self.program.fixities)
                            .err(),
                    );
                });
            }
        }
        let has_prelude = module.imports.iter().any(|import| import.module == "Prelude");
        if !has_prelude && !module.has_extension(&["NoImplicitPrelude", "RebindableSyntax"]) {
            module.imports.push(Import::whole(if module.path.is_some() { "Prelude" } else { "Builtin" }, false));
        }
        module.imports.push(Import::whole("GHC.Prim", true));
        let namesakes = self.modules.iter().filter(|other| other.name == module.name).count();
        module.prefix = if namesakes == 0 { module.name.clone() } else { format!("{}'{namesakes}", module.name) };
        self.modules.push(module);
        prepared
    }

    fn read(&mut self, index: usize, prepared: &Prepared, goals: bool) {
        let (module, ast) = (&mut self.modules[index], &mut self.program.ast);
        let (start, mut doubted) = (ast.exprs.len(), prepared.doubted.clone());
        for range in &prepared.items {
            let text = prepared.item(range);
            let whole =
                Span::new(text.base, text.text.len() - text.text.trim_start().len()..text.text.trim_end().len());
            match classify(text.text, &prepared.macros) {
                Content::Values => {}
                Content::Splice => self.warnings.push(
                    Diagnostic::new(whole, "this splice or macro is not expanded").help("what it declares is unknown"),
                ),
                Content::Types if prepared.is_undecided(range) => {}
                Content::Types => Self::parse(&mut self.parser, text, |node| {
                    let reader = Reader { ast, fixities: &self.program.fixities, text };
                    if let Err(error) = (Collector { reader, module, warnings: &mut self.warnings }).declaration(node) {
                        self.warnings.push(error.help("the declaration is left out, and nothing is assumed about it"));
                        doubted.extend(annotated(text.text));
                    }
                }),
            }
        }
        if goals && module.requested {
            module.coercions = goals::find(&mut self.parser, prepared, ast, &self.program.fixities, &mut self.warnings);
        }
        let is_doubted = |name: Symbol| doubted.iter().any(|doubted| *doubted == ast.names[name]);
        module.declarations.types.retain(|decl| !is_doubted(decl.name.shown));
        module.declarations.roles.retain(|decl| !is_doubted(decl.name.shown));
        self.warnings.extend(module.declarations.drop_duplicates(&ast.names));
        module.exprs = start..ast.exprs.len();
    }

    /// Of the modules with this name, the one nearest to the importer. The library keeps to itself.
    fn target(&self, importer: &Module, candidates: &[usize]) -> Option<usize> {
        let nearness = |&index: &usize| match (&self.modules[index].path, &importer.path) {
            (Some(path), Some(from)) => {
                Some(1 + path.components().zip(from.components()).take_while(|(a, b)| a == b).count())
            }
            (None, _) => Some(0),
            (Some(_), None) => None,
        };
        candidates.iter().rev().copied().filter(|index| nearness(index).is_some()).max_by_key(nearness)
    }

    pub(super) fn resolve(&mut self) -> Resolution {
        let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        self.modules
            .iter()
            .enumerate()
            .for_each(|(index, module)| by_name.entry(&module.name).or_default().push(index));
        let targets = |module: &Module| {
            module.imports.iter().map(|import| self.target(module, by_name.get(&*import.module)?)).collect()
        };
        let targets: Vec<Vec<Option<usize>>> = self.modules.iter().map(targets).collect();
        let resolution = Resolution::new(&mut self.program.ast, &self.program.prelude, &self.modules, &targets);
        self.modules
            .iter()
            .enumerate()
            .for_each(|(index, module)| resolution.resolve(&mut self.program.ast, module, index));
        resolution
    }

    pub(super) fn elaborate(mut self) -> Result<Elaborator, Error> {
        self.modules.into_iter().for_each(|module| self.program.declarations.append(module.declarations));
        let mut elaborator = Elaborator::new(self.program, Strictness::Lenient)?;
        elaborator.warnings.splice(0..0, self.warnings);
        Ok(elaborator)
    }

    /// The types that the requested modules declare, each with its module's name.
    pub fn declared(mut self) -> Result<(Elaborator, Vec<(String, TyCon)>), Error> {
        self.resolve();
        let requested = self.modules.iter().filter(|module| module.requested);
        let keys: Vec<_> = requested
            .flat_map(|module| module.declarations.types.iter().map(|decl| (module.name.clone(), decl.name.key)))
            .collect();
        let elaborator = self.elaborate()?;
        let declared = keys.into_iter().filter_map(|(module, key)| Some((module, elaborator.tycon(key)?))).collect();
        Ok((elaborator, declared))
    }
}

/// The files of a module's imports, where GHC would look if run from the root of its source.
fn neighbours(module: &Module) -> Vec<PathBuf> {
    let Some(path) = module
        .path
        .as_deref()
        .filter(|&path| path != Path::new("-"))
        .and_then(|path| std::path::absolute(path).ok().zip(Some(path)))
    else {
        return Vec::new();
    };
    let depth = module.name.split('.').count();
    let roots = [path.1.ancestors().nth(depth).or(path.0.ancestors().nth(depth)), path.1.parent()];
    let file = |import: &Import| {
        let relative = import.module.replace('.', "/") + ".hs";
        roots.iter().flatten().map(|root| root.join(&relative)).find(|file| file.is_file())
    };
    module.imports.iter().filter_map(file).collect()
}

fn preamble(
    text: Text,
    node: Node,
    doubtful: bool,
    module: &mut Module,
    fixities: &mut Fixities,
) -> Result<(), Diagnostic> {
    let error = first_error(node);
    match node.kind() {
        "header" => {
            module.name = text.of(text.field(node, "module")?).to_owned();
            module.exports = node.child_by_field_name("exports").map(|list| interface::entries(text, list));
            if doubtful || error.is_some() {
                module.exports.get_or_insert_default().iter_mut().for_each(interface::Entry::drop_members);
            }
        }
        "import" => {
            module.imports.push(Import { doubtful: doubtful || error.is_some(), ..interface::import(text, node)? })
        }
        "fixity" => {
            let associativity =
                layout::words(text.of(node)).next().and_then(Associativity::of).unwrap_or(Associativity::Left);
            let precedence =
                node.child_by_field_name("precedence").and_then(|digit| text.of(digit).parse().ok()).unwrap_or(9);
            fixities.0.extend(
                fields(node, "operator")
                    .into_iter()
                    .map(|name| (text.name(name).to_owned(), (precedence, associativity))),
            );
        }
        "ERROR" if text.text.trim_start().starts_with("module") => {
            module.name = text
                .text
                .split(|c: char| c.is_whitespace() || c == '(')
                .filter(|word| !word.is_empty())
                .nth(1)
                .unwrap_or("Main")
                .to_owned();
            module.exports = Some(Vec::new());
        }
        _ => {}
    }
    error.map_or(Ok(()), |error| Err(text.unreadable(error).help("it brings no constructor into scope")))
}

enum Content {
    Types,
    Values,
    Splice,
}

fn classify(item: &str, macros: &FxHashMap<String, String>) -> Content {
    let declares = |text: &str| layout::words(text).any(|word| matches!(word, "data" | "newtype" | "type" | "class"));
    match layout::words(item).next().unwrap_or_default() {
        "data" | "newtype" | "type" | "class" => Content::Types,
        "module" if item.contains('{') => Content::Types,
        "module" | "import" | "deriving" | "foreign" | "default" | "pattern" | "infix" | "infixl" | "infixr" => {
            Content::Values
        }
        word if macros.get(word).is_some_and(|body| declares(body)) => Content::Splice,
        _ if declares(item) && !item.contains("[d|") => Content::Types,
        word if word == "instance" || macros.contains_key(word) => Content::Values,
        _ if item.contains(['=', '∷']) && !item.contains("[d|")
            || item.contains("::") && !item.trim_start().starts_with('$') =>
        {
            Content::Values
        }
        _ => Content::Splice,
    }
}
