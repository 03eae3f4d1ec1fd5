//! Entering and leaving the inert set, so that the invariant of `invariant.rs` holds.

use super::policy::NewRule;
use super::{Index, InertSet, Place, Rule, Trigger, pair};
use crate::solver::constraint::{Blocked, Constraint, Event, Id, Status};
use crate::solver::derivation::Derivation;
use crate::solver::fuel::{self, Bound, Fuel};
use crate::strategy::{FlavourSet, KickOut};
use crate::types::{Equality, Flags, FlavourRole, Node, Ty, Types, VarSort};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

pub(crate) type Ids = SmallVec<[Id; 4]>;

/// Below this height, walking a type as a tree is cheaper than remembering its parts.
const LOW: u32 = 4;

/// The inert set, with the records that a change to it must update. Each method that adds
/// something gives back what it kicked out, for the work list.
pub(crate) struct Keeping<'a> {
    inert: &'a mut InertSet,
    types: &'a mut Types,
    derivation: &'a mut Derivation,
}

impl InertSet {
    pub fn keeping<'a>(&'a mut self, types: &'a mut Types, derivation: &'a mut Derivation) -> Keeping<'a> {
        Keeping { inert: self, types, derivation }
    }

    fn index_for(&mut self, flavour: FlavourRole) -> &mut Index {
        if flavour.is_given() { &mut self.givens } else { &mut self.goals }
    }

    #[inline]
    fn add_watcher(&mut self, types: &Types, atom: Ty, (id, flavour): (Id, FlavourRole), trigger: Trigger) {
        self.index_for(flavour).watchers.push(atom, (id, trigger));
        if let Some(mark) = self.marks.last_mut().filter(|_| types.var_sort(atom) == Some(VarSort::Flexible)) {
            mark.mentions.push((atom, flavour.is_given()));
        }
    }

    fn add_weight(&mut self, ty: Ty, more: u32) {
        let weight = self.weights.at(ty);
        if !self.marks.is_empty() {
            self.weight_trail.push((ty, *weight));
        }
        *weight = weight.saturating_add(more);
    }
}

fn is_loose_end(constraint: &Constraint) -> bool {
    let is_given = constraint.equality.flavour.is_given();
    constraint.status.blocked().is_some_and(|why| is_given || matches!(why, Blocked::Repeat | Blocked::Growth))
}

