//! Deriving clauses and standalone deriving, where the methods may be coerced.

use super::UNDECIDED;
use super::site::{Demand, Derived, Deriving, DerivingStrategy, Site};
use crate::haskell::Found;
use crate::haskell::layout::Item;
use crate::haskell::read::Reader;

/// A strategy as it is written.
#[derive(Clone, Copy)]
enum Written<'a> {
    Nothing,
    Newtype,
    Via(Item<'a>),
    /// `stock` or `anyclass`.
    Other,
}

fn keyword<'a>(word: &str) -> Option<Written<'a>> {
    match word {
        "newtype" => Some(Written::Newtype),
        "stock" | "anyclass" => Some(Written::Other),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn deriving_sites(&mut self, item: Item, is_certain: bool) {
        match item.word(0) {
            "deriving" => {
                let Some(at) = item.find(&["instance"]) else { return };
                let written = if item.word(1) == "via" {
                    Written::Via(item.slice(2..at))
                } else {
                    keyword(item.word(1)).unwrap_or(Written::Nothing)
                };
                self.derived(item.slice(at + 1..), None, written, is_certain);
            }
            "data" | "newtype" => self.clauses(item, item.word(1) != "instance", is_certain),
            "instance" => {
                let members = item.slice(item.find(&["where"]).map_or(item.len(), |at| at + 1)..).block();
                members
                    .into_iter()
                    .filter(|member| matches!(member.word(0), "data" | "newtype"))
                    .for_each(|member| self.clauses(member, false, is_certain));
            }
            _ => {}
        }
    }

    fn clauses(&mut self, item: Item, is_ordinary: bool, is_certain: bool) {
        let mut rest = item.slice(item.find(&["deriving"]).unwrap_or(item.len())..);
        while !rest.is_empty() {
            let end = rest.slice(1..).find(&["deriving"]).map_or(rest.len(), |at| at + 1);
            let (clause, stated) = (rest.slice(1..end), keyword(rest.word(1)));
            let via = clause.find(&["via"]);
            let written = stated.or(via.map(|at| Written::Via(clause.slice(at + 1..)))).unwrap_or(Written::Nothing);
            let classes = clause.slice(usize::from(stated.is_some())..via.unwrap_or(clause.len()));
            let is_relevant = item.word(0) == "newtype" || via.is_some();
            for class in classes.inside("(").unwrap_or(classes).commas().into_iter().filter(|_| is_relevant) {
                match is_ordinary {
                    true => self.derived(class, Some(item), written, is_certain),
                    false => self.unchecked_deriving(class, written, "it is of a data family's instance"),
                }
            }
            rest = rest.slice(end..);
        }
    }

    /// Without a strategy or the extension, GHC coerces only for `Eq`, `Ord`, `Ix` and `Bounded`,
    /// which cannot fail.
    fn may_coerce(&self, written: Written) -> bool {
        match written {
            Written::Nothing => self.module.extensions.may_have("GeneralizedNewtypeDeriving"),
            Written::Newtype | Written::Via(_) => true,
            Written::Other => false,
        }
    }

    fn unchecked_deriving(&mut self, class: Item, written: Written, why: &'static str) {
        self.module.sites.extend(self.may_coerce(written).then(|| Found::Unchecked(class.span(), why)));
    }

    /// `head` is a class of the declaration `owner`, or else a whole instance head.
    fn derived(&mut self, head: Item, owner: Option<Item>, written: Written, is_certain: bool) {
        let [is_on, any_class] =
            ["GeneralizedNewtypeDeriving", "DeriveAnyClass"].map(|name| self.module.extensions.get(name));
        let is_decided = is_certain && (!matches!(written, Written::Nothing) || is_on.and(any_class).is_some());
        if !self.may_coerce(written) || !is_decided {
            return self.unchecked_deriving(head, written, UNDECIDED);
        }
        let declared = owner.map(|owner| {
            self.module
                .declarations
                .types
                .iter()
                .rev()
                .map(|decl| decl.name)
                .find(|name| (owner.span().start..owner.span().end).contains(&name.span.start))
        });
        let strategy = match written {
            Written::Via(ty) => ty.parser(self.ast).only_type().ok().map(DerivingStrategy::Via),
            Written::Newtype => Some(DerivingStrategy::Newtype),
            _ => Some(DerivingStrategy::Unstated { any_class: any_class == Some(true) }),
        };
        let ty = head.parser(self.ast).only_type().ok().filter(|_| head.words().all(|word| word != "_"));
        let shown = head
            .slice(head.find(&["=>", "⇒"]).map_or(0, |at| at + 1)..)
            .text()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let (instance, name) = match (ty, declared) {
            (Some(ty), None) => (Derived::Standalone(ty), format!("deriving {shown}")),
            (Some(ty), Some(Some(name))) => {
                (Derived::Clause(name.key, ty), format!("deriving {shown} for {}", &self.ast.names[name.shown]))
            }
            _ => return self.unchecked_deriving(head, written, "it cannot be read"),
        };
        let Some(strategy) = strategy else { return self.unchecked_deriving(head, written, "it cannot be read") };
        self.module.sites.push(Found::Site(
            None,
            Site { name, span: head.span(), demand: Demand::Deriving(Deriving { instance, strategy }) },
        ));
    }
}
