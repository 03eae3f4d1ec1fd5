//! What is known of packages without their source: GHC's own, and any installed ones that the user
//! names. `ghc/bridge/Interfaces.hs` writes two files:
//!
//! - `exports.txt` has a line `Module package` for each module. Each indented line after it has a
//!   defining module, or `_` for what is built in, and what it exports from there: groups between
//!   ` , `, each a name and its members. A constructor's name has a tick. A line that starts with `+`
//!   has the modules whose family instances come with it.
//! - `declarations.txt` has a paragraph for each type, headed by its key and its constructors', and one
//!   for the instances of a family in a module, headed `instance Family +Module`. A paragraph is
//!   Haskell in which every name is a key.
//!
//! `primitives.txt` has paragraphs for types that have only syntax, and for the families on literals. A
//! paragraph is read only if something mentions its type.

mod facades;
mod keys;
mod stored;

pub(crate) use keys::Interfaces;

use super::Version;
use super::declarations::{fixity, head_and_members, own_names};
use super::elaborate::Extras;
use super::interface::Namespace;
use super::layout::Lexed;
use super::scope::{Entity, Exports, is_syntax};
use crate::source::{Diagnostic, Sources};
use crate::syntax::ast::{Ast, Declarations, Expr, KindRules};
use crate::syntax::fixity::Fixity;
use crate::syntax::lexer::Dialect;
use crate::syntax::{Place, Program};
use crate::types::unqualified;
use crate::types::{Names, Symbol};
use facades::facade;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// From GHC 9.2 on, these types are also the kinds of literals.
const LITERAL_KINDS: &str = "-- GHC.Num.Natural.Natural\ntype GHC.Num.Natural.Natural = Nat\n
-- GHC.Types.Char\ntype GHC.Types.Char = Char\n";

pub(super) const KIND_RULES: KindRules = KindRules { poly_kinds: Some(true), cusks: true, unlifted_newtypes: true };

/// The key of `Data.Coerce`'s function.
pub(super) const COERCE: &str = "GHC.Prim.coerce";

/// On the command line, these modules' names are found before any other's.
pub(super) const COMMON: &str = "Prelude Control.Applicative Control.Arrow Control.Concurrent.MVar Control.Monad \
    Control.Monad.IO.Class Control.Monad.ST Control.Monad.Trans.Except Control.Monad.Trans.Maybe \
    Control.Monad.Trans.Reader Control.Monad.Trans.State Control.Monad.Trans.Writer Data.Array Data.Array.ST \
    Data.Array.Unboxed Data.ByteString Data.Coerce Data.Complex Data.Functor.Compose Data.Functor.Const \
    Data.Functor.Contravariant Data.Functor.Identity Data.IORef Data.Int Data.IntMap Data.IntSet Data.Kind \
    Data.List.NonEmpty Data.Map Data.Monoid Data.Ord Data.Proxy Data.Ratio Data.STRef Data.Semigroup Data.Sequence \
    Data.Set Data.Text Data.Tree Data.Type.Coercion Data.Type.Equality Data.Typeable Data.Void Data.Word \
    Foreign.ForeignPtr Foreign.Ptr GHC.Generics GHC.TypeLits Numeric.Natural System.IO";

struct Module {
    package: String,
    /// Is it from one of GHC's own packages?
    is_built_in: bool,
    lines: Vec<String>,
    /// The modules whose family instances come with it.
    instances: Vec<String>,
}

/// Where GHC's own packages and the installed ones both have an entry, the first counts.
#[derive(Default)]
pub(super) struct Library {
    modules: IndexMap<String, Module>,
    declarations: String,
    /// The offset of those among the sources.
    base: u32,
    /// The paragraph for each key. A constructor's has a tick.
    paragraphs: FxHashMap<String, Range<usize>>,
    /// For each family, the paragraph of each module that has instances of it.
    instances: FxHashMap<String, IndexMap<String, Range<usize>>>,
}

