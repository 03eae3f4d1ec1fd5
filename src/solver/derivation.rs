//! The record of a run: every constraint, where it came from, and its evidence.
//!
//! An equality is never edited. Each rule makes a child of it, so explanations and traces can be
//! read off afterwards. Evidence flows down from a Given to its children, and up to a Wanted from
//! its own.

use super::constraint::{Constraint, Event, Id, Marks, Origin, Source, Status};
use super::levels::Unfilled;
use super::options::Options;
use super::rewritten::Rewritten;
use crate::evidence::{Co, Coercion, Coercions};
use crate::types::{BlockId, Equality, Flavour, FlavourRole, InputId, Types};
use rustc_hash::FxHashSet;
use std::ops::{Index, Range};
use typed_index_collections::TiVec;

/// A trace stops growing here.
pub(crate) const MAX_EVENTS: usize = 20_000;

/// So many steps of a walk over the record take about as long as one over a type.
const STEPS_PER_UNIT: u64 = 4;

/// Counts of what a run did. They do not depend on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Goals that the canonicaliser looked at.
    pub steps: u64,
    /// Uses of an inert equality, a family's equation or a filled variable.
    pub rewrites: u64,
    /// Constraints moved from the inert set back to the work list.
    pub kick_outs: u64,
    /// Equalities copied to another flavour.
    pub copies: u64,
    /// The most constraints that were inert at once.
    pub peak_inert: u64,
    /// Fuel spent.
    pub fuel: u64,
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    /// The first constraint made in the scope.
    first: Id,
    trail: usize,
    runs: usize,
    failures: usize,
    block: BlockId,
}

/// A constraint that can never hold under the Givens of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub id: Id,
    pub block: BlockId,
}

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    constraints: TiVec<Id, Constraint>,
    coercions: Coercions,
    /// The evidence of every Derived.
    absent: Co,
    deriveds_as_wanteds: bool,
    /// The constraint that last set out to prove each input.
    attempts: TiVec<InputId, Option<Id>>,
    failures: Vec<Failure>,
    unfilled: Vec<Unfilled>,
    tracing: bool,
    events: Vec<Event>,
    stats: Stats,
    marks: Vec<Mark>,
    /// Constraints of outer scopes, as they were before an inner one changed them.
    trail: Vec<(Id, Constraint)>,
    /// The constraints of the open scopes are in these runs of ids, and from `last_run` on.
    runs: Vec<Range<u32>>,
    last_run: u32,
}

impl Derivation {
    pub(super) fn new(options: &Options, inputs: usize) -> Self {
        let mut coercions = Coercions::default();
        Derivation {
            constraints: TiVec::with_capacity(inputs * 2),
            absent: coercions.add(Coercion::Absent),
            coercions,
            deriveds_as_wanteds: options.strategy.deriveds_as_wanteds,
            attempts: TiVec::with_capacity(inputs),
            failures: Vec::new(),
            unfilled: Vec::new(),
            tracing: options.trace,
            events: Vec::new(),
            stats: Stats::default(),
            marks: Vec::new(),
            trail: Vec::new(),
            runs: Vec::new(),
            last_run: 0,
        }
    }

    /// The evidence that a new equality starts with: `proof` if it is Given.
    pub(super) fn evidence_for(&mut self, flavour: Flavour, proof: impl FnOnce(&mut Coercions) -> Co) -> Co {
        match flavour {
            Flavour::Given => proof(&mut self.coercions),
            Flavour::Derived => self.absent,
            Flavour::Wanted => self.coercions.hole(),
        }
    }

    fn as_derived(&mut self, equality: Equality) -> (Equality, Co, Marks) {
        let with = |flavour| Equality { flavour: FlavourRole::new(flavour, equality.flavour.rel), ..equality };
        match self.deriveds_as_wanteds {
            true => (with(Flavour::Wanted), self.coercions.hole(), Marks::OPTIONAL),
            false => (with(Flavour::Derived), self.absent, Marks::empty()),
        }
    }

