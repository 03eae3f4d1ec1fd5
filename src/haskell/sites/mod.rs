//! The places in a module that need `Coercible`: uses of `coerce` and `Coercion`, instances, and foreign declarations.

mod binding;
mod expression;
mod instance;
mod pattern;
pub(super) mod site;
mod tree;
mod walk;

use super::Found;
use super::declarations::{class_head, head_and_members};
use super::layout::Item;
use super::read::Reader;
use crate::syntax::lexer::Kind;
use crate::types::unqualified;
use rustc_hash::FxHashMap;
use site::{Callee, Demand, Site, Step};
use tree::Grammar;
use walk::Walker;

pub(super) const UNDECIDED: &str = "it is under a condition that cannot be decided";

/// The type after each name's `::`, and whether every variant of the file has it.
type Signatures<'a> = FxHashMap<&'a str, (Item<'a>, bool)>;

fn is_sought(word: &str) -> bool {
    matches!(unqualified(word), "coerce" | "Coercion")
}

/// Can this item, of a module, a class or an instance, have a term in it?
fn has_terms(item: Item) -> bool {
    const WITHOUT: [&str; 10] =
        ["data", "newtype", "type", "deriving", "default", "infix", "infixl", "infixr", "class", "instance"];
    !WITHOUT.contains(&item.word(0))
        && !is_foreign(item)
        && signature(item.slice(usize::from(item.word(0) == "pattern")..)).is_none()
}

/// In Haskell 98, `foreign` is a name like any other.
fn is_foreign(item: Item) -> bool {
    item.word(0) == "foreign" && matches!(item.word(1), "import" | "export")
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
    let at = item
        .find(&["::", "∷", "=", "|"])
        .filter(|&at| item.kind(at) == Kind::DoubleColon && item.find(&["="]).is_none())?;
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
fn may_define_coerce(grammar: &mut Grammar, item: Item) -> bool {
    let has_it = |item: Item| item.words().any(|word| word == "coerce");
    match item.word(0) {
        "class" | "data" | "newtype" | "foreign" => (1..item.len()).any(|i| {
            item.word(i) == "coerce"
                && matches!(item.word(i + 1), "::" | "∷" | ",")
                && !matches!(item.word(i - 1), "(" | "=")
        }),
        _ if !has_terms(item) || item.word(0) == "pattern" => false,
        _ => item.find(&["=", "|"]).is_some_and(|end| {
            has_it(item.slice(..end)) && grammar.name_of_clause(item).is_none_or(|name| name == "coerce")
        }),
    }
}

impl Reader<'_> {
    /// Each item comes with whether every variant of the file has it.
    pub fn sites(&mut self, items: &[(Item, bool)]) {
        let (mut grammar, globals) = (Grammar::new(), signatures(items.iter().copied()));
        self.module.defines_coerce = match globals.get("coerce") {
            Some((_, true)) => Some(true),
            _ => (!items.iter().any(|&(item, _)| may_define_coerce(&mut grammar, item))).then_some(false),
        };
        for &(item, is_certain) in items {
            self.instances(&mut grammar, item, is_certain);
            match item.word(0) {
                _ if !self.module.requested => {}
                _ if is_foreign(item) => self.foreign(item, is_certain),
                _ if !item.words().any(is_sought) => {}
                "class" | "instance" => self.methods(&mut grammar, item, is_certain, &globals),
                _ if !has_terms(item) => {}
                _ if !is_certain => self.leave_unchecked(item, UNDECIDED),
                _ => self.terms(&mut grammar, item, Vec::new(), &globals, &globals),
            }
        }
    }

    fn methods<'a>(&mut self, grammar: &mut Grammar, item: Item<'a>, is_certain: bool, globals: &Signatures<'a>) {
        let ((head, members), is_class) = (head_and_members(item), item.word(0) == "class");
        let head = if is_class { class_head(item) } else { head }.parser(self.ast).only_type();
        let (siblings, scopes) = (
            signatures(members.iter().map(|&member| (member, true))),
            self.module.extensions.get("ScopedTypeVariables"),
        );
        for member in members.into_iter().filter(|&member| has_terms(member) && member.words().any(is_sought)) {
            match head {
                _ if !is_certain => self.leave_unchecked(member, UNDECIDED),
                Ok(head) => {
                    self.terms(grammar, member, vec![Step::Instance { head, is_class, scopes }], &siblings, globals)
                }
                Err(_) => self.leave_unchecked(member, "the head of its instance cannot be read"),
            }
        }
    }

    fn terms<'a>(
        &mut self,
        grammar: &mut Grammar,
        item: Item<'a>,
        path: Vec<Step>,
        siblings: &Signatures<'a>,
        globals: &Signatures<'a>,
    ) {
        let Some(parsed) = grammar.parse(item, "") else {
            return self.leave_unchecked(item, "its declaration does not parse");
        };
        let mut walker = Walker::new(self, &parsed, item, globals, path);
        walker.binding(parsed.declaration(), siblings);
        walker.finish(match parsed.declaration().kind() {
            "pattern_synonym" => "it is in a pattern synonym",
            "top_splice" => "it is in a quote or a splice",
            _ => "it is inside a sort of term that the reader does not follow",
        });
    }

    fn foreign(&mut self, item: Item, is_certain: bool) {
        let Some(at) = item.find(&["::", "∷"]) else { return };
        let end = at - usize::from(item.word(at - 1) == ")");
        let name = item.slice(end - 1..end);
        let callee =
            item.slice(..at).words().find_map(|word| match word.strip_prefix('"')?.trim_end_matches('"').trim() {
                "dynamic" => Some(Callee::Argument),
                "wrapper" => Some(Callee::Result),
                _ => None,
            });
        self.module.sites.push(match item.slice(at + 1..).parser(self.ast).only_type() {
            _ if !is_certain => Found::Unchecked(name.span(), UNDECIDED),
            Ok(ty) => Found::Site(Site {
                name: name.text().to_owned(),
                span: name.span(),
                demand: Demand::Foreign(ty, callee.unwrap_or(Callee::Named)),
            }),
            Err(_) => Found::Unchecked(name.span(), "it cannot be read"),
        });
    }

    /// Counts each `coerce` and `Coercion` in the item as not checked.
    pub fn leave_unchecked(&mut self, item: Item, why: &'static str) {
        let uses = (0..item.len()).filter(|&at| is_sought(item.word(at))).map(|at| item.slice(at..at + 1));
        self.module.sites.extend(uses.map(|token| Found::Use(token.text().to_owned(), token.span(), Err(why))));
    }
}
