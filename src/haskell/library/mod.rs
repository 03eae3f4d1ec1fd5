//! What is known of packages without their source: GHC's own, and any installed ones that the user
//! names. `ghc/bridge/Interfaces.hs` writes two files:
//!
//! - `exports.txt` has a line `Module package` for each module. Each indented line after it has a
//!   defining module, or `_` for what is built in, and what it exports from there: groups between
//!   ` , `, each a name and its members. A constructor's name has a tick.
//! - `declarations.txt` has a paragraph for each type, headed by its key and its constructors'. The
//!   paragraph is Haskell in which every name is a key.
//!
//! `primitives.txt` adds paragraphs for types that have only syntax, and for the families on literals. A paragraph is read only if
//! something mentions its type.

use super::declarations::{fixity, head_and_members, own_names};
use super::elaborate::Extras;
use super::interface::Namespace;
use super::layout::Lexed;
use super::scope::{Entity, Exports, is_syntax};
use crate::source::Diagnostic;
use crate::syntax::ast::{Declarations, Expr, KindRules};
use crate::syntax::fixity::Fixity;
use crate::syntax::lexer::Dialect;
use crate::syntax::{Place, Program};
use crate::types::unqualified;
use crate::types::{Names, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

const EXPORTS: &str = include_str!("exports.txt");
const DECLARATIONS: &str = concat!(include_str!("declarations.txt"), include_str!("primitives.txt"));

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

/// The two files, for some installed packages.
#[derive(Default)]
pub(crate) struct Interfaces {
    exports: String,
    declarations: String,
}

/// Each name that a module exports, with its home.
fn homes(exports: &str) -> FxHashMap<(&str, &str), &str> {
    let (mut module, mut found) = ("", FxHashMap::default());
    for line in exports.lines() {
        let mut words = line.split_whitespace().filter(|&word| word != ",");
        match (line.starts_with(' '), words.next()) {
            (true, Some(home)) => found.extend(words.map(|word| ((module, word), home))),
            (_, first) => module = first.unwrap_or_default(),
        }
    }
    found
}

impl Interfaces {
    /// A later GHC defines `Maybe` in `GHC.Internal.Maybe`. It is the built-in type all the same, since one module exports
    /// both under one name. `others` has that compiler's exports of the built-in packages.
    pub fn new(exports: &str, declarations: &str, others: &str) -> Self {
        let (built_in, all) = (homes(EXPORTS), [exports, others].concat());
        let mut pairs = Vec::from_iter(
            homes(&all).into_iter().filter_map(|(name, new)| Some(((new, name.1), *built_in.get(&name)?))),
        );
        pairs.sort_unstable();
        let moved = FxHashMap::from_iter(pairs);
        let regroup = |line: &str| match line.strip_prefix("  ").and_then(|line| line.split_once(' ')) {
            Some((home, groups)) => String::from_iter(groups.split(" , ").map(|group| {
                let first = group.split(' ').next().unwrap_or_default();
                format!("  {} {group}\n", moved.get(&(home, first)).unwrap_or(&home))
            })),
            None => format!("{line}\n"),
        };
        let key = |home: &str, word: &str| {
            let (tick, name) = word.split_at(usize::from(word.starts_with('\'')));
            if home == "_" { word.to_owned() } else { format!("{tick}{home}.{name}") }
        };
        let keys = FxHashMap::from_iter(moved.iter().map(|(&(new, word), old)| (key(new, word), key(old, word))));
        let ends_key = |c: char| c.is_whitespace() || "(){},`".contains(c);
        let rekey = |piece: &str| {
            // An operator has its tick before its bracket, and so none here.
            let word = piece.trim_end_matches(ends_key);
            let known = keys.get(word).map(String::as_str).or_else(|| Some(&keys.get(&format!("'{word}"))?[1..]));
            [known.unwrap_or(word), &piece[word.len()..]].concat()
        };
        let declarations = declarations.split_inclusive(ends_key).map(rekey).collect();
        Interfaces { exports: exports.lines().map(regroup).collect(), declarations }
    }
}

/// Where GHC's own packages and the installed ones both have an entry, the first counts.
#[derive(Default)]
pub(super) struct Library {
    /// Each module's package and lines.
    modules: indexmap::IndexMap<String, (String, Vec<String>)>,
    declarations: String,
    /// The paragraph for each key. A constructor's has a tick.
    paragraphs: FxHashMap<String, Range<usize>>,
}

impl Library {
    pub fn with(installed: &Interfaces) -> Self {
        let (mut modules, mut lines) =
            (indexmap::IndexMap::new(), EXPORTS.lines().chain(installed.exports.lines()).peekable());
        while let Some((name, package)) = lines.next().and_then(|heading| heading.split_once(' ')) {
            let own = std::iter::from_fn(|| Some(lines.next_if(|line| line.starts_with(' '))?.trim_start().to_owned()))
                .collect();
            modules.entry(name.to_owned()).or_insert((package.to_owned(), own));
        }
        let (declarations, mut paragraphs) = ([DECLARATIONS, &installed.declarations].join("\n"), FxHashMap::default());
        let starts: Vec<usize> =
            [0].into_iter().chain(declarations.match_indices("\n-- ").map(|(at, _)| at + 1)).collect();
        for (&start, &end) in starts.iter().zip(starts.iter().skip(1).chain([&declarations.len()])) {
            let heading = declarations[start..end].lines().next().unwrap_or_default();
            let keys: Vec<&str> = heading.split_whitespace().skip(1).collect();
            if keys.first().is_some_and(|&key| !paragraphs.contains_key(key)) {
                paragraphs.extend(keys.into_iter().map(|key| (key.to_owned(), start..end)));
            }
        }
        Library { modules, declarations, paragraphs }
    }

    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.modules.keys().map(String::as_str)
    }

    pub fn package_of(&self, module: &str) -> Option<&str> {
        self.modules.get(module).map(|(package, _)| package.as_str())
    }

    /// Would the keys of a module of this name clash with the library's?
    pub fn has_keys_in(&self, module: &str) -> bool {
        let is_inside = |key: &String| key.strip_prefix(module).is_some_and(|rest| rest.starts_with('.'));
        self.modules.contains_key(module) || self.paragraphs.keys().any(is_inside)
    }

    pub fn exports(&self, module: &str, names: &mut Names) -> Exports {
        let mut exports = Exports::default();
        let lines = self.modules.get(module).into_iter().flat_map(|(_, lines)| lines);
        for (home, groups) in lines.filter_map(|line| line.split_once(' ')) {
            for group in groups.split(" , ") {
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
        let mut loader = Loader { fixities: FxHashMap::default(), program, extras };
        let base = loader.program.sources.add("<library>", &self.declarations);
        loader.extras.kind_rules.push((base, KindRules { unlifted_newtypes: true, ..KindRules::default() }));
        let (mut next, mut read, mut tuples) =
            (loader.program.prelude_exprs, FxHashMap::default(), FxHashSet::default());
        while let Some(&(expr, _)) = loader.program.ast.exprs.get(next) {
            next += 1;
            let (Expr::Con(key) | Expr::Promoted(key)) = expr else { continue };
            let (name, is_promoted) = (loader.program.ast.names[key].to_owned(), matches!(expr, Expr::Promoted(_)));
            match self.paragraphs.get(format!("{}{name}", if is_promoted { "'" } else { "" }).as_str()) {
                Some(range)
                    if *read
                        .entry(range.start)
                        .or_insert_with(|| loader.paragraph(&self.declarations, base, range.clone()).is_ok()) => {}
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
        let (mut program, library) = (Program::default(), Library::with(&Interfaces::default()));
        program.ast.names.intern("Any");
        for key in library.paragraphs.keys().filter(|key| !key.starts_with('\'')) {
            program.ast.named(Expr::Con, key, Span::NONE);
        }
        let mut extras = Extras::default();
        library.declare(&mut program, &mut extras, |_| false);
        let declared: FxHashSet<&str> =
            program.declarations.types.iter().map(|decl| &program.ast.names[decl.name.key]).collect();
        let unread = |key: &&String| !key.starts_with('\'') && !declared.contains(key.as_str());
        assert_eq!(library.paragraphs.keys().find(unread), None);
        let (elaborator, _) = elaborate(program, extras, |_| ()).unwrap();
        let warnings = elaborator.warnings.iter().map(|warning| elaborator.sources.warning(warning));
        let faults: Vec<String> = warnings.collect();
        assert!(faults.is_empty(), "{}", faults.join("\n"));
        assert!(elaborator.types.tycons().len() > 500);
        COMMON.split_whitespace().for_each(|module| assert!(library.package_of(module).is_some(), "{module}"));
    }
}
