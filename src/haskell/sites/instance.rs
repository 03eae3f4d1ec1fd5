//! Instances, written or derived. Their methods may be coerced, and they may declare associated types without saying so.

use super::site::{Demand, Head, Instance, Methods, Site};
use super::tree::Grammar;
use super::{UNDECIDED, has_terms};
use crate::haskell::Found;
use crate::haskell::declarations::head_and_members;
use crate::haskell::layout::Item;
use crate::haskell::read::Reader;
use crate::types::unqualified;

impl Reader<'_> {
    pub(super) fn instances(&mut self, grammar: &mut Grammar, item: Item, is_certain: bool) {
        match item.word(0) {
            "deriving" => {
                let Some(at) = item.find(&["instance"]) else { return };
                let methods = self.strategy(item.slice(1..at), true);
                self.headed("deriving", item.slice(at + 1..), methods, is_certain);
            }
            "data" | "newtype" => self.clauses(item, item.word(1) != "instance", is_certain),
            "instance" => {
                let ((head, members), mut defined) = (head_and_members(item), Vec::new());
                for member in members {
                    match member.word(0) {
                        "data" | "newtype" => self.clauses(member, false, is_certain),
                        "type" => defined.extend(member.slice(..member.find(&["="]).unwrap_or(0)).type_names()),
                        _ if self.module.requested && has_terms(member) => {
                            defined.extend(grammar.name_of_clause(member))
                        }
                        _ => {}
                    }
                }
                let defined = defined.into_iter().map(|name| self.ast.names.intern(unqualified(name))).collect();
                self.headed("instance", head, Some(Methods::Written(defined)), is_certain);
            }
            _ => {}
        }
    }

    /// `None` if it cannot be read.
    fn strategy(&mut self, written: Item, may_be_newtype: bool) -> Option<Methods> {
        let may_have = |name| self.module.extensions.may_have(name);
        Some(match written.word(0) {
            "via" => Methods::Via(written.slice(1..).parser(self.ast).only_type().ok()?),
            "newtype" => Methods::Newtype,
            "stock" => Methods::Stock,
            "anyclass" => Methods::Written(Vec::new()),
            _ => Methods::Unstated {
                newtype: may_be_newtype && may_have("GeneralizedNewtypeDeriving"),
                any_class: may_have("DeriveAnyClass"),
            },
        })
    }

    fn clauses(&mut self, item: Item, is_ordinary: bool, is_certain: bool) {
        let mut rest = item.slice(item.find(&["deriving"]).unwrap_or(item.len())..);
        let mut declared = self.module.declarations.types.iter().map(|decl| decl.name);
        let owner = (!rest.is_empty() && is_ordinary)
            .then(|| declared.find(|name| (item.span().start..item.span().end).contains(&name.span.start)))
            .flatten();
        while !rest.is_empty() {
            let end = rest.slice(1..).find(&["deriving"]).map_or(rest.len(), |at| at + 1);
            let (clause, is_stated) = (rest.slice(1..end), matches!(rest.word(1), "newtype" | "stock" | "anyclass"));
            let via = clause.find(&["via"]);
            let methods = self.strategy(clause.slice(via.unwrap_or(0)..), item.word(0) == "newtype");
            let classes = clause.slice(usize::from(is_stated)..via.unwrap_or(clause.len()));
            for class in classes.inside("(").unwrap_or(classes).commas() {
                let ty = class.parser(self.ast).only_type().ok();
                let head = ty.map(|ty| owner.map_or(Head::Unread(ty), |owner| Head::Clause(owner.key, ty)));
                let name = format!(
                    "deriving {} for {}",
                    one_line(class),
                    owner.map_or("_", |name| &self.ast.names[name.shown])
                );
                self.add_instance(name, class, head, methods.clone(), is_certain);
            }
            rest = rest.slice(end..);
        }
    }

    /// An instance that starts `context => C t`.
    fn headed(&mut self, keyword: &str, whole: Item, methods: Option<Methods>, is_certain: bool) {
        let arrow = whole.find(&["=>", "⇒"]);
        let (context, class) = (whole.slice(..arrow.unwrap_or(0)), whole.slice(arrow.map_or(0, |at| at + 1)..));
        let head = match context.inside("(").unwrap_or(context).text() {
            "_" => class.parser(self.ast).only_type().map(Head::Inferred).ok(),
            _ if whole.words().any(|word| word == "_") => None,
            _ => whole.parser(self.ast).only_type().map(Head::Written).ok(),
        };
        self.add_instance(format!("{keyword} {}", one_line(class)), whole, head, methods, is_certain);
    }

    fn add_instance(&mut self, name: String, at: Item, head: Option<Head>, methods: Option<Methods>, is_certain: bool) {
        let is_decided = !matches!(methods, Some(Methods::Unstated { .. }))
            || ["GeneralizedNewtypeDeriving", "DeriveAnyClass"]
                .iter()
                .all(|name| self.module.extensions.get(name).is_some());
        match (head, methods) {
            (Some(head), Some(methods)) => {
                let demand = Demand::Instance(Instance { head, methods, is_certain: is_certain && is_decided });
                self.module.members.instances.push(Site { name, span: at.span(), demand });
            }
            (_, Some(methods)) if !methods.may_coerce() => {}
            _ if !self.module.requested => {}
            _ => self
                .module
                .sites
                .push(Found::Unchecked(at.span(), if is_certain { "it cannot be read" } else { UNDECIDED })),
        }
    }
}

fn one_line(item: Item) -> String {
    Vec::from_iter(item.text().split_whitespace()).join(" ")
}