impl Keeping<'_> {
    /// Adds a normal equality. Unless `may_loop`, no path leads from its right side to its left.
    ///
    /// Under the minimal policy it kicks out each rule for the same left side that it can rewrite, and
    /// whatever has its left side where rewriting matters. A weaker rule that merely mentions it on the right stays, or
    /// `a ~R f b` and `b ~R f a` would evict each other for ever. That goes only if the new rule
    /// leads it back to itself.
    pub fn add_rule(&mut self, id: Id, may_loop: bool) -> Ids {
        let Equality { flavour, lhs, rhs } = self.derivation[id].equality;
        let targets = self.inert.targets(flavour);
        let mut evicted = self.affected_by(flavour, lhs);
        if may_loop && self.inert.switches.kick_out != KickOut::Ghc {
            for weaker in (targets & self.inert.summary.variable_rules).members().filter(|&weaker| weaker != flavour) {
                let on_cycle = self.inert.rules_between(self.types, rhs, lhs, weaker);
                evicted.extend(on_cycle.into_iter().filter(|&rule| self.derivation[rule].equality.flavour == weaker));
            }
        }
        self.insert_rule(id);
        self.kick_out(id, evicted)
    }

    /// What the policy sends back, of all that mentions `lhs`.
    #[inline]
    fn affected_by(&mut self, new: FlavourRole, lhs: Ty) -> Ids {
        let (policy, mut judged) =
            (NewRule { flavour: new, targets: self.inert.summary.targets, switches: self.inert.switches }, Vec::new());
        let mut goes = |types: &Types, id, old: &Constraint, place, at| {
            let (goes, criterion) = policy.decide(types, old, place, at);
            judged.extend(criterion.map(|criterion| (id, criterion)));
            goes
        };
        let overridden = self
            .inert
            .rules(lhs)
            .filter(|rule| goes(self.types, rule.id, &self.derivation[rule.id], Place::Left, rule.flavour));
        let mut evicted: Ids = overridden.map(|rule| rule.id).collect();
        self.trigger(
            lhs,
            &mut evicted,
            |types, id, old, trigger| matches!(trigger, Trigger::Rule(place, at) if goes(types, id, old, place, at)),
        );
        judged.sort_by_key(|&(id, criterion)| (id, criterion.keeps(), criterion));
        judged.dedup_by_key(|&mut (id, _)| id);
        judged.into_iter().for_each(|(id, criterion)| self.derivation.record(Event::Judged(id, criterion)));
        evicted
    }

    /// Files a rule in the indexes, without regard to the invariant.
    pub fn insert_rule(&mut self, id: Id) {
        let Constraint { equality: Equality { flavour, lhs, rhs }, evidence, .. } = self.derivation[id];
        self.enter(id, Status::Rule);
        self.inert.summary.has_polytypes |= self.types.has(rhs, Flags::POLY);
        self.inert.index_for(flavour).rules.push(lhs, Rule { id, flavour, rhs, evidence });
        if self.types.is_var(lhs) {
            self.inert.summary.variable_rules |= FlavourSet::of([flavour]);
            self.pass_weight(lhs, rhs);
            if self.types.has(lhs, Flags::FLEXIBLE) {
                self.inert.add_watcher(self.types, lhs, (id, flavour), Trigger::Fill);
                // It may be unfilled only because its kind is.
                let kind = self.types.kind_of(lhs).unwrap_or(Ty::TYPE);
                self.watch(id, kind, Place::Left, None);
            }
        }
        for arg in self.types.args(lhs) {
            self.watch(id, arg, Place::Left, Some(flavour.nominal()));
        }
        // Improvement depends on the right side, which otherwise is rewritten only when used.
        let improves = !flavour.is_given() && self.types.is_injective_call(lhs);
        match self.inert.switches.kick_out {
            KickOut::Minimal => self.watch(id, rhs, Place::Right, improves.then_some(flavour)),
            _ => self.watch_right_side(id),
        }
    }

    fn watch_right_side(&mut self, id: Id) {
        let Equality { flavour, rhs, .. } = self.derivation[id].equality;
        self.watch(id, rhs, Place::Right, Some(flavour));
        let heads = std::iter::successors(Some(rhs), |&ty| Some(self.types.split_app(ty)?.0));
        if let Some(atom) =
            heads.last().filter(|&head| self.types.is_atom(head) && (head == rhs || !flavour.is_nominal()))
        {
            self.inert.add_watcher(self.types, atom, (id, flavour), Trigger::Rule(Place::Exposed, flavour));
        }
    }

    /// Adds a constraint that is no rule. If `status` is a link, it is from left to right.
    pub fn add_irreducible(&mut self, id: Id, status: Status, fuel: &mut Fuel) -> Ids {
        let Constraint { equality: Equality { flavour, lhs, rhs }, evidence, .. } = self.derivation[id];
        let (targets, is_link) = (self.inert.targets(flavour), matches!(status, Status::Link(_)));
        let rewrites = self.inert.may_rewrite_with(self.types, &self.derivation[id]);
        let is_weaker = |&twin: &Id| rewrites && targets.has(self.derivation[twin].equality.flavour);
        let mut evicted: Ids = self.inert.twins(lhs, rhs).filter(is_weaker).collect();
        self.inert.index_for(flavour).twins.push(pair(lhs, rhs), id);
        if is_link {
            self.trigger(lhs, &mut evicted, |_, _, _, trigger| matches!(trigger, Trigger::Link(at) if targets.has(at)));
            self.inert.index_for(flavour).links.push(lhs, Rule { id, flavour, rhs, evidence });
        }
        evicted.sort_unstable();
        evicted.dedup();
        evicted.retain(|&mut other| self.may_revisit(other, flavour, fuel));
        self.enter(id, status);
        let kicked_out = self.kick_out(id, evicted);
        for (side, place, may_be_linked) in [(lhs, Place::Left, true), (rhs, Place::Right, !is_link)] {
            match place == Place::Right
                && self.inert.switches.kick_out == KickOut::Ghc
                && self.derivation[id].is_oriented(self.types)
            {
                true => self.watch_right_side(id),
                false => self.watch(id, side, Place::Left, Some(flavour)),
            }
            if may_be_linked && !flavour.is_nominal() && self.types.is_neutral(side) {
                for prefix in self.types.prefixes(side) {
                    self.inert.index_for(flavour).watchers.push(prefix, (id, Trigger::Link(flavour)));
                }
            }
        }
        kicked_out
    }

    /// An evicted link can come back much as it was and evict its evictor, so among equals
    /// eviction is rationed.
    fn may_revisit(&mut self, id: Id, by: FlavourRole, fuel: &mut Fuel) -> bool {
        if self.inert.can_rewrite(self.derivation[id].equality.flavour, by) {
            if self.derivation[id].revisits == fuel::KICK_OUTS {
                fuel.cut(Bound::KickOuts);
                return false;
            }
            self.derivation.count_revisit(id);
        }
        true
    }

    /// Kicks out all that mentions `var`, which `by` has filled. An outer scope that mentions it
    /// gets its turn at the rollback that returns to it. Without that, the first Wanted would stay stuck:
    ///
    /// ```text
    /// [W] F ?x ~ Bool         -- inert, and out of sight in the block
    /// implication where
    ///   [W] ?x ~ Int
    /// ```
    pub fn fill(&mut self, var: Ty, by: Id) -> Ids {
        let inert = &mut *self.inert;
        // An outer Given is kicked out anew in each scope on the way to its own.
        let for_givens = inert.givens.watchers.outer_scope_with(var).map(|_| inert.marks.len() - 1);
        if let Some(scope) = for_givens.or(inert.goals.watchers.outer_scope_with(var)) {
            inert.marks[scope].late_fills.push((var, by));
        }
        if let Some(value) = self.types.filling(var) {
            self.pass_weight(var, value);
        }
        let mut evicted: Ids = self.inert.rules(var).map(|rule| rule.id).collect();
        self.trigger(var, &mut evicted, |_, _, _, _| true);
        self.kick_out(by, evicted)
    }

    /// Gives those that were still inert.
    pub fn kick_out(&mut self, by: Id, mut evicted: Ids) -> Ids {
        evicted.retain(|&mut id| {
            let constraint = self.derivation[id];
            let Equality { flavour, lhs, rhs } = constraint.equality;
            let index = self.inert.index_for(flavour);
            match constraint.status {
                Status::Rule => index.rules.retain(lhs, |rule| rule.id != id),
                Status::Link(_) | Status::Parked(_) => {
                    index.links.retain(lhs, |link| link.id != id);
                    index.twins.retain(pair(lhs, rhs), |twin| twin != id);
                }
                _ => return false,
            }
            self.inert.summary.size -= 1;
            self.inert.summary.loose_ends -= u64::from(is_loose_end(&constraint));
            self.derivation.kicked_out(id, by);
            true
        });
        evicted
    }

    fn enter(&mut self, id: Id, status: Status) {
        self.derivation.settle(id, status);
        let Equality { flavour, lhs, rhs } = self.derivation[id].equality;
        let calls = [lhs, rhs].into_iter().filter(|&side| flavour.is_nominal() && self.types.is_injective_call(side));
        calls.for_each(|call| self.inert.index_for(flavour).injective.push(self.types.head(call), id));
        let summary = &mut self.inert.summary;
        summary.size += 1;
        summary.loose_ends += u64::from(is_loose_end(&self.derivation[id]));
        let stats = self.derivation.stats_mut();
        stats.peak_inert = stats.peak_inert.max(summary.size);
    }

    /// Whatever mentions `var` will be rewritten to mention `value`.
    fn pass_weight(&mut self, var: Ty, value: Ty) {
        if self.types.is_var(value) {
            self.inert.add_weight(value, self.inert.weight(var).saturating_add(1));
        }
    }

    /// Removes the watchers of `ty` that fire, and those whose constraint has left.
    fn trigger(&mut self, ty: Ty, fired: &mut Ids, mut fires: impl FnMut(&Types, Id, &Constraint, Trigger) -> bool) {
        for index in [&mut self.inert.givens, &mut self.inert.goals] {
            index.watchers.retain(ty, |(id, trigger)| {
                self.types.work.add(1);
                let watcher = &self.derivation[id];
                let goes = watcher.status.is_inert() && fires(self.types, id, watcher, trigger);
                fired.extend(goes.then_some(id));
                watcher.status.is_inert() && !goes
            });
        }
    }

    /// Indexes the atoms of `ty` that rewriting at `at` reaches, and every flexible variable. Those in
    /// kinds count too, since a fill or an equation may be waiting for a kind.
    fn watch(&mut self, id: Id, ty: Ty, place: Place, at: Option<FlavourRole>) {
        let (types, flavour) = (&mut *self.types, self.derivation[id].equality.flavour);
        let mut pending: SmallVec<[(Ty, Option<FlavourRole>); 8]> = smallvec![(ty, at)];
        let (mut seen, is_low) = (FxHashSet::default(), types.height(ty) < LOW);
        while let Some((ty, at)) = pending.pop() {
            let wanted = if at.is_some() { Flags::VAR | Flags::FAMILY } else { Flags::FLEXIBLE };
            if !types.has(ty, wanted) || !(is_low || seen.insert((ty, at))) {
                continue;
            }
            types.work.add(1);
            if types.is_var(ty) || at.is_some() && types.is_call(ty) {
                self.inert.add_watcher(
                    types,
                    ty,
                    (id, flavour),
                    at.map_or(Trigger::Fill, |at| Trigger::Rule(place, at)),
                );
                self.inert.add_weight(ty, 1);
            }
            if let Some(var) = (!types.is_plain_variable(ty)).then(|| types.var(ty)).flatten() {
                let is_read = self.derivation[id].equality.sides().into_iter().any(|side| types.reads_kinds(side));
                pending.push((var.kind, at.filter(|_| is_read).map(FlavourRole::nominal)));
            }
            match types.node(ty) {
                Node::App(f, x) => pending.extend([(f, at), (x, at.and_then(|at| at.at(types.next_role(f))))]),
                _ => pending.extend(types.children(ty).chain(types.filling(ty)).map(|part| (part, at))),
            }
        }
    }
}
