//! Occurs checks that look through the inert rules, and the filter that makes most unnecessary.

use super::inert::Dense;
use super::{Id, Solver};
use crate::types::{Flags, FlavourRole, Node, Ty, Types, VarSort};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// Types one step away, each with the rule that makes the step, if any.
type Neighbours = SmallVec<[(Ty, Option<Id>); 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Occurrence {
    Absent,
    /// Only in arguments of family calls, which may yet discard it.
    UnderFamily,
    Rigid,
}

#[derive(Clone, Copy, Debug, Default)]
struct Member {
    parent: Option<Ty>,
    rank: u8,
    /// Does it occur in a right side?
    mentioned: bool,
}

/// Types connected by containment, rules or definitions, in either direction, as a union-find.
/// A path needs a connection, and in a long chain of rules there is none.
#[derive(Debug, Default)]
pub(super) struct Components(Dense<Member>);

impl Components {
    fn find(&mut self, mut ty: Ty) -> Ty {
        loop {
            let Some(parent) = self.0.get(ty).parent else { return ty };
            let Some(above) = self.0.get(parent).parent else { return parent };
            (self.0.at(ty).parent, ty) = (Some(above), above);
        }
    }

    fn union(&mut self, a: Ty, b: Ty) {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let (low, high) = if self.0.get(a).rank < self.0.get(b).rank { (a, b) } else { (b, a) };
            self.0.at(low).parent = Some(high);
            self.0.at(high).rank = self.0.get(high).rank.max(self.0.get(low).rank + 1);
        }
    }

    /// Connects each part of `ty` that has variables to its own parts, once.
    fn mention(&mut self, types: &Types, ty: Ty) {
        let mut pending: SmallVec<[Ty; 8]> = smallvec![ty];
        while let Some(ty) = pending.pop() {
            if !std::mem::replace(&mut self.0.at(ty).mentioned, true) {
                for part in types.children(ty).filter(|&part| types.has(part, Flags::VAR)) {
                    self.union(ty, part);
                    pending.push(part);
                }
            }
        }
    }

    /// Notes that `var` now leads to `ty`.
    pub fn join(&mut self, types: &Types, var: Ty, ty: Ty) {
        if types.has(ty, Flags::VAR) {
            self.mention(types, ty);
            self.union(var, ty);
        }
    }

    /// False if no path leads from `ty` to `var`.
    pub fn may_reach(&mut self, types: &Types, ty: Ty, var: Ty) -> bool {
        if !types.has(ty, Flags::VAR) {
            return false;
        }
        self.mention(types, ty);
        self.0.get(var).mentioned && self.find(ty) == self.find(var)
    }
}

impl Solver<'_> {
    /// What rewriting `ty` at `flavour` goes on to at that same flavour, with the rule used.
    pub(super) fn successors(&self, ty: Ty, flavour: FlavourRole) -> Neighbours {
        let types = &self.types;
        let mut next = SmallVec::new();
        match types.node(ty) {
            Node::Var(_) => {
                next.extend(types.filling(ty).map(|value| (value, None)));
                let rules = self.inert.rules.of(ty).filter(|rule| self.can_rewrite(rule.flavour, flavour));
                next.extend(rules.map(|rule| (rule.rhs, Some(rule.id))));
            }
            Node::App(f, _) if flavour.at(types.next_role(f)) != Some(flavour) => next.push((f, None)),
            _ => next.extend(types.children(ty).map(|child| (child, None))),
        }
        next.retain(|&mut (ty, _)| types.has(ty, Flags::VAR | Flags::FAMILY));
        next
    }

    /// Does rewriting `ty` at `flavour` meet `atom` at that flavour? With `in_names`, a name
    /// counts as the call it stands for.
    pub(super) fn occurrence(&mut self, atom: Ty, ty: Ty, flavour: FlavourRole, in_names: bool) -> Occurrence {
        let mut seen = FxHashSet::default();
        let (mut pending, mut under_family) = (vec![ty], Vec::new());
        for found in [Occurrence::Rigid, Occurrence::UnderFamily] {
            while let Some(ty) = pending.pop() {
                self.types.work += 1;
                if ty == atom {
                    return found;
                }
                if !seen.insert(ty) {
                    continue;
                }
                let name = self.types.var(ty).filter(|var| in_names && var.sort == VarSort::Name);
                let beneath = if found == Occurrence::Rigid { &mut under_family } else { &mut pending };
                beneath.extend(name.and_then(|var| var.definition));
                let next = if self.types.is_call(ty) { beneath } else { &mut pending };
                next.extend(self.successors(ty, flavour).into_iter().map(|(ty, _)| ty));
            }
            pending = std::mem::take(&mut under_family);
        }
        Occurrence::Absent
    }

    /// The rules on any path from `ty` to `var` at `flavour`.
    pub(super) fn rules_between(&mut self, ty: Ty, var: Ty, flavour: FlavourRole) -> Vec<Id> {
        let mut arrivals: FxHashMap<Ty, Neighbours> = FxHashMap::default();
        arrivals.insert(ty, SmallVec::new());
        let mut pending = vec![ty];
        while let Some(from) = pending.pop() {
            self.types.work += 1;
            for (to, rule) in self.successors(from, flavour) {
                if to != var && !arrivals.contains_key(&to) {
                    pending.push(to);
                }
                arrivals.entry(to).or_default().push((from, rule));
            }
        }
        let mut rules = Vec::new();
        pending.push(var);
        while let Some(to) = pending.pop() {
            for (from, rule) in arrivals.remove(&to).unwrap_or_default() {
                rules.extend(rule);
                pending.push(from);
            }
        }
        rules
    }
}
