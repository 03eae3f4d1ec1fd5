//! Occurs checks that look through the inert rules.

use super::InertSet;
use crate::solver::constraint::Id;
use crate::types::{Flags, FlavourRole, Node, Ty, Types, VarSort};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Types one step away, each with the rule that makes the step, if any.
type Neighbours = SmallVec<[(Ty, Option<Id>); 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurrence {
    Absent,
    /// Only in arguments of family calls, which may yet discard it.
    UnderFamily,
    Rigid,
}

/// Whether a name counts as the call that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Names {
    Opaque,
    Unfolded,
}

impl InertSet {
    /// What rewriting `ty` at `flavour` goes on to at that same flavour, with the rule used.
    fn successors(&self, types: &Types, ty: Ty, flavour: FlavourRole) -> Neighbours {
        types.work.add(1);
        let mut next = SmallVec::new();
        match types.node(ty) {
            Node::Var(_) => {
                next.extend(types.filling(ty).map(|value| (value, None)));
                let rules = self.rules(ty).filter(|rule| self.can_rewrite(rule.flavour, flavour));
                next.extend(rules.map(|rule| (rule.rhs, Some(rule.id))));
            }
            Node::App(f, _) if flavour.at(types.next_role(f)) != Some(flavour) => next.push((f, None)),
            _ => next.extend(types.children(ty).map(|child| (child, None))),
        }
        next.retain(|&mut (ty, _)| types.has(ty, Flags::VAR | Flags::FAMILY));
        next
    }

    /// Does rewriting `ty` at `flavour` meet `atom` at that flavour?
    pub fn occurrence(&self, types: &Types, atom: Ty, ty: Ty, flavour: FlavourRole, names: Names) -> Occurrence {
        let mut seen = FxHashSet::default();
        let (mut pending, mut under_family) = (vec![ty], Vec::new());
        for found in [Occurrence::Rigid, Occurrence::UnderFamily] {
            while let Some(ty) = pending.pop() {
                if ty == atom {
                    return found;
                }
                if !seen.insert(ty) {
                    continue;
                }
                let name = types.var(ty).filter(|var| names == Names::Unfolded && var.sort == VarSort::Name);
                let beneath = if found == Occurrence::Rigid { &mut under_family } else { &mut pending };
                beneath.extend(name.and_then(|var| var.definition));
                let next = if types.is_call(ty) { beneath } else { &mut pending };
                next.extend(self.successors(types, ty, flavour).into_iter().map(|(ty, _)| ty));
            }
            pending = std::mem::take(&mut under_family);
        }
        Occurrence::Absent
    }

    /// The rules on any path from `ty` to `var` at `flavour`.
    pub(super) fn rules_between(&self, types: &Types, ty: Ty, var: Ty, flavour: FlavourRole) -> Vec<Id> {
        let mut arrivals: FxHashMap<Ty, Neighbours> = FxHashMap::default();
        arrivals.insert(ty, SmallVec::new());
        let mut pending = vec![ty];
        while let Some(from) = pending.pop() {
            for (to, rule) in self.successors(types, from, flavour) {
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
