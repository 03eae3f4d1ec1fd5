//! Which names each module sees, and what they stand for.

use super::Module;
use super::interface::{Entry, Import};
use crate::syntax::ast::{Ast, Declarations, Expr};
use crate::syntax::unqualified;
use crate::types::Symbol;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The module whose exports are the types built into problem files.
const BUILTIN: &str = "Builtin";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    pub name: String,
    pub is_constructor: bool,
    /// What `T (..)` finds it by.
    pub parent: Option<String>,
    pub key: Symbol,
    pub from: Provenance,
}

/// Of two items with one name, the earlier kind is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Provenance {
    Source,
    Library,
    /// Imported by name from a module that was not found.
    Missing,
}

type Items = BTreeSet<Item>;

/// Items by the way they are written, qualified or not.
#[derive(Debug, Default)]
pub(super) struct Scope(FxHashMap<String, Items>);

impl Scope {
    pub fn add(&mut self, item: &Item, alias: &str, qualified: bool) {
        for written in
            [Some(format!("{alias}.{}", item.name)), (!qualified).then(|| item.name.clone())].into_iter().flatten()
        {
            self.0.entry(written).or_default().insert(item.clone());
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.0.values().flatten()
    }

    /// More than one if the name is ambiguous.
    pub fn lookup(&self, written: &str, is_constructor: bool) -> Vec<&Item> {
        let mut found: Vec<&Item> =
            self.0.get(written).into_iter().flatten().filter(|item| item.is_constructor == is_constructor).collect();
        let best = found.iter().map(|item| item.from).min();
        found.retain(|item| Some(item.from) == best);
        found
    }

    /// What a name in a type may mean: a type or, failing that, a promoted constructor.
    pub fn meanings(&self, written: &str, ticked: bool) -> Vec<&Item> {
        Some(self.lookup(written, ticked))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| self.lookup(written, true))
    }
}

impl Item {
    pub fn expr(&self) -> Expr {
        match (self.from, self.is_constructor) {
            (Provenance::Missing, _) => Expr::Unknown(self.key),
            (_, true) => Expr::Promoted(self.key),
            (_, false) => Expr::Con(self.key),
        }
    }
}

/// The name in `expr` and whether it is ticked, unless it needs no scope.
pub(super) fn written_name(ast: &Ast, expr: Expr) -> Option<(&str, bool)> {
    let (Expr::Con(name) | Expr::Promoted(name)) = expr else { return None };
    let name = &ast.names[name];
    let is_syntax = matches!(name, "->" | "=>" | "[]" | ":" | "*" | "~") || name.starts_with('(');
    (!is_syntax).then_some((name, matches!(expr, Expr::Promoted(_))))
}

fn declared(ast: &Ast, declarations: &Declarations, parents: &[(Symbol, String)], from: Provenance) -> Items {
    let item = |name: crate::syntax::ast::Name, is_constructor, parent: Option<&str>| {
        let parent =
            parent.or_else(|| parents.iter().find(|(key, _)| *key == name.key).map(|(_, parent)| parent.as_str()));
        Item {
            name: ast.names[name.shown].to_owned(),
            is_constructor,
            parent: parent.map(str::to_owned),
            key: name.key,
            from,
        }
    };
    let mut items: Items =
        declarations.instances.iter().filter_map(|instance| Some(item(instance.constructor?, true, None))).collect();
    for decl in &declarations.types {
        items.insert(item(decl.name, false, None));
        items.extend(decl.constructors().iter().map(|c| item(c.name, true, Some(&ast.names[decl.name.shown]))));
    }
    items
}

/// Is `item` one of the members listed with the type `name`?
fn is_member(item: &Item, name: &str, members: &[String], all: bool) -> bool {
    item.parent.as_deref() == Some(unqualified(name)) && (all || members.contains(&item.name))
}

/// The scope and exports of every module.
pub(super) struct Resolution {
    pub scopes: Vec<Scope>,
    pub exports: Vec<Items>,
    locals: Vec<Items>,
}

