//! Import and export lists.

use super::types::{Read, Text, children};
use tree_sitter::Node;

#[derive(Clone, Debug)]
pub(super) enum Entry {
    /// `T`, `T (A, B)` or `T (..)`.
    Type {
        name: String,
        members: Vec<String>,
        all: bool,
    },
    /// `pattern C`.
    Constructor(String),
    Module(String),
}

impl Entry {
    /// Leaves at most a type, without its constructors.
    pub fn drop_members(&mut self) {
        let name = if let Entry::Type { name, .. } = self { std::mem::take(name) } else { String::new() };
        *self = Entry::Type { name, members: Vec::new(), all: false };
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Import {
    pub module: String,
    /// What qualifies its names: the module's name, or the one after `as`.
    pub alias: String,
    pub qualified: bool,
    pub hiding: bool,
    pub list: Option<Vec<Entry>>,
    /// It is under a condition that could not be decided, so it brings no constructor.
    pub doubtful: bool,
}

impl Import {
    pub fn whole(module: &str, qualified: bool) -> Self {
        Import { module: module.to_owned(), alias: module.to_owned(), qualified, ..Import::default() }
    }
}

pub(super) fn import(text: Text, node: Node) -> Read<Import> {
    let has = |keyword| node.children(&mut node.walk()).any(|token| token.kind() == keyword);
    let module = text.of(text.field(node, "module")?);
    Ok(Import {
        alias: node.child_by_field_name("alias").map_or(module, |alias| text.of(alias)).to_owned(),
        hiding: has("hiding"),
        list: node.child_by_field_name("names").map(|list| entries(text, list)),
        ..Import::whole(module, has("qualified"))
    })
}

/// Values are left out.
pub(super) fn entries(text: Text, list: Node) -> Vec<Entry> {
    let entry = |node: Node| {
        if node.kind() == "module_export" {
            return Some(Entry::Module(text.of(node.child_by_field_name("module")?).to_owned()));
        }
        let namespace = node.child_by_field_name("namespace").map(|namespace| text.of(namespace));
        let name =
            text.name(node.child_by_field_name("type").or_else(|| node.child_by_field_name("operator"))?).to_owned();
        let is_value = namespace.is_none()
            && node.child_by_field_name("type").is_none()
            && !crate::syntax::unqualified(&name).starts_with(':');
        let members = node.child_by_field_name("children").map(children).unwrap_or_default();
        let members: Vec<String> =
            members.into_iter().map(|member| text.name(member).trim_start_matches("type ").trim().to_owned()).collect();
        match namespace {
            _ if is_value => None,
            Some("pattern") => Some(Entry::Constructor(name)),
            _ => Some(Entry::Type { name, all: members.iter().any(|member| member == ".."), members }),
        }
    };
    children(list).into_iter().filter_map(entry).collect()
}