    pub(super) fn input(&mut self, input: InputId, equality: Equality) -> Id {
        let (equality, evidence, marks) = match equality.flavour.flavour {
            Flavour::Derived => self.as_derived(equality),
            flavour => (equality, self.evidence_for(flavour, |all| all.add(Coercion::Given(input))), Marks::empty()),
        };
        let (source, status) = (Source::Input(input), Status::Waiting);
        let constraint =
            Constraint { equality, evidence, source, depth: 0, revisits: 0, wakings: 0, unwrappings: 0, status, marks };
        let id = self.constraints.push_and_get_key(constraint);
        self.attempts.resize(self.attempts.len().max(usize::from(input) + 1), None);
        self.attempts[input] = Some(id);
        id
    }

    /// A child that says nothing new of the outer variables: a name's definition, or an instance.
    pub(super) fn fact(&mut self, parent: Id, origin: Origin, equality: Equality, evidence: Co) -> Id {
        let id = self.child(parent, origin, equality, evidence);
        self.edit(id).marks = Marks::NO_NEWS;
        id
    }

    /// A Wanted once more, with a hole of its own.
    pub(super) fn restate(&mut self, wanted: Id, origin: Origin) -> Id {
        let hole = self.coercions.hole();
        let id = self.child(wanted, origin, self[wanted].equality, hole);
        self.edit(id).marks = Marks::empty();
        id
    }

    /// Makes this restatement of an input stand for it.
    pub(super) fn set_attempt(&mut self, id: Id) {
        let input = self.input_of(id);
        self.attempts[input] = Some(id);
    }

    pub(super) fn child(&mut self, parent: Id, origin: Origin, equality: Equality, evidence: Co) -> Id {
        let (source, status) = (Source::Child(parent, origin), Status::Waiting);
        crate::kernel::arena::reserve(&mut self.constraints.raw, 1);
        let id = self.constraints.push_and_get_key(Constraint { equality, evidence, source, status, ..self[parent] });
        self.record(Event::Made(id));
        id
    }

    /// A child whose evidence nobody needs.
    pub(super) fn derived_child(&mut self, parent: Id, origin: Origin, equality: Equality) -> Id {
        let (equality, evidence, marks) = self.as_derived(equality);
        let id = self.child(parent, origin, equality, evidence);
        self.edit(id).marks |= marks;
        id
    }

    /// Replaces `s ~ t` by `s' ~ t'`, given how `s` and `t` were rewritten.
    pub(super) fn replace_sides(&mut self, id: Id, origin: Origin, [left, right]: [Rewritten; 2]) -> Id {
        if (left.co, right.co) == (Co::NONE, Co::NONE) {
            return id;
        }
        let (old, flavour) = (self[id].evidence, self[id].equality.flavour);
        let evidence = self.evidence_for(flavour.flavour, |coercions| {
            let (back, rest) = (coercions.sym(left.co), coercions.trans(old, right.co));
            coercions.trans(back, rest)
        });
        self.prove(id, |coercions| {
            let back = coercions.sym(right.co);
            let rest = coercions.trans(evidence, back);
            coercions.trans(left.co, rest)
        });
        let new = self.successor(id, origin, Equality { flavour, lhs: left.ty, rhs: right.ty }, evidence);
        if self.coercions.rests_on_wanted(left.co) || self.coercions.rests_on_wanted(right.co) {
            self.edit(new).marks |= Marks::REWRITTEN_BY_WANTED;
        }
        new
    }

    /// Replaces `s ~ t` by `t ~ s`.
    pub(super) fn swap_sides(&mut self, id: Id) -> Id {
        let (old, Equality { flavour, lhs, rhs }) = (self[id].evidence, self[id].equality);
        let evidence = self.evidence_for(flavour.flavour, |coercions| coercions.sym(old));
        self.prove(id, |coercions| coercions.sym(evidence));
        self.successor(id, Origin::Swapped, Equality { flavour, lhs: rhs, rhs: lhs }, evidence)
    }

    fn successor(&mut self, id: Id, origin: Origin, equality: Equality, evidence: Co) -> Id {
        self.retire(id);
        self.child(id, origin, equality, evidence)
    }

    /// Fills the hole of `id`, if it is a Wanted that no search has proved while it waited.
    pub(super) fn prove(&mut self, id: Id, proof: impl FnOnce(&mut Coercions) -> Co) {
        if self[id].equality.flavour.is_wanted() && self.coercions[self[id].evidence] == Coercion::Hole(None) {
            let (hole, proof) = (self[id].evidence, proof(&mut self.coercions));
            self.coercions.fill(hole, proof);
        }
    }

