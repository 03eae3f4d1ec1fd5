//! The places in a module that need `Coercible`: uses of `coerce`, and derived instances.

mod clause;
mod deriving;
mod expression;
pub(super) mod site;

use super::Found;
use super::layout::Item;
use super::read::Reader;
use crate::syntax::lexer::Kind;
use crate::types::unqualified;
use rustc_hash::FxHashMap;
use site::Enclosing;

pub(super) const UNDECIDED: &str = "it is under a condition that cannot be decided";

/// The type after each name's `::`, and whether every variant of the file has it.
type Signatures<'a> = FxHashMap<&'a str, (Item<'a>, bool)>;

/// Walks one top-level item.
struct Walker<'a, 'r, 's> {
    reader: &'r mut Reader<'s>,
    globals: &'r Signatures<'a>,
    /// The top-level binding or method that the walk is in.
    whole: Item<'a>,
    enclosing: Vec<Enclosing>,
    is_under_patterns: bool,
}

fn is_coerce(word: &str) -> bool {
    unqualified(word) == "coerce"
}

fn may_have_site(item: Item) -> bool {
    item.words().any(|word| is_coerce(word) || unqualified(word) == "Coercion")
}

/// The name that an item starts with, and the rest.
pub(super) fn binder(item: Item<'_>) -> Option<(&str, Item<'_>)> {
    match (item.kind(0), item.word(2)) {
        (Kind::Var, _) => Some((item.word(0), item.slice(1..))),
        (Kind::Punctuation(b'('), ")") if !matches!(item.kind(1), Kind::Var | Kind::Con | Kind::Literal) => {
            Some((item.word(1), item.slice(3..)))
        }
        _ => None,
    }
}

/// The names and the type of `f, g :: T`.
pub(super) fn signature(item: Item<'_>) -> Option<(Vec<&str>, Item<'_>)> {
    let at = item.find(&["::", "∷", "=", "|"]).filter(|&at| item.kind(at) == Kind::DoubleColon)?;
    let name = |name| binder(name).filter(|(_, rest)| rest.is_empty()).map(|(name, _)| name);
    Some((item.slice(..at).commas().into_iter().map(name).collect::<Option<_>>()?, item.slice(at + 1..)))
}

/// A class's default signature replaces the ordinary one, for the default method.
fn signatures<'a>(items: impl Iterator<Item = (Item<'a>, bool)>) -> Signatures<'a> {
    let mut found = Signatures::default();
    for (item, is_certain) in items {
        let is_default = item.word(0) == "default";
        let Some((names, ty)) = signature(item.slice(usize::from(is_default)..)) else { continue };
        found.extend(
            names
                .into_iter()
                .filter(|name| is_default || !found.contains_key(name))
                .map(|name| (name, (ty, is_certain)))
                .collect::<Vec<_>>(),
        );
    }
    found
}

/// Could this bind the name `coerce`: as a function, a method, a field, or in a pattern?
fn may_define_coerce(item: Item) -> bool {
    match item.word(0) {
        "instance" | "deriving" | "type" => false,
        "class" | "data" | "newtype" | "foreign" => (0..item.len()).any(|i| {
            item.word(i) == "coerce"
                && matches!(item.word(i + 1), "::" | "∷" | ",")
                && !matches!(item.word(i - 1), "(" | "=")
        }),
        _ => {
            let left = item.slice(..item.find(&["=", "|"]).unwrap_or(item.len()));
            let is_clause =
                left.kind(0) == Kind::Var && left.word(0) != "coerce" && left.find(&["`", ",", "@", ":"]).is_none();
            !is_clause && left.words().any(|word| word == "coerce")
        }
    }
}

impl Reader<'_> {
    /// Each item comes with whether every variant of the file has it.
    pub fn sites<'a>(&mut self, items: &[(Item<'a>, bool)]) {
        self.module.defines_coerce =
            items.iter().any(|&(item, _)| item.words().any(is_coerce) && may_define_coerce(item));
        if !self.module.requested {
            return;
        }
        let globals = signatures(items.iter().copied());
        for &(item, is_certain) in items {
            self.deriving_sites(item, is_certain);
            match item.word(0) {
                _ if !may_have_site(item) || item.words().any(is_coerce) && may_define_coerce(item) => {}
                _ if !is_certain => self.leave_unchecked(item, UNDECIDED),
                _ => Walker {
                    reader: self,
                    globals: &globals,
                    whole: item,
                    enclosing: Vec::new(),
                    is_under_patterns: false,
                }
                .top(item),
            }
        }
    }

    /// Counts each `coerce` in the item as not checked.
    pub fn leave_unchecked(&mut self, item: Item, why: &'static str) {
        let uses = (0..item.len()).filter(|&at| is_coerce(item.word(at)));
        self.module.sites.extend(uses.map(|at| Found::Unchecked(item.slice(at..at + 1).span(), why)));
    }
}
