//! A module's header and imports.

use super::layout::Item;
use crate::syntax::lexer::Kind;
use crate::types::unqualified;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Namespace {
    Type,
    Constructor,
    /// Of values, only `coerce` is followed.
    Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// `x`, `pattern C`, `T`, `T (A, B)` or, with `all`, `T (..)`.
    Name {
        namespace: Namespace,
        name: String,
        members: Vec<String>,
        all: bool,
    },
    Module(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Import {
    pub module: String,
    pub package: Option<String>,
    /// `{-# SOURCE #-}`: it means the module's boot file.
    pub is_source: bool,
    /// What qualifies its names: the module's name, or the one after `as`.
    pub alias: String,
    pub qualified: bool,
    pub hiding: bool,
    pub list: Option<Vec<Entry>>,
}

impl Import {
    pub fn whole(module: &str) -> Self {
        Import { module: module.to_owned(), alias: module.to_owned(), ..Import::default() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Preamble {
    /// `None` exports all that the module declares.
    pub exports: Option<Vec<Entry>>,
    pub imports: Vec<Import>,
    /// An import or the export list could not be read, so it may bring or give any name.
    pub is_partial: bool,
}

/// `None` if it cannot be read.
pub(super) fn import(item: Item) -> Option<Import> {
    let name = (1..item.len()).find(|&index| item.kind(index) == Kind::Con)?;
    let (before, mut rest) = (item.slice(..name + 1), item.slice(name + 1..));
    let mut eat = |word| (rest.word(0) == word).then(|| rest = rest.slice(1..)).is_some();
    let (after_name, has_alias) = (eat("qualified"), eat("as"));
    let alias = if has_alias { rest.word(0) } else { item.word(name) };
    let rest = rest.slice(usize::from(has_alias)..);
    let hiding = rest.word(0) == "hiding";
    let list = rest.slice(usize::from(hiding)..);
    let mut pragmas = before.text().split("{-#").skip(1).map(|pragma| pragma.trim_start().to_uppercase());
    Some(Import {
        module: item.word(name).to_owned(),
        package: before.words().find(|word| word.starts_with('"')).map(|word| word.trim_matches('"').to_owned()),
        is_source: pragmas.any(|pragma| pragma.starts_with("SOURCE")),
        alias: alias.to_owned(),
        qualified: after_name || before.words().any(|word| word == "qualified"),
        hiding,
        list: if list.is_empty() { None } else { Some(entries(list)?) },
    })
}

/// An import or export list, with its parentheses.
pub(super) fn entries(list: Item) -> Option<Vec<Entry>> {
    let mut entries = list.inside("(")?.commas().into_iter().map(entry).collect::<Option<Vec<_>>>()?;
    entries.retain(|entry| !matches!(entry, Entry::Name { namespace: Namespace::Value, name, .. } if !super::values::is_followed(unqualified(name))));
    Some(entries)
}

/// The name that an item starts with, and the rest.
fn name(item: Item<'_>) -> (&str, Item<'_>) {
    match item.word(0) {
        "(" => (item.word(1), item.slice(3..)),
        // Under `UnboxedTuples`, `(#.)` starts with the token `(#`.
        "(#" => ("#", item.slice(item.words().position(|word| word.ends_with(')')).map_or(0, |at| at + 1)..)),
        word => (word, item.slice(1..)),
    }
}

fn entry(item: Item) -> Option<Entry> {
    let keyword = Some(item.word(0)).filter(|word| item.len() > 1 && matches!(*word, "module" | "type" | "pattern"));
    let (name_, rest) = name(item.slice(usize::from(keyword.is_some())..));
    let namespace = match keyword {
        Some("module") => return Some(Entry::Module(name_.to_owned())),
        Some("pattern") => Namespace::Constructor,
        None if rest.is_empty() && !unqualified(name_).starts_with(|c: char| c.is_uppercase() || c == ':') => {
            Namespace::Value
        }
        _ => Namespace::Type,
    };
    let members = if rest.is_empty() { Vec::new() } else { rest.inside("(")?.commas() };
    let member = |item: Item| unqualified(name(item.slice(usize::from(item.word(0) == "type")..)).0).to_owned();
    let members: Vec<String> = members.into_iter().map(member).collect();
    Some(Entry::Name { namespace, name: name_.to_owned(), all: members.iter().any(|member| member == ".."), members })
}