    pub(super) fn settle(&mut self, id: Id, status: Status) {
        self.edit(id).status = status;
        if let Status::Failed(_) = status {
            self.failures.push(Failure { id, block: self.marks.last().map_or(BlockId::ROOT, |mark| mark.block) });
        }
        self.record(Event::Settled(id, status));
    }

    pub(super) fn note_unfilled(&mut self, unfilled: Unfilled) {
        self.unfilled.push(unfilled);
    }

    pub fn unfilled(&self) -> &[Unfilled] {
        &self.unfilled
    }

    pub(super) fn add_marks(&mut self, id: Id, marks: Marks) {
        self.edit(id).marks |= marks;
    }

    /// For a new child, which has its parent's marks.
    pub(super) fn remove_marks(&mut self, id: Id, marks: Marks) {
        self.edit(id).marks -= marks;
    }

    /// Counts one more round of naming or improvement behind `id`.
    pub(super) fn deepen(&mut self, id: Id) {
        self.edit(id).depth += 1;
    }

    pub(super) fn count_unwrapping(&mut self, id: Id) {
        self.edit(id).unwrappings = self[id].unwrappings.saturating_add(1);
    }

    pub(super) fn count_revisit(&mut self, id: Id) {
        self.edit(id).revisits += 1;
    }

    /// Its children stand for it from now on.
    pub(super) fn retire(&mut self, id: Id) {
        self.edit(id).status = Status::Replaced;
    }

    /// Notes that `id` has left the inert set. An outer Given tells this scope nothing new.
    pub(super) fn kicked_out(&mut self, id: Id, by: Id) {
        let marks = if self.is_local(id) { Marks::empty() } else { Marks::NO_NEWS };
        let constraint = self.edit(id);
        (constraint.status, constraint.wakings) = (Status::Waiting, constraint.wakings.saturating_add(1));
        constraint.marks |= marks;
        self.stats.kick_outs += 1;
        self.record(Event::KickedOut { id, by });
    }

    /// A change to a constraint of an outer scope is undone when this one closes.
    #[inline]
    fn edit(&mut self, id: Id) -> &mut Constraint {
        if !self.is_local(id) {
            self.trail.push((id, self[id]));
        }
        &mut self.constraints[id]
    }

    #[inline]
    pub(super) fn record(&mut self, event: Event) {
        if self.tracing && self.events.len() < MAX_EVENTS {
            self.events.push(event);
        }
    }

    /// Gives the old setting.
    pub(super) fn set_tracing(&mut self, tracing: bool) -> bool {
        std::mem::replace(&mut self.tracing, tracing)
    }

    #[inline]
    pub(super) fn stats_mut(&mut self) -> &mut Stats {
        &mut self.stats
    }

    #[inline]
    pub fn coercions_mut(&mut self) -> &mut Coercions {
        &mut self.coercions
    }

    pub(super) fn mark(&mut self, block: BlockId) {
        let first = self.next_id();
        self.runs.extend(Some(self.last_run..first.0).filter(|run| !run.is_empty()));
        self.marks.push(Mark {
            first,
            trail: self.trail.len(),
            runs: self.runs.len(),
            failures: self.failures.len(),
            block,
        });
        self.last_run = first.0;
    }

    /// The scope's constraints stay on record, as they ended.
    pub(super) fn roll_back(&mut self, keep_failures: bool) {
        let mark = self.marks.pop().expect("a scope is open");
        if !keep_failures {
            self.failures.truncate(mark.failures);
        }
        for (id, constraint) in self.trail.drain(mark.trail..).rev() {
            self.constraints[id] = constraint;
        }
        self.runs.truncate(mark.runs);
        self.last_run = self.next_id().0;
    }

    /// The first constraint that the innermost open scope made, or will make.
    #[inline]
    pub(super) fn first_local(&self) -> Id {
        self.marks.last().map_or(Id(0), |mark| mark.first)
    }

    #[inline]
    pub(super) fn is_local(&self, id: Id) -> bool {
        id >= self.first_local()
    }

    pub(super) fn next_id(&self) -> Id {
        self.constraints.next_key()
    }