impl Library {
    pub fn new(version: Version, installed: &Interfaces, sources: &mut Sources) -> Self {
        let (own, mut library) = (stored::built_in(version), Library::default());
        let installed = installed.with_keys_of(&own.exports);
        for (exports, is_built_in) in [(&own.exports, true), (&installed.exports, false)] {
            let mut lines = exports.lines().peekable();
            while let Some((name, package)) = lines.next().and_then(|heading| heading.split_once(' ')) {
                let mut module = Module { package: package.to_owned(), is_built_in, lines: vec![], instances: vec![] };
                while let Some(line) = lines.next_if(|line| line.starts_with(' ')) {
                    match line.strip_prefix("  + ") {
                        Some(homes) => module.instances.extend(homes.split(' ').map(str::to_owned)),
                        None => module.lines.push(line.trim_start().to_owned()),
                    }
                }
                library.modules.entry(name.to_owned()).or_insert(module);
            }
        }
        let literals = if version.is_from(9, 2) { LITERAL_KINDS } else { "" };
        let text = [literals, &stored::primitives(version), &own.declarations, &installed.declarations].join("\n");
        let starts: Vec<usize> = [0].into_iter().chain(text.match_indices("\n-- ").map(|(at, _)| at + 1)).collect();
        for (&start, &end) in starts.iter().zip(starts.iter().skip(1).chain([&text.len()])) {
            let heading = text[start..end].lines().next().unwrap_or_default();
            match Vec::from_iter(heading.split_whitespace().skip(1))[..] {
                ["instance", family, home] => {
                    let homes = library.instances.entry(family.to_owned()).or_default();
                    homes.entry(home.trim_start_matches('+').to_owned()).or_insert(start..end);
                }
                ref keys @ [first, ..] if !library.paragraphs.contains_key(first) => {
                    library.paragraphs.extend(keys.iter().map(|&key| (key.to_owned(), start..end)));
                }
                _ => {}
            }
        }
        Library { base: sources.add("<library>", &text), declarations: text, ..library }
    }

    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.modules.keys().map(String::as_str)
    }

    pub fn package_of(&self, module: &str) -> Option<&str> {
        self.modules.get(module).map(|module| module.package.as_str())
    }

    pub fn is_built_in(&self, module: &str) -> bool {
        self.modules.get(module).is_some_and(|module| module.is_built_in)
    }

    /// Does a module re-export one of base's, for a package with these dependencies?
    pub fn is_facade(&self, module: &str, depends_on: impl Fn(&str) -> bool) -> bool {
        facade(module).is_some_and(|facade| {
            self.package_of(facade.original) == Some("base")
                && facade.packages.iter().any(|package| depends_on(package))
        })
    }

    fn module(&self, name: &str) -> Option<&Module> {
        self.modules.get(name).or_else(|| self.modules.get(facade(name)?.original))
    }

    pub fn has_package(&self, package: &str) -> bool {
        self.modules.values().any(|module| module.package == package)
    }

    /// The source of the family instances that none of these modules brings.
    pub fn unseen<'a>(&self, imported: impl Iterator<Item = &'a str>) -> Vec<Range<u32>> {
        let modules = imported.filter_map(|name| self.module(name));
        let seen: FxHashSet<&String> = modules.flat_map(|module| &module.instances).collect();
        let unseen = self.instances.values().flatten().filter(|(home, _)| !seen.contains(home));
        unseen.map(|(_, range)| self.base + range.start as u32..self.base + range.end as u32).collect()
    }

    /// Would the keys of a module of this name clash with the library's?
    pub fn has_keys_in(&self, module: &str) -> bool {
        let is_inside = |key: &String| key.strip_prefix(module).is_some_and(|rest| rest.starts_with('.'));
        self.modules.contains_key(module) || self.paragraphs.keys().any(is_inside)
    }

    pub fn exports(&self, module: &str, names: &mut Names) -> Exports {
        let facade = facade(module).filter(|_| !self.modules.contains_key(module));
        let mut exports = Exports { is_partial: facade.is_some(), ..Exports::default() };
        let is_exported = |group: &&str| facade.as_ref().is_none_or(|one| group.split(' ').take(1).all(one.has));
        let lines = self.module(module).into_iter().flat_map(|module| &module.lines);
        for (home, groups) in lines.filter_map(|line| line.split_once(' ')) {
            for group in groups.split(" , ").filter(is_exported) {
                let mut parent = None;
                for word in group.split(' ') {
                    let (name, namespace) = match word.strip_prefix('\'') {
                        Some(name) => (name, Namespace::Constructor),
                        None => (word, if word == "coerce" { Namespace::Value } else { Namespace::Type }),
                    };
                    let key = names.intern(&if home == "_" { name.to_owned() } else { format!("{home}.{name}") });
                    exports.entities.insert(Entity {
                        name: names.intern(name),
                        namespace,
                        is_unknown: false,
                        key,
                        parent,
                    });
                    parent = parent.or(Some(key));
                }
            }
        }
        exports
    }

    /// Declares each type of the library that an expression mentions, and gives the fixities. A key of
    /// the library's that has no paragraph, or one that does not parse, becomes an unknown name.
    pub fn declare(
        &self,
        program: &mut Program,
        extras: &mut Extras,
        is_users: impl Fn(Symbol) -> bool,
    ) -> FxHashMap<Symbol, Fixity> {
        spell_representations(&mut program.ast);
        let mut loader = Loader { fixities: FxHashMap::default(), program, extras };
        let (mut next, mut read, mut tuples) =
            (loader.program.prelude_exprs, FxHashMap::default(), FxHashSet::default());
        while let Some(&(expr, _)) = loader.program.ast.exprs.get(next) {
            next += 1;
            let (Expr::Con(key) | Expr::Promoted(key)) = expr else { continue };
            let (name, is_promoted) = (loader.program.ast.names[key].to_owned(), matches!(expr, Expr::Promoted(_)));
            match self.paragraphs.get(format!("{}{name}", if is_promoted { "'" } else { "" }).as_str()) {
                Some(range) if *read.entry(range.start).or_insert_with(|| self.load(&mut loader, &name, range)) => {}
                None if is_syntax(&name) || is_users(key) || name == unqualified(&name) => {}
                _ => match unboxed_tuple(&name) {
                    Some(text) if tuples.insert(key) => {
                        let base = loader.program.sources.add("<library>", &text);
                        loader.paragraph(&text, base, 0..text.len()).expect("it parses");
                    }
                    Some(_) => {}
                    None => {
                        loader.program.ast.exprs[next - 1].0 = Expr::Unknown(if is_promoted {
                            loader.program.ast.names.intern(&format!("'{name}"))
                        } else {
                            key
                        })
                    }
                },
            }
        }
        loader.fixities
    }

    /// Reads a key's paragraph and its instances. Returns false if that paragraph does not parse.
    fn load(&self, loader: &mut Loader, key: &str, range: &Range<usize>) -> bool {
        let mut read = |range: &Range<usize>| loader.paragraph(&self.declarations, self.base, range.clone()).is_ok();
        let is_read = read(range);
        self.instances.get(key).into_iter().flatten().filter(|_| is_read).for_each(|(_, range)| _ = read(range));
        is_read
    }
}

