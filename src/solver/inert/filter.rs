//! The filter that makes most occurs checks unnecessary.
//!
//! It joins types that containment, a rule or a definition connects, in either direction. A path
//! needs a connection, and in a long chain of rules there is none. Where there is one, a search
//! from both ends comes next.

use super::Dense;
use super::paths::{Paths, parts};
use crate::types::{Flags, Ty, Types};
use ena::undo_log::{Rollback, UndoLogs};
use ena::unify::{UnificationTableStorage, UnifyKey};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key(u32);

impl UnifyKey for Key {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Key(index)
    }

    fn tag() -> &'static str {
        "type"
    }
}

type Undo = ena::snapshot_vec::UndoLog<ena::unify::Delegate<Key>>;

#[derive(Clone, Copy)]
struct Mark {
    undos: usize,
    members: usize,
    /// The earliest member that was given a definition in the scope.
    defined: Option<u32>,
}

/// Kept outside the table, whose own snapshots cannot be copied.
#[derive(Clone, Default)]
struct Log {
    undos: Vec<Undo>,
    marks: Vec<Mark>,
}

impl UndoLogs<Undo> for Log {
    fn num_open_snapshots(&self) -> usize {
        self.marks.len()
    }

    fn push(&mut self, undo: Undo) {
        self.undos.push(undo);
    }

    fn clear(&mut self) {
        self.undos.clear();
    }
}

#[derive(Clone, Default)]
pub(crate) struct OccursFilter {
    classes: UnificationTableStorage<Key>,
    /// Of each type that is connected to its own parts.
    keys: Dense<Option<Key>>,
    members: Vec<Ty>,
    /// The innermost scope's rules that no question has needed yet.
    unread: Vec<(Ty, Ty)>,
    log: Log,
    paths: Paths,
}

impl OccursFilter {
    fn admit(&mut self, ty: Ty, pending: &mut SmallVec<[(Ty, Key); 8]>) -> Key {
        *self.keys.at(ty).get_or_insert_with(|| {
            let key = self.classes.with_log(&mut self.log).new_key(());
            self.members.push(ty);
            pending.push((ty, key));
            key
        })
    }

    /// Connects each part of `ty` that has variables to its own parts or its definition, once.
    fn mention(&mut self, types: &Types, ty: Ty) -> Key {
        let mut pending = smallvec![];
        let key = self.admit(ty, &mut pending);
        while let Some((ty, whole)) = pending.pop() {
            for part in parts(types, ty) {
                let part = self.admit(part, &mut pending);
                self.classes.with_log(&mut self.log).union(whole, part);
            }
        }
        key
    }

    /// Notes a rule from `var` to `ty`.
    pub fn add_rule(&mut self, types: &Types, var: Ty, ty: Ty) {
        if types.has(ty, Flags::VAR | Flags::CAST) {
            self.unread.push((var, ty));
            self.paths.add(var, ty);
        }
    }

    fn catch_up(&mut self, types: &Types) {
        while let Some((var, ty)) = self.unread.pop() {
            let (var, ty) = (self.mention(types, var), self.mention(types, ty));
            self.classes.with_log(&mut self.log).union(var, ty);
        }
    }

    /// Notes that `var` is filled with `value`. If it is no member yet, that is seen when it joins.
    pub fn fill(&mut self, types: &Types, var: Ty, value: Ty) {
        if let Some(Key(member)) = self.keys.get(var).filter(|_| types.has(value, Flags::VAR | Flags::CAST)) {
            self.add_rule(types, var, value);
            self.catch_up(types);
            self.note_defined(member);
        } else if types.has(value, Flags::VAR | Flags::CAST) {
            self.paths.add(var, value);
        }
    }

    fn note_defined(&mut self, member: u32) {
        if let Some(mark) = self.log.marks.last_mut() {
            mark.defined = Some(mark.defined.map_or(member, |earlier| earlier.min(member)));
        }
    }

    /// False if no path leads from `ty` to `var`.
    pub fn may_reach(&mut self, types: &mut Types, ty: Ty, var: Ty) -> bool {
        if !types.has(ty, Flags::VAR | Flags::CAST) {
            return false;
        }
        self.catch_up(types);
        let class = self.mention(types, ty);
        self.keys.get(var).is_some_and(|var| self.classes.with_log(&mut self.log).unioned(class, var))
            && self.paths.may_reach(types, ty, var)
    }

    pub fn mark(&mut self, types: &Types) {
        self.catch_up(types);
        self.log.marks.push(Mark { undos: self.log.undos.len(), members: self.members.len(), defined: None });
    }

    /// If the scope filled an older member, that outlasts it, and so all its connections are kept.
    /// One too many costs only a needless check.
    pub fn roll_back(&mut self) {
        self.unread.clear();
        let mark = self.log.marks.pop().expect("a scope is open");
        match mark.defined.filter(|&member| (member as usize) < mark.members) {
            Some(member) => self.note_defined(member),
            None => {
                self.log.undos.drain(mark.undos..).rev().for_each(|undo| self.classes.reverse(undo));
                self.members.drain(mark.members..).for_each(|ty| *self.keys.at(ty) = None);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::fixture::Fixture;

    #[test]
    fn a_rollback_forgets_rules_but_not_fills() {
        let mut parts = Fixture::new("[G] a ~ [b]; [W] ?x ~ [c]");
        let ([a, list_b], [x, list_c]) = (parts.sides(0), parts.sides(1));
        let (types, mut filter) = (&mut parts.types, OccursFilter::default());
        let [b, c] = [list_b, list_c].map(|list| types.args(list)[0]);
        assert!(!filter.may_reach(types, x, c));
        filter.mark(types);
        filter.add_rule(types, a, list_b);
        assert!(filter.may_reach(types, a, b));
        filter.roll_back();
        assert!(!filter.may_reach(types, a, b));
        filter.mark(types);
        types.var_mut(x).definition = Some(list_c);
        filter.fill(types, x, list_c);
        filter.roll_back();
        assert!(filter.may_reach(types, x, c));
    }
}
