//! Entering and leaving the inert set, so that the invariant of `invariant.rs` holds.

use super::inert::{Rule, Trigger, pair};
use super::{Bound, Event, Id, Marks, Origin, Solver, Status, bounds};
use crate::types::{Equality, Flags, Flavour, FlavourRole, Node, Ty};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

type Ids = SmallVec<[Id; 4]>;

impl Solver<'_> {
    /// Adds a normal equality. Unless `may_loop`, no path leads from its right side to its left.
    pub(super) fn add_rule(&mut self, id: Id, may_loop: bool) {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let rewritten = self.inert.rules.of(lhs).filter(|rule| self.can_rewrite(flavour, rule.flavour));
        let mut evicted: Ids = rewritten.map(|rule| rule.id).collect();
        let targets = self.strategy.relation.targets(flavour);
        evicted.extend(self.triggered(lhs, |trigger| matches!(trigger, Trigger::Rule(at) if targets.has(at))));
        // A weaker rule that merely mentions `lhs` stays, or `a ~R f b` and `b ~R f a` would
        // evict each other for ever. It goes only if the new rule leads it back to itself.
        if may_loop {
            for weaker in targets.members().filter(|&weaker| weaker != flavour) {
                if self.inert.has_variable_rules[weaker.index()] {
                    let on_cycle = self.rules_between(rhs, lhs, weaker);
                    evicted.extend(on_cycle.into_iter().filter(|&rule| self[rule].equality.flavour == weaker));
                }
            }
        }
        self.insert_rule(id);
        self.kick_out(id, &evicted);
        self.after_entering(id);
    }

    /// Files a rule in the indexes, without regard to the invariant.
    pub(super) fn insert_rule(&mut self, id: Id) {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        self.enter(id, Status::Rule);
        self.inert.rules.push(lhs, Rule { id, flavour, rhs, evidence: self[id].evidence });
        self.rewriter.invalidate();
        if self.types.is_var(lhs) {
            self.inert.has_variable_rules[flavour.index()] = true;
            self.components.join(&self.types, lhs, rhs);
            self.add_weight(lhs, rhs);
        }
        for arg in self.types.args(lhs) {
            self.watch(id, arg, Some(flavour.nominal()));
        }
        // Improvement depends on the right side, which otherwise is rewritten only when used.
        let improves = !flavour.is_given() && self.injective_family(lhs).is_some();
        self.watch(id, rhs, improves.then_some(flavour));
    }

    /// Adds a constraint that is no rule. If `status` is a link, it is from left to right.
    pub(super) fn add_irreducible(&mut self, id: Id, status: Status) {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let (targets, is_link) = (self.strategy.relation.targets(flavour), matches!(status, Status::Link(_)));
        let twins = self.inert.pairs.entry(pair(lhs, rhs)).or_default();
        let mut evicted: Ids = twins.iter().copied().collect();
        twins.push(id);
        evicted.retain(|&mut twin| self.may_rewrite(id) && targets.has(self[twin].equality.flavour));
        if is_link {
            evicted.extend(self.triggered(lhs, |trigger| matches!(trigger, Trigger::Link(at) if targets.has(at))));
            self.inert.links.push(lhs, Rule { id, flavour, rhs, evidence: self[id].evidence });
        }
        evicted.sort_unstable();
        evicted.dedup();
        evicted.retain(|&mut other| self.may_revisit(other, flavour));
        self.enter(id, status);
        self.kick_out(id, &evicted);
        for (side, may_be_linked) in [(lhs, true), (rhs, !is_link)] {
            self.watch(id, side, Some(flavour));
            if may_be_linked && !flavour.is_nominal() && self.is_neutral(side) {
                for prefix in self.prefixes(side) {
                    self.inert.watchers.push(prefix, (id, Trigger::Link(flavour)));
                }
            }
        }
        self.after_entering(id);
    }

    /// An evicted link can come back much as it was, and evict its evictor: `a ~R [a]` and
    /// `a ~R [[a]]` would take turns for ever. So among equals, eviction is rationed.
    fn may_revisit(&mut self, id: Id, by: FlavourRole) -> bool {
        if self.can_rewrite(self[id].equality.flavour, by) {
            if self[id].revisits == bounds::KICK_OUTS {
                self.cut_by.insert(Bound::KickOuts);
                return false;
            }
            self[id].revisits += 1;
        }
        true
    }

    pub(super) fn kick_out_for_fill(&mut self, id: Id, var: Ty) {
        let mut evicted: Ids = self.inert.rules.of(var).map(|rule| rule.id).collect();
        evicted.extend(self.triggered(var, |_| true));
        self.rewriter.invalidate();
        self.kick_out(id, &evicted);
    }

    pub(super) fn add_weight(&mut self, var: Ty, value: Ty) {
        if self.types.is_var(value) {
            let weight = self.inert.weights.get(var).saturating_add(1);
            let total = self.inert.weights.at(value);
            *total = total.saturating_add(weight);
        }
    }

    fn enter(&mut self, id: Id, status: Status) {
        self.settle(id, status);
        self.inert.size += 1;
        self.stats.peak_inert = self.stats.peak_inert.max(self.inert.size);
    }

    /// Queues the copies, the shadow and the improvements of a newly inert constraint.
    fn after_entering(&mut self, id: Id) {
        let (equality, marks) = (self[id].equality, self[id].marks);
        if equality.has(&self.types, Flags::SKOLEM) || marks.contains(Marks::GUESS) {
            return;
        }
        for i in 0..self.strategy.copies.len() {
            let (from, flavour) = self.strategy.copies[i];
            if from == equality.flavour {
                self.copy(id, Equality { flavour, ..equality });
            }
        }
        if equality.flavour.is_wanted() && !self.strategy.deriveds_as_wanteds && !marks.contains(Marks::SHADOWED) {
            self.work.improvement.push_back(id);
        }
        self.improve(id);
    }

    fn copy(&mut self, id: Id, equality: Equality) {
        self.stats.copies += 1;
        let copy = match equality.flavour.flavour {
            Flavour::Given => self.child(id, Origin::Copy, equality, self[id].evidence),
            Flavour::Derived => self.derived_child(id, Origin::Copy, equality),
            Flavour::Wanted => {
                let hole = self.coercions.hole();
                let copy = self.child(id, Origin::Copy, equality, hole);
                self[copy].marks |= Marks::OPTIONAL | Marks::SHADOWED;
                copy
            }
        };
        self.enqueue(copy);
    }

    /// The Derived twin of an inert Wanted: it can do the rewriting that the Wanted may not.
    pub(super) fn shadow(&mut self, id: Id) -> Option<Id> {
        let (equality, marks) = (self[id].equality, self[id].marks);
        if !equality.flavour.is_wanted() || marks.intersects(Marks::SHADOWED) || self.strategy.deriveds_as_wanteds {
            return None;
        }
        self[id].marks |= Marks::SHADOWED;
        Some(self.derived_child(id, Origin::Shadow, equality))
    }

    pub(super) fn kick_out(&mut self, by: Id, evicted: &[Id]) {
        for &id in evicted {
            let Equality { lhs, rhs, .. } = self[id].equality;
            match self[id].status {
                Status::Rule => self.inert.rules.retain(lhs, |rule| rule.id != id),
                Status::Link(_) | Status::Parked(_) => {
                    self.inert.links.retain(lhs, |link| link.id != id);
                    self.inert.pairs.entry(pair(lhs, rhs)).or_default().retain(|&mut twin| twin != id);
                }
                _ => continue,
            }
            self[id].status = Status::Waiting;
            self.inert.size -= 1;
            self.stats.kick_outs += 1;
            self.record(Event::KickedOut { id, by });
            self.queue_of(id).push_front(id);
        }
    }

    /// Removes the watchers of `ty` that fire, and those whose constraint has left.
    fn triggered(&mut self, ty: Ty, fires: impl Fn(Trigger) -> bool) -> Ids {
        let mut fired = Ids::new();
        self.inert.watchers.retain(ty, |(id, trigger)| {
            self.types.work += 1;
            let inert = self.constraints[id.index()].status.is_inert();
            fired.extend((inert && fires(trigger)).then_some(id));
            inert && !fires(trigger)
        });
        fired
    }

    /// Indexes the atoms of `ty` that rewriting at `flavour` reaches, and every flexible variable.
    fn watch(&mut self, id: Id, ty: Ty, flavour: Option<FlavourRole>) {
        let mut pending: SmallVec<[(Ty, Option<FlavourRole>); 8]> = smallvec![(ty, flavour)];
        let mut seen = FxHashSet::default();
        let small = self.types.height(ty) < 4;
        while let Some((ty, flavour)) = pending.pop() {
            let wanted = if flavour.is_some() { Flags::VAR | Flags::FAMILY } else { Flags::FLEXIBLE };
            if !self.types.has(ty, wanted) || !(small || seen.insert((ty, flavour))) {
                continue;
            }
            self.types.work += 1;
            if self.types.is_var(ty) || flavour.is_some() && self.types.is_call(ty) {
                self.inert.watchers.push(ty, (id, flavour.map_or(Trigger::Fill, Trigger::Rule)));
                let weight = self.inert.weights.at(ty);
                *weight = weight.saturating_add(1);
            }
            match self.types.node(ty) {
                Node::App(f, x) => {
                    pending.extend([(f, flavour), (x, flavour.and_then(|at| at.at(self.types.next_role(f))))]);
                }
                _ => pending.extend(self.types.children(ty).chain(self.types.filling(ty)).map(|part| (part, flavour))),
            }
        }
    }
}