const CONSTRAINT: &str = "GHC.Prim.CONSTRAINT";

/// The elaborator's `RuntimeRep` is that of GHC 9.0. `BoxedRep` and `CONSTRAINT` of any other argument than these stay unknown.
fn spell_representations(ast: &mut Ast) {
    for index in 0..ast.exprs.len() {
        let Expr::App(f, x) = ast.exprs[index].0 else { continue };
        let (Expr::Con(f) | Expr::Promoted(f), Expr::Con(x) | Expr::Promoted(x)) = (ast[f], ast[x]) else { continue };
        ast.exprs[index].0 = match (&ast.names[f], &ast.names[x]) {
            ("GHC.Types.BoxedRep", "GHC.Types.Lifted") => Expr::Promoted(ast.names.intern("LiftedRep")),
            ("GHC.Types.BoxedRep", "GHC.Types.Unlifted") => Expr::Promoted(ast.names.intern("GHC.Types.UnliftedRep")),
            (CONSTRAINT, "LiftedRep" | "GHC.Types.LiftedRep") => Expr::Con(Symbol::CONSTRAINT),
            _ => continue,
        };
    }
    if let Some(key) = ast.names.get(CONSTRAINT) {
        ast.exprs
            .iter_mut()
            .filter(|(expr, _)| *expr == Expr::Con(key))
            .for_each(|(expr, _)| *expr = Expr::Unknown(key));
    }
}

