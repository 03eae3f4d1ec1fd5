//! Which entities a module sees and exports, and under which names.

use super::interface::{Entry, Import, Namespace};
use crate::types::unqualified;
use crate::types::{Names, Symbol};
use std::collections::BTreeSet;

/// What a name stands for. Its namespace and key identify it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entity {
    pub name: Symbol,
    pub namespace: Namespace,
    /// Only its name is known, from the list of an import or an export.
    pub is_unknown: bool,
    /// Its defining module and its name.
    pub key: Symbol,
    /// The key of the type or class by which `T (..)` finds it.
    pub parent: Option<Symbol>,
}

impl Entity {
    /// The entity that `module` has under this name, of which nothing else is known.
    pub fn unknown(module: &str, written: &str, namespace: Namespace, names: &mut Names) -> Self {
        let tick = if namespace == Namespace::Constructor { "'" } else { "" };
        // Module `A`'s `B.C` is not module `A.B`'s `C`.
        let prime = if unqualified(written) == written { "" } else { "'" };
        let key = names.intern(&format!("{tick}{module}{prime}.{written}"));
        Entity { name: names.intern(unqualified(written)), namespace, is_unknown: true, key, parent: None }
    }

    fn is_member(self, of: Entity, members: &[String], all: bool, names: &Names) -> bool {
        self.parent == Some(of.key) && (all || members.iter().any(|member| *member == names[self.name]))
    }
}

/// A name that needs no scope.
pub(super) fn is_syntax(name: &str) -> bool {
    matches!(name, "->" | "=>" | "[]" | ":" | "~") || name.starts_with('(')
}

#[derive(Clone, Debug, Default)]
pub(super) struct Exports {
    pub entities: BTreeSet<Entity>,
    /// May there be others?
    pub is_partial: bool,
}

impl Exports {
    pub fn unknown() -> Self {
        Exports { entities: BTreeSet::new(), is_partial: true }
    }

    /// What is exported whichever of the two is right.
    pub fn common(self, other: Self) -> Self {
        let is_partial = self.is_partial || other.is_partial || self.entities != other.entities;
        Exports { entities: &self.entities & &other.entities, is_partial }
    }

    /// What an import takes of these.
    pub fn select(&self, import: &Import, names: &mut Names) -> Exports {
        let Some(list) = &import.list else { return self.clone() };
        let mut listed = Exports::default();
        for entry in list {
            let Entry::Name { namespace, name, members, all } = entry else { continue };
            let symbol = names.intern(name);
            // `hiding (C)` hides a constructor too.
            let fits = |found: Namespace| {
                found == *namespace || import.hiding && members.is_empty() && found == Namespace::Constructor
            };
            let mut named: Vec<Entity> =
                self.entities.iter().copied().filter(|e| e.name == symbol && fits(e.namespace)).collect();
            if named.is_empty() {
                let module =
                    import.package.iter().map(|package| format!("P'{package}.")).collect::<String>() + &import.module;
                named.push(Entity::unknown(&module, name, *namespace, names));
            }
            for parent in named {
                listed.entities.extend(self.entities.iter().filter(|e| e.is_member(parent, members, *all, names)));
                // GHC ignores an entry of `hiding` with a member that the type does not have.
                let has = |member: &String| {
                    self.entities.iter().any(|e| e.is_member(parent, std::slice::from_ref(member), false, names))
                };
                let is_void = import.hiding
                    && !self.is_partial
                    && members.iter().any(|m| m.starts_with(char::is_uppercase) && !has(m));
                listed.entities.extend((!is_void).then_some(parent));
                listed.is_partial |= self.is_partial && !members.is_empty();
            }
        }
        match import.hiding {
            true => Exports { entities: &self.entities - &listed.entities, is_partial: self.is_partial },
            false => listed,
        }
    }
}

/// A module's name or alias, or nothing for an unqualified name.
type Qualifier = Option<Symbol>;

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    entities: BTreeSet<(Qualifier, Entity)>,
    /// Under these, more may be in scope than is known.
    partial: BTreeSet<Qualifier>,
    /// The same, under any qualifier.
    pub is_partial: bool,
}