    /// The constraints of the open scopes, from `start` on.
    pub fn in_scope(&self, start: Id) -> impl Iterator<Item = Id> {
        let runs = self.runs[self.runs.partition_point(|run| run.end <= start.0)..].iter().cloned();
        let runs = runs.chain(std::iter::once(self.last_run..self.next_id().0));
        runs.flat_map(move |run| run.start.max(start.0)..run.end).map(Id).inspect(|_| self.coercions.walked.add(1))
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.next_id().0).map(Id)
    }

    pub fn coercions(&self) -> &Coercions {
        &self.coercions
    }

    /// Moves the cost of the walks since the last call to the store's meter.
    #[inline]
    pub(super) fn charge_walks(&self, types: &Types) {
        let walked = self.coercions.walked.get();
        types.work.add(walked / STEPS_PER_UNIT);
        self.coercions.walked.set(walked % STEPS_PER_UNIT);
    }

    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// What can never hold, in the order found.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// `id`, its parent, and so on up to an input.
    pub fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id| self[id].parent()).inspect(|_| self.coercions.walked.add(1))
    }

    pub fn root(&self, id: Id) -> Id {
        self.ancestry(id).last().unwrap_or(id)
    }

    pub fn input_of(&self, mut id: Id) -> InputId {
        loop {
            self.coercions.walked.add(1);
            match self[id].source {
                Source::Input(input) => return input,
                Source::Child(parent, _) => id = parent,
            }
        }
    }

    /// `None` until the input is handed to the solver.
    pub fn attempt(&self, input: InputId) -> Option<Id> {
        *self.attempts.get(input)?
    }

    /// The coercion for an input Wanted.
    pub fn proof(&self, input: InputId) -> Co {
        self.attempt(input).map_or(self.absent, |id| self[id].evidence)
    }

    /// Has its proof no gap? Only the checker can say that it is right.
    pub(super) fn is_proved(&self, id: Id) -> bool {
        self.coercions.gaps(vec![self[id].evidence], &mut FxHashSet::default()).next().is_none()
    }

    pub(super) fn retain_unproved(&self, wanteds: &mut Vec<Id>) {
        let mut complete = FxHashSet::default();
        wanteds.retain(|&id| {
            let has_gap = self.coercions.gaps(vec![self[id].evidence], &mut complete).next().is_some();
            if has_gap {
                complete = FxHashSet::default();
            }
            has_gap
        });
    }

    /// Those of `among` whose empty holes the proofs of `wanteds` rest on.
    pub fn unsolved_under(&self, wanteds: &[Id], among: impl Iterator<Item = Id>) -> Vec<Id> {
        let roots = wanteds.iter().map(|&id| self[id].evidence).collect();
        let gaps: FxHashSet<Co> = self.coercions.gaps(roots, &mut FxHashSet::default()).collect();
        among.filter(|&id| gaps.contains(&self[id].evidence)).take(gaps.len()).collect()
    }
}

impl Index<Id> for Derivation {
    type Output = Constraint;

    #[inline]
    fn index(&self, id: Id) -> &Constraint {
        &self.constraints[id]
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn a_wanted_rests_on_its_successor() {
        let Fixture { mut derivation, .. } = Fixture::new("[W] a ~ b");
        let swapped = derivation.swap_sides(Id(0));
        assert_eq!(derivation.ancestry(swapped).collect::<Vec<_>>(), [swapped, Id(0)]);
        assert_eq!(derivation.unsolved_under(&[Id(0)], derivation.ids()), [swapped]);
    }

    #[test]
    fn rolling_back_restores_outer_constraints_and_hides_inner_ones() {
        let Fixture { mut derivation, .. } = Fixture::new("[G] a ~ b");
        let before = derivation[Id(0)];
        derivation.mark(BlockId(1));
        let inner = derivation.swap_sides(Id(0));
        assert_eq!(derivation.in_scope(Id(0)).collect::<Vec<_>>(), [Id(0), inner]);
        derivation.roll_back(true);
        assert_eq!(derivation[Id(0)], before);
        let outer = derivation.swap_sides(Id(0));
        assert_eq!(derivation.in_scope(Id(0)).collect::<Vec<_>>(), [Id(0), outer]);
    }
}