/// The declaration of `GHC.Prim.Tuple2#`, or of another size.
fn unboxed_tuple(key: &str) -> Option<String> {
    let size: usize = key.strip_prefix("GHC.Prim.Tuple")?.strip_suffix('#')?.parse().ok()?;
    let params: String = (0..size).map(|i| format!(" (a{i} :: TYPE r{i})")).collect();
    let (parts, roles) =
        ((0..size).map(|i| format!("r{i}")).collect::<Vec<_>>().join(", "), " representational".repeat(size));
    Some(format!("data {key}{params} :: TYPE ('GHC.Types.TupleRep '[{parts}])\ntype role {key}{roles}\n"))
}

struct Loader<'a> {
    program: &'a mut Program,
    extras: &'a mut Extras,
    fixities: FxHashMap<Symbol, Fixity>,
}

impl Loader<'_> {
    fn paragraph(&mut self, text: &str, base: u32, range: Range<usize>) -> Result<(), Diagnostic> {
        let dialect = Dialect::HASKELL | Dialect::MAGIC_HASH | Dialect::UNBOXED_TUPLES | Dialect::LIBRARY;
        let (lexed, ast, mut found) =
            (Lexed::new(text, base, range, dialect), &mut self.program.ast, Declarations::default());
        for item in lexed.whole().block() {
            match item.word(0) {
                "class" => {
                    let (head, methods) = head_and_members(item);
                    let class = head.parser(ast).only_class_head()?;
                    for (names, ty) in methods.into_iter().filter_map(super::sites::signature) {
                        let ty = (ty.word(0) != "_").then(|| ty.parser(ast).only_type()).transpose()?;
                        self.extras.methods.push((class.name.key, (ast.names.intern(names[0]), ty)));
                    }
                    found.types.push(class);
                }
                "data" | "newtype" | "type" => found.append(item.parser(ast).only_declaration(Place::Top)?),
                _ => {
                    let (fixity, operators) = fixity(item);
                    self.fixities.extend(operators.filter_map(|key| Some((ast.names.intern(key), fixity?))));
                }
            }
        }
        for name in own_names(&mut found) {
            let shown = unqualified(&ast.names[name.key]).to_owned();
            name.shown = ast.names.intern(&shown);
        }
        self.program.declarations.append(found);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::haskell::elaborate::elaborate;
    use crate::source::Span;

    #[test]
    fn every_paragraph_checks() {
        Version::KNOWN.into_iter().for_each(check_every_paragraph);
    }

    fn check_every_paragraph(version: Version) {
        let mut program = Program::default();
        let library = Library::new(version, &Interfaces::default(), &mut program.sources);
        program.ast.names.intern("Any");
        for key in library.paragraphs.keys().filter(|key| !key.starts_with('\'')) {
            program.ast.named(Expr::Con, key, Span::NONE);
        }
        let mut extras = Extras { kind_rules: vec![(0, KIND_RULES)], ..Extras::default() };
        library.declare(&mut program, &mut extras, |_| false);
        let declared: FxHashSet<&str> =
            program.declarations.types.iter().map(|decl| &program.ast.names[decl.name.key]).collect();
        let unread = |key: &&String| !key.starts_with('\'') && *key != CONSTRAINT && !declared.contains(key.as_str());
        assert_eq!(library.paragraphs.keys().find(unread), None);
        let (elaborator, _) = elaborate(program, extras, |_| ()).unwrap();
        let warnings = elaborator.warnings.iter().map(|warning| elaborator.sources.warning(warning));
        let faults: Vec<String> = warnings.collect();
        assert!(faults.is_empty(), "GHC {version}: {}", faults.join("\n"));
        assert!(elaborator.types.tycons().len() > 500);
        COMMON.split_whitespace().for_each(|module| assert!(library.package_of(module).is_some(), "{module}"));
    }
}
