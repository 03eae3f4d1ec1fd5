//! A type or class that every outcome of CPP declares, but not in the same words.

use super::declarations::{class_head, head_and_members};
use super::layout::Item;
use super::read::Reader;
use crate::source::Diagnostic;
use crate::syntax::Place;
use crate::syntax::ast::{Body, Decl, Declarations};
use crate::syntax::lexer::Kind;

/// What the alternatives of one declaration share: the whole head of a class, or a type's name.
pub(super) fn subject(item: Item) -> Option<String> {
    match (item.word(0), item.word(1)) {
        (_, "instance" | "family") => None,
        ("class", _) => Some(class_head(item).fingerprint()),
        ("data" | "newtype", _) => {
            let head = item.slice(1..item.find(&["=", "where", "::", "∷", "deriving"]).unwrap_or(item.len()));
            let head = head.slice(head.find(&["=>", "⇒"]).map_or(0, |at| at + 1)..);
            let infix = (0..head.len()).find(|&at| head.kind(0) != Kind::Con && head.kind(at) == Kind::Operator);
            infix.map(|at| head.word(at)).or(head.type_names().next()).map(str::to_owned)
        }
        _ => None,
    }
}

fn without_deriving(item: Item<'_>) -> Item<'_> {
    item.slice(..item.find(&["deriving"]).unwrap_or(item.len()))
}

impl Reader<'_> {
    /// Each outcome has exactly one of the items, and they have one [`subject`].
    pub(super) fn alternatives(&mut self, items: &[Item]) -> Result<(), Diagnostic> {
        let first = items[0];
        if first.word(0) == "class" {
            let members: Vec<Vec<Item>> = items.iter().map(|&item| head_and_members(item).1).collect();
            let is_everywhere =
                |member: Item| members.iter().all(|own| own.iter().any(|other| other.words().eq(member.words())));
            let (mut certain, mut uncertain) = (members[0].clone(), members.concat());
            certain.retain(|&member| is_everywhere(member));
            uncertain.retain(|&member| !is_everywhere(member));
            items.iter().for_each(|&item| self.doubt(item));
            return self.class(class_head(first), certain, &uncertain).map(|class| self.add(class, None));
        }
        if items.iter().all(|&item| without_deriving(item).fingerprint() == without_deriving(first).fingerprint()) {
            return self.declaration(first);
        }
        let mut alternatives = Vec::new();
        for &item in items {
            self.doubt(item);
            let mut read = item.parser(self.ast).only_declaration(Place::Top)?;
            self.give_keys(&mut read);
            alternatives.append(&mut read.types);
        }
        let name = alternatives[0].name;
        if alternatives.iter().any(|other| other.name.key != name.key) {
            return Err(Diagnostic::new(name.span, "this differs between the outcomes of CPP"));
        }
        let mut decl = Decl::new(name, Vec::new(), Body::Data(Vec::new()));
        alternatives.iter().for_each(|alternative| alternative.push_expressions(&mut decl.depends_on));
        self.module.extras.alternatives.insert(name.key, alternatives);
        self.add(Declarations { types: vec![decl], ..Declarations::default() }, None);
        Ok(())
    }
}
