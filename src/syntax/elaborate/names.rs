//! What each name stands for: declared types everywhere, and type variables in their scopes.

use super::builtin::Made;
use crate::types::{Binder, Symbol, Ty, TyCon};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub(super) enum Entity {
    Con(TyCon),
    Synonym(u32),
    /// A declaration whose kind is being inferred, as a variable of that kind.
    Placeholder(Ty),
    /// Declared, but not reached yet.
    Pending,
    Unknown,
}

#[derive(Debug)]
pub(super) struct Synonym {
    pub params: Vec<Binder>,
    pub invisible: usize,
    pub kind: Ty,
    pub rhs: Ty,
}

#[derive(Debug, Default)]
pub(super) struct Globals {
    /// By key.
    entities: Vec<Option<Entity>>,
    pub constructors: FxHashMap<Symbol, (TyCon, usize)>,
    pub synonyms: Vec<Synonym>,
    pub made: FxHashMap<(Symbol, Made), TyCon>,
    /// For each associated family: its class, and the pairs of their parameters that are one variable.
    pub associated: FxHashMap<TyCon, (TyCon, Vec<(usize, usize)>)>,
}

impl Globals {
    pub fn new(names: usize) -> Self {
        Globals { entities: vec![None; names], ..Globals::default() }
    }

    pub fn is_declared(&self, key: Symbol) -> bool {
        self[key].is_some() || self.constructors.contains_key(&key)
    }
}

impl std::ops::Index<Symbol> for Globals {
    type Output = Option<Entity>;

    fn index(&self, key: Symbol) -> &Option<Entity> {
        &self.entities[key.index()]
    }
}

impl std::ops::IndexMut<Symbol> for Globals {
    fn index_mut(&mut self, key: Symbol) -> &mut Option<Entity> {
        &mut self.entities[key.index()]
    }
}

/// What becomes of a variable that is not in scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    /// It is an error.
    Closed,
    /// It is bound here, and so is each `_`.
    Open,
    /// It is another name for a kind, which unification will find.
    Alias,
    /// It is bound here, and may be flexible.
    Problem,
}

#[derive(Debug)]
pub(super) struct Locals {
    /// By name.
    variables: Vec<Option<Ty>>,
    /// What [`Locals::bind`] has bound, in order.
    bound: Vec<(Symbol, Ty)>,
    pub binding: Binding,
}

impl Locals {
    pub fn new(names: usize) -> Self {
        Locals { variables: vec![None; names], bound: Vec::new(), binding: Binding::Closed }
    }

    pub fn get(&self, name: Symbol) -> Option<Ty> {
        self.variables[name.index()]
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.bound.iter().map(|&(name, _)| name)
    }

    pub fn bind(&mut self, name: Symbol, var: Ty) {
        self.variables[name.index()] = Some(var);
        self.bound.push((name, var));
    }

    /// For an inner scope. Gives what the name stood for, which the caller puts back.
    pub fn shadow(&mut self, name: Symbol, var: Option<Ty>) -> Option<Ty> {
        std::mem::replace(&mut self.variables[name.index()], var)
    }

    /// Empties the scope, and gives what was in it.
    pub fn leave(&mut self) -> Vec<(Symbol, Ty)> {
        self.bound.iter().for_each(|(name, _)| self.variables[name.index()] = None);
        self.binding = Binding::Closed;
        std::mem::take(&mut self.bound)
    }
}