impl Scope {
    pub fn add(&mut self, exports: &Exports, alias: Symbol, qualified: bool) {
        for qualifier in [Some(alias)].into_iter().chain((!qualified).then_some(None)) {
            self.entities.extend(exports.entities.iter().map(|&entity| (qualifier, entity)));
            self.partial.extend(exports.is_partial.then_some(qualifier));
        }
    }

    /// What is in scope whichever of the two is right.
    pub fn common(self, other: Self) -> Self {
        let differing = self.entities.symmetric_difference(&other.entities).map(|&(qualifier, _)| qualifier);
        Scope {
            partial: differing.chain(&self.partial | &other.partial).collect(),
            entities: &self.entities & &other.entities,
            is_partial: self.is_partial || other.is_partial,
        }
    }

    pub fn entities(&self) -> impl Iterator<Item = Entity> {
        self.entities.iter().map(|&(_, entity)| entity)
    }

    /// Each way to write a name that is in scope.
    pub fn spellings(&self, names: &Names) -> impl Iterator<Item = (String, Entity)> {
        let spell =
            |qualifier: Qualifier| qualifier.map_or_else(String::new, |qualifier| format!("{}.", &names[qualifier]));
        self.entities.iter().map(move |&(qualifier, entity)| (spell(qualifier) + &names[entity.name], entity))
    }

    /// `None` if no module has that name.
    fn qualifier(written: &str, names: &Names) -> Option<Qualifier> {
        let qualifier = written[..written.len() - unqualified(written).len()].strip_suffix('.');
        qualifier.map_or(Some(None), |qualifier| names.get(qualifier).map(Some))
    }

    /// More than one if the name is ambiguous. A valid module uses no such name, so whatever else
    /// may be in scope under it is the entity that is known.
    pub fn lookup(&self, written: &str, namespace: Namespace, names: &Names) -> Vec<Entity> {
        let Some((qualifier, name)) = Self::qualifier(written, names).zip(names.get(unqualified(written))) else {
            return Vec::new();
        };
        let first = Entity { name, namespace, is_unknown: false, key: Symbol::TYPE, parent: None };
        let from = self.entities.range((qualifier, first)..);
        let same = from.take_while(|(q, entity)| (*q, entity.name, entity.namespace) == (qualifier, name, namespace));
        let mut found: Vec<Entity> = same.map(|&(_, entity)| entity).collect();
        found.dedup_by_key(|entity| entity.key);
        found.truncate(found.iter().filter(|entity| !entity.is_unknown).count().max(1));
        found
    }

    /// Could something that is not known be in scope under this name?
    pub fn may_hide(&self, written: &str, names: &Names) -> bool {
        self.is_partial || Self::qualifier(written, names).is_some_and(|qualifier| self.partial.contains(&qualifier))
    }

    /// The member of `parent` of this name, however it is qualified.
    pub fn member(&self, parent: Symbol, name: Symbol) -> Option<Entity> {
        self.entities()
            .find(|entity| (entity.parent, entity.name, entity.namespace) == (Some(parent), name, Namespace::Type))
    }

    /// `prefix` is that of the exporting module's keys.
    pub fn export(&self, entries: &[Entry], prefix: &str, names: &mut Names) -> Exports {
        let mut exports = Exports { is_partial: self.is_partial, ..Exports::default() };
        for entry in entries {
            match entry {
                Entry::Name { namespace, name, members, all } => {
                    let parent = match self.lookup(name, *namespace, names)[..] {
                        [entity] => entity,
                        _ => Entity::unknown(prefix, name, *namespace, names),
                    };
                    exports.entities.insert(parent);
                    if !members.is_empty() {
                        exports.entities.extend(self.entities().filter(|e| e.is_member(parent, members, *all, names)));
                        exports.is_partial |= parent.is_unknown || self.may_hide(name, names);
                    }
                }
                Entry::Module(alias) => {
                    let alias = Some(names.intern(alias));
                    let both = self
                        .entities
                        .iter()
                        .filter(|&&(q, entity)| q == alias && self.entities.contains(&(None, entity)));
                    exports.entities.extend(both.map(|&(_, entity)| entity));
                    let may_be_both = self.partial.contains(&None)
                        && self.entities.iter().any(|&(q, e)| q == alias && !self.entities.contains(&(None, e)));
                    exports.is_partial |= self.partial.contains(&alias) || may_be_both;
                }
            }
        }
        exports
    }
}