impl Resolution {
    /// `targets` has the module that each import of each module means, if it was found.
    pub fn new(ast: &mut Ast, prelude: &Declarations, modules: &[Module], targets: &[Vec<Option<usize>>]) -> Self {
        let provenance = |module: &Module| {
            if module.path.is_some() { Provenance::Source } else { Provenance::Library }
        };
        let locals = modules.iter().map(|module| match module.name == BUILTIN && module.path.is_none() {
            true => {
                let kind = Item {
                    name: "Type".into(),
                    is_constructor: false,
                    parent: None,
                    key: Symbol::TYPE,
                    from: Provenance::Library,
                };
                declared(ast, prelude, &[], Provenance::Library).into_iter().chain([kind]).collect()
            }
            false => declared(ast, &module.declarations, &module.parents, provenance(module)),
        });
        let scopes = modules.iter().map(|_| Scope::default()).collect();
        let mut this = Resolution { locals: locals.collect(), scopes, exports: vec![Items::new(); modules.len()] };
        let edges = targets
            .iter()
            .enumerate()
            .flat_map(|(i, all)| all.iter().flatten().chain([&i]).map(|&to| (i as u32, to as u32)).collect::<Vec<_>>());
        for group in petgraph::algo::kosaraju_scc(&petgraph::graph::DiGraph::<(), ()>::from_edges(edges)) {
            // Modules that import each other pass names round once for each of them.
            for _ in 0..group.len() {
                let mut changed = false;
                for i in group.iter().map(|node| node.index()) {
                    this.scopes[i] = this.scope(ast, &modules[i], i, &targets[i]);
                    let exports = this.exported(&modules[i], i);
                    changed |= std::mem::replace(&mut this.exports[i], exports) != this.exports[i];
                }
                if !changed {
                    break;
                }
            }
        }
        this
    }

    fn scope(&self, ast: &mut Ast, module: &Module, index: usize, targets: &[Option<usize>]) -> Scope {
        let mut scope = Scope::default();
        for (import, target) in module.imports.iter().zip(targets) {
            let items = target.map_or_else(|| missing(ast, import), |target| imported(import, &self.exports[target]));
            let items = items.iter().filter(|item| !(import.doubtful && item.is_constructor));
            items.for_each(|item| scope.add(item, &import.alias, import.qualified));
        }
        self.locals[index].iter().for_each(|item| scope.add(item, &module.name, false));
        scope
    }

    fn exported(&self, module: &Module, index: usize) -> Items {
        let (scope, Some(entries)) = (&self.scopes[index], &module.exports) else {
            return self.locals[index].clone();
        };
        let mut exports = Items::new();
        for entry in entries {
            match entry {
                Entry::Type { name, members, all } => {
                    exports.extend(scope.lookup(name, false).into_iter().cloned());
                    if *all || !members.is_empty() {
                        exports.extend(scope.items().filter(|item| is_member(item, name, members, *all)).cloned());
                    }
                }
                Entry::Constructor(name) => exports.extend(scope.lookup(name, true).into_iter().cloned()),
                Entry::Module(alias) => {
                    let has = |written: &str, item| scope.0.get(written).is_some_and(|items| items.contains(item));
                    exports.extend(
                        scope
                            .items()
                            .filter(|item| has(&item.name, item) && has(&format!("{alias}.{}", item.name), item))
                            .cloned(),
                    );
                }
            }
        }
        exports
    }

    /// Replaces the module's names by keys. An unknown name gets a key that only this module
    /// shares, since another's name of that spelling may mean another type.
    pub fn resolve(&self, ast: &mut Ast, module: &Module, index: usize) {
        for at in module.exprs.clone() {
            let Some((name, ticked)) = written_name(ast, ast.exprs[at].0) else { continue };
            ast.exprs[at].0 = match self.scopes[index].meanings(name, ticked)[..] {
                [item] => item.expr(),
                _ => {
                    let key = format!("{}.{name}", module.prefix);
                    Expr::Unknown(ast.names.intern(&key))
                }
            };
        }
    }
}

fn imported(import: &Import, exports: &Items) -> Items {
    let Some(list) = &import.list else { return exports.clone() };
    let listed = |item: &Item| {
        list.iter().any(|entry| match entry {
            Entry::Type { name, members, all } => {
                item.name == *name && (import.hiding || !item.is_constructor) || is_member(item, name, members, *all)
            }
            Entry::Constructor(name) => item.is_constructor && item.name == *name,
            Entry::Module(_) => false,
        })
    };
    exports.iter().filter(|item| listed(item) != import.hiding).cloned().collect()
}

fn missing(ast: &mut Ast, import: &Import) -> Items {
    let names = import.list.iter().flatten().filter(|_| !import.hiding).filter_map(|entry| match entry {
        Entry::Type { name, .. } => Some(name),
        _ => None,
    });
    let item = |name: &String| {
        let key = ast.names.intern(&format!("{}.{name}", import.module));
        Item { name: name.clone(), is_constructor: false, parent: None, key, from: Provenance::Missing }
    };
    names.map(item).collect()
}
