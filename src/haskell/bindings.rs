//! A module's top-level bindings of the form `f :: T; f = coerce`.

use super::layout::Item;
use super::read::Reader;
use super::{Site, Use};
use crate::source::Diagnostic;
use crate::syntax::CoerceBinding;
use crate::syntax::lexer::Kind;
use crate::types::unqualified;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Bindings<'a> {
    /// The type after each name's `::`, and whether every variant of the file has it.
    signatures: FxHashMap<&'a str, (Item<'a>, bool)>,
    /// The items that mention `coerce`, likewise.
    uses: Vec<(Item<'a>, bool)>,
}

fn is_coerce(word: &str) -> bool {
    unqualified(word) == "coerce"
}

/// The name that an item starts with, and the rest.
fn binder(item: Item<'_>) -> Option<(&str, Item<'_>)> {
    match (item.kind(0), item.kind(1)) {
        (Kind::Var, _) => Some((item.word(0), item.slice(1..))),
        (Kind::Punctuation(b'('), Kind::Operator | Kind::Punctuation(b'.') | Kind::Star) => {
            Some((item.word(1), item.slice(3..)))
        }
        _ => None,
    }
}

/// Could this bind the name `coerce`: as a function, a method, a field, or in a pattern?
fn may_define_coerce(item: Item) -> bool {
    match item.word(0) {
        "instance" | "deriving" | "type" => false,
        "class" | "data" | "newtype" | "foreign" => {
            (0..item.len()).any(|i| item.word(i) == "coerce" && matches!(item.word(i + 1), "::" | "∷" | ","))
        }
        _ => {
            let left = item.slice(..item.find(&["=", "|"]).unwrap_or(item.len()));
            let is_clause =
                left.kind(0) == Kind::Var && left.word(0) != "coerce" && left.find(&["`", ",", "@", ":"]).is_none();
            !is_clause && left.words().any(|word| word == "coerce")
        }
    }
}

impl<'a> Bindings<'a> {
    pub fn note(&mut self, item: Item<'a>, is_certain: bool) {
        if item.words().any(is_coerce) {
            self.uses.push((item, is_certain));
        }
        let colons = item.find(&["::", "∷", "=", "|"]).filter(|&at| item.kind(at) == Kind::DoubleColon);
        for (at, name) in
            colons.into_iter().flat_map(|at| item.slice(..at).commas().into_iter().map(move |name| (at, name)))
        {
            if let Some((name, _)) = binder(name).filter(|(_, rest)| rest.is_empty()) {
                self.signatures.insert(name, (item.slice(at + 1..), is_certain));
            }
        }
    }

    pub fn finish(self, reader: &mut Reader) {
        reader.module.defines_coerce = self.uses.iter().any(|&(item, _)| may_define_coerce(item));
        let is_requested = reader.module.requested;
        for &(item, is_certain) in self.uses.iter().filter(|&&(item, _)| is_requested && !may_define_coerce(item)) {
            let site = self.site(item, is_certain, reader);
            reader.module.uses.push(site);
        }
    }

    fn site(&self, item: Item, is_certain: bool, reader: &mut Reader) -> Use {
        let unchecked =
            |why: &str| Use::Unchecked(Diagnostic::new(item.span(), "this use of `coerce` is not checked").help(why));
        let form = binder(item).and_then(|(name, rest)| match *rest.words().collect::<Vec<_>>() {
            ["=", coerce] => Some((name, coerce, false)),
            [x, "=", coerce, y] if x == y && x != coerce && rest.kind(0) == Kind::Var => Some((name, coerce, true)),
            _ => None,
        });
        let Some((name, coerce, is_applied)) = form.filter(|&(_, coerce, _)| is_coerce(coerce)) else {
            return unchecked("only a top-level `f :: T; f = coerce` is");
        };
        let ty = match self.signatures.get(name) {
            _ if !is_certain => return unchecked("it is under a condition that cannot be decided"),
            None => return unchecked(&format!("`{name}` has no type signature")),
            Some(&(ty, false)) => {
                Err(Diagnostic::new(ty.span(), "this signature depends on a condition that cannot be decided"))
            }
            Some(&(ty, _)) if !ty.is_balanced() => {
                return Use::Invalid(
                    Diagnostic::new(ty.span(), "cannot read this signature").label("a bracket is not closed"),
                );
            }
            Some(&(ty, _)) if ty.words().any(|word| word == "_") => {
                Err(Diagnostic::new(ty.span(), "a `_` here is not inferred"))
            }
            Some(&(ty, _)) => ty.parser(reader.ast).only_type(),
        };
        let (name, impredicative) =
            (reader.ast.names.intern(name), reader.module.extensions.get("ImpredicativeTypes") == Some(true));
        let binding = CoerceBinding { name, ty, is_applied, impredicative, span: item.span() };
        Use::Site(Site { coerce: coerce.to_owned(), binding })
    }
}
