//! What is known of GHC's own packages without their source. `tools/Interfaces.hs` writes two files:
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
use super::interface::Namespace;
use super::layout::Lexed;
use super::scope::{Entity, Exports, is_syntax};
use crate::syntax::ast::{Declarations, Expr, KindRules};
use crate::syntax::fixity::Fixity;
use crate::syntax::lexer::Dialect;
use crate::syntax::{Place, Program};
use crate::types::unqualified;
use crate::types::{Names, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::sync::LazyLock;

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

struct Table {
    /// Each module's package and lines.
    modules: indexmap::IndexMap<&'static str, (&'static str, Vec<&'static str>)>,
    /// The paragraph for each key. A constructor's has a tick.
    paragraphs: FxHashMap<&'static str, Range<usize>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table { modules: indexmap::IndexMap::new(), paragraphs: FxHashMap::default() };
    for line in EXPORTS.lines() {
        match (line.strip_prefix("  "), table.modules.last_mut()) {
            (Some(line), Some((_, (_, lines)))) => lines.push(line),
            _ => table.modules.extend(line.split_once(' ').map(|(name, package)| (name, (package, Vec::new())))),
        }
    }
    let starts: Vec<usize> = DECLARATIONS
        .match_indices("-- ")
        .map(|(at, _)| at)
        .filter(|&at| at == 0 || DECLARATIONS[..at].ends_with('\n'))
        .collect();
    for (&start, &end) in starts.iter().zip(starts.iter().skip(1).chain([&DECLARATIONS.len()])) {
        let keys = DECLARATIONS[start..end].lines().take(1).flat_map(|heading| heading.split_whitespace().skip(1));
        table.paragraphs.extend(keys.map(|key| (key, start..end)));
    }
    table
});

pub(super) fn modules() -> impl Iterator<Item = &'static str> {
    TABLE.modules.keys().copied()
}

pub(super) fn package_of(module: &str) -> Option<&'static str> {
    TABLE.modules.get(module).map(|&(package, _)| package)
}

/// Would the keys of a module of this name clash with the library's?
pub(super) fn has_keys_in(module: &str) -> bool {
    let is_inside = |key: &&str| key.strip_prefix(module).is_some_and(|rest| rest.starts_with('.'));
    TABLE.modules.contains_key(module) || TABLE.paragraphs.keys().any(is_inside)
}

pub(super) fn exports(module: &str, names: &mut Names) -> Exports {
    let mut exports = Exports::default();
    let lines = TABLE.modules.get(module).into_iter().flat_map(|(_, lines)| lines);
    for (home, groups) in lines.filter_map(|line| line.split_once(' ')) {
        for group in groups.split(" , ") {
            let mut parent = None;
            for word in group.split(' ') {
                let (name, namespace) = match word.strip_prefix('\'') {
                    Some(name) => (name, Namespace::Constructor),
                    None => (word, if word == "coerce" { Namespace::Value } else { Namespace::Type }),
                };
                let key = names.intern(&if home == "_" { name.to_owned() } else { format!("{home}.{name}") });
                exports.entities.insert(Entity { name: names.intern(name), namespace, is_unknown: false, key, parent });
                parent = parent.or(Some(key));
            }
        }
    }
    exports
}

/// Declares each type of the library that an expression mentions, and gives the fixities. A key of
/// the library's that has no paragraph becomes an unknown name.
pub(super) fn declare(program: &mut Program, is_users: impl Fn(Symbol) -> bool) -> FxHashMap<Symbol, Fixity> {
    let mut loader = Loader { fixities: FxHashMap::default(), program };
    let base = loader.program.sources.add("<library>", DECLARATIONS);
    loader.program.kind_rules.push((base, KindRules { unlifted_newtypes: true, ..KindRules::default() }));
    let (mut next, mut seen) = (loader.program.prelude_exprs, FxHashSet::default());
    while let Some(&(expr, _)) = loader.program.ast.exprs.get(next) {
        next += 1;
        let (Expr::Con(key) | Expr::Promoted(key)) = expr else { continue };
        let (name, is_promoted) = (loader.program.ast.names[key].to_owned(), matches!(expr, Expr::Promoted(_)));
        match TABLE.paragraphs.get(format!("{}{name}", if is_promoted { "'" } else { "" }).as_str()) {
            Some(range) if seen.insert((Some(range.start), None)) => {
                loader.paragraph(DECLARATIONS, base, range.clone())
            }
            Some(_) => {}
            None if is_syntax(&name) || is_users(key) || name == unqualified(&name) => {}
            None => match unboxed_tuple(&name) {
                Some(text) if seen.insert((None, Some(key))) => {
                    let base = loader.program.sources.add("<library>", &text);
                    loader.paragraph(&text, base, 0..text.len());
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
    fixities: FxHashMap<Symbol, Fixity>,
}

impl Loader<'_> {
    fn paragraph(&mut self, text: &str, base: u32, range: Range<usize>) {
        let dialect = Dialect::HASKELL | Dialect::MAGIC_HASH | Dialect::UNBOXED_TUPLES | Dialect::LIBRARY;
        let (lexed, ast, mut found) =
            (Lexed::new(text, base, range, dialect), &mut self.program.ast, Declarations::default());
        for item in lexed.whole().block() {
            match item.word(0) {
                "class" => {
                    let (head, methods) = head_and_members(item);
                    let class = head.parser(ast).only_class_head().expect("the library parses");
                    for (names, ty) in methods.into_iter().filter_map(super::sites::signature) {
                        let ty = (ty.word(0) != "_").then(|| ty.parser(ast).only_type().expect("the library parses"));
                        found.methods.push((class.name.key, ast.names.intern(names[0]), ty));
                    }
                    found.types.push(class);
                }
                "data" | "newtype" | "type" => {
                    found.append(item.parser(ast).only_declaration(Place::Top).expect("the library parses"))
                }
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
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;
    use crate::syntax::{Elaborator, Strictness};

    #[test]
    fn every_paragraph_checks() {
        let mut program = Program::default();
        program.ast.names.intern("Any");
        for key in TABLE.paragraphs.keys().filter(|key| !key.starts_with('\'')) {
            program.ast.named(Expr::Con, key, Span::NONE);
        }
        declare(&mut program, |_| false);
        let elaborator = Elaborator::new(program, Strictness::Lenient).unwrap();
        let warnings = elaborator.warnings.iter().map(|warning| elaborator.sources.warning(warning));
        let faults: Vec<String> = warnings.collect();
        assert!(faults.is_empty(), "{}", faults.join("\n"));
        assert!(elaborator.types.tycons().len() > 500);
        COMMON.split_whitespace().for_each(|module| assert!(package_of(module).is_some(), "{module}"));
    }
}
