//! The inert set: the constraints that are done with until something kicks them out.
//!
//! This file looks things up and `kick_out.rs` adds them. `invariant.rs` states what holds of the
//! rules. A nested scope sees the outer Givens, and may kick them out until it is rolled back. It
//! never sees the outer Wanteds and Deriveds, which its own Givens must not help.

mod filter;
#[cfg(all(test, feature = "cli"))]
mod invariant;
mod kick_out;
mod lists;
mod occurs;
mod paths;
mod policy;

pub(super) use filter::OccursFilter;
#[cfg(all(test, feature = "cli"))]
pub(super) use invariant::broken_invariant;
pub(super) use kick_out::Ids;
pub(super) use lists::Dense;
pub(super) use occurs::{Names, Occurrence};

use super::constraint::{Constraint, Id, Marks};
use crate::evidence::Co;
use crate::strategy::{FlavourSet, Strategy, Switches};
use crate::types::{Flags, FlavourRole, Ty, Types};
use lists::{Lists, Outer, PairLists};
use policy::Place;

/// What rewriting needs of an inert equality, stored under its left side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub id: Id,
    pub flavour: FlavourRole,
    pub rhs: Ty,
    pub evidence: Co,
}

/// What makes an inert constraint worth another look, stored under the type concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trigger {
    /// A rule, if the policy says so of a place that is rewritten at this flavour; or a fill.
    Rule(Place, FlavourRole),
    /// A link that can rewrite this flavour.
    Link(FlavourRole),
    Fill,
}

#[derive(Clone, Debug)]
struct Index {
    rules: Lists<Rule>,
    links: Lists<Rule>,
    /// Entries outlive their constraint's stay, so check its status.
    watchers: Lists<(Id, Trigger)>,
    /// Links and parked constraints, by their two sides in id order.
    twins: PairLists<Id>,
    /// Nominal equalities with a call of an injective family on one side, by the family.
    injective: Lists<Id>,
}

impl Index {
    fn new(outer: Outer) -> Self {
        Index {
            rules: Lists::new(outer),
            links: Lists::new(outer),
            watchers: Lists::new(outer),
            twins: Lists::new(outer),
            injective: Lists::new(outer),
        }
    }

    fn mark(&mut self) {
        self.rules.mark();
        self.links.mark();
        self.watchers.mark();
        self.twins.mark();
        self.injective.mark();
    }

    fn roll_back(&mut self) {
        self.rules.roll_back();
        self.links.roll_back();
        self.watchers.roll_back();
        self.twins.roll_back();
        self.injective.roll_back();
    }
}

/// Which flavours rewrite in a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rewriters {
    /// Those that the strategy allows.
    All,
    GivensOnly,
}

/// What is saved whole when a scope opens.
#[derive(Clone, Copy, Debug)]
struct Summary {
    /// What each flavour can rewrite.
    targets: [FlavourSet; 6],
    /// The flavours that have had a rule for a variable.
    variable_rules: FlavourSet,
    /// Has some rule had a `forall` on its right?
    has_polytypes: bool,
    size: u64,
    /// How many members are irreducible Givens, or Wanteds that went in a circle.
    loose_ends: u64,
}

/// A variable that an inner scope filled and an outer one mentions, and the constraint that did it.
pub(super) type LateFill = (Ty, Id);

#[derive(Clone, Debug)]
struct Mark {
    summary: Summary,
    weight_trail: usize,
    late_fills: Vec<LateFill>,
    /// The flexible variables that the scope's constraints mention, and whether a Given does.
    mentions: Vec<(Ty, bool)>,
}

#[derive(Clone, Debug)]
pub(super) struct InertSet {
    givens: Index,
    /// Wanteds and Deriveds.
    goals: Index,
    summary: Summary,
    switches: Switches,
    /// How much work rewriting a variable would cause: the lighter of two is rewritten.
    weights: Dense<u32>,
    weight_trail: Vec<(Ty, u32)>,
    marks: Vec<Mark>,
}

impl InertSet {
    pub fn new(strategy: &Strategy) -> Self {
        let targets = FlavourRole::ALL.map(|by| strategy.relation.targets(by));
        InertSet {
            givens: Index::new(Outer::Visible),
            goals: Index::new(Outer::Hidden),
            summary: Summary {
                targets,
                variable_rules: FlavourSet::empty(),
                has_polytypes: false,
                size: 0,
                loose_ends: 0,
            },
            switches: strategy.switches,
            weights: Dense::default(),
            weight_trail: Vec::new(),
            marks: Vec::new(),
        }
    }

    #[inline]
    fn targets(&self, by: FlavourRole) -> FlavourSet {
        self.summary.targets[by.index()]
    }

    #[inline]
    pub fn can_rewrite(&self, by: FlavourRole, target: FlavourRole) -> bool {
        self.targets(by).has(target)
    }

    /// Would any other constraint be rewritten by this one?
    pub fn may_rewrite_with(&self, types: &Types, constraint: &Constraint) -> bool {
        !self.targets(constraint.equality.flavour).is_empty()
            && !constraint.marks.contains(Marks::GUESS)
            && !constraint.equality.has(types, Flags::SKOLEM)
    }

    pub fn wanteds_rewrite(&self) -> bool {
        [FlavourRole::WN, FlavourRole::WR].into_iter().any(|by| !self.targets(by).is_empty())
    }

    fn rules(&self, lhs: Ty) -> impl Iterator<Item = Rule> {
        self.goals.rules.of(lhs).chain(self.givens.rules.of(lhs))
    }

    pub fn has_rule(&self, lhs: Ty) -> bool {
        self.rules(lhs).next().is_some()
    }

    #[inline]
    pub fn rule_for(&self, lhs: Ty, at: FlavourRole) -> Option<Rule> {
        let applies = |rule: &Rule| self.can_rewrite(rule.flavour, at);
        self.goals.rules.of(lhs).find(applies).or_else(|| self.givens.rules.of(lhs).find(applies))
    }

    pub fn link_for(&self, lhs: Ty, at: FlavourRole) -> Option<Rule> {
        self.goals.links.of(lhs).chain(self.givens.links.of(lhs)).find(|link| self.can_rewrite(link.flavour, at))
    }

    /// The irreducible constraints with these two sides, either way round.
    pub fn twins(&self, a: Ty, b: Ty) -> impl Iterator<Item = Id> {
        self.givens.twins.of(pair(a, b)).chain(self.goals.twins.of(pair(a, b)))
    }

    /// The Givens, or else the others, that have been inert with a call of this injective family.
    pub fn with_injective_call(&self, family: Ty, givens: bool) -> impl Iterator<Item = Id> {
        if givens { &self.givens } else { &self.goals }.injective.of(family)
    }

    /// Brings what is filed under `ty` into the cache.
    #[inline]
    pub fn glance_at(&self, ty: Ty) -> impl Sized {
        (self.weight(ty), self.givens.rules.has(ty), self.givens.watchers.has(ty))
    }

    pub fn some_right_side(&self, lhs: Ty) -> Option<Ty> {
        self.rules(lhs).next().map(|rule| rule.rhs)
    }

    pub fn weight(&self, var: Ty) -> u32 {
        self.weights.get(var)
    }

    pub fn is_in_a_given(&self, atom: Ty) -> bool {
        self.givens.watchers.has(atom)
    }

    /// Might the Givens imply more than rewriting and following links has found?
    pub fn has_loose_ends(&self) -> bool {
        self.summary.loose_ends > 0
    }

    pub fn has_polytypes(&self) -> bool {
        self.summary.has_polytypes
    }

    pub fn mark(&mut self, rewriters: Rewriters) {
        self.marks.push(Mark {
            summary: self.summary,
            weight_trail: self.weight_trail.len(),
            late_fills: Vec::new(),
            mentions: Vec::new(),
        });
        self.givens.mark();
        self.goals.mark();
        for by in FlavourRole::ALL.into_iter().filter(|by| rewriters == Rewriters::GivensOnly && !by.is_given()) {
            self.summary.targets[by.index()] = FlavourSet::empty();
        }
    }

    pub fn local_mentions(&self) -> &[(Ty, bool)] {
        self.marks.last().map_or(&[], |mark| &mark.mentions)
    }

    /// A fill outlasts its scope, so the caller must apply the result with [`Self::fill`].
    #[must_use]
    pub fn roll_back(&mut self) -> Vec<LateFill> {
        let mark = self.marks.pop().expect("a scope is open");
        self.givens.roll_back();
        self.goals.roll_back();
        self.summary = mark.summary;
        for (ty, weight) in self.weight_trail.drain(mark.weight_trail..).rev() {
            *self.weights.at(ty) = weight;
        }
        mark.late_fills
    }
}

fn pair(a: Ty, b: Ty) -> (Ty, Ty) {
    (a.min(b), a.max(b))
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn a_given_kicks_out_a_weaker_rule_for_its_variable() {
        let mut parts = Fixture::new("[D/N] a ~ Bool; [G/N] a ~ Int");
        let a = parts.derivation[Id(0)].equality.lhs;
        assert!(parts.add_rule(0).is_empty());
        assert!(parts.inert.rule_for(a, FlavourRole::WN).is_none());
        assert_eq!(parts.add_rule(1)[..], [Id(0)]);
        assert_eq!(parts.inert.rule_for(a, FlavourRole::DN).unwrap().id, Id(1));
    }

    #[test]
    fn an_inner_scope_sees_only_givens_and_leaves_them_as_they_were() {
        let mut parts = Fixture::new("[G/R] a ~ [b]; [D/N] b ~ Bool; [G/N] a ~ [Int]");
        let [a, b] = [0, 1].map(|id| parts.derivation[Id(id)].equality.lhs);
        assert!(parts.add_rule(0).is_empty() && parts.add_rule(1).is_empty());
        parts.inert.mark(Rewriters::All);
        assert!(parts.inert.rule_for(b, FlavourRole::DN).is_none());
        assert_eq!(parts.add_rule(2)[..], [Id(0)]);
        assert!(parts.inert.roll_back().is_empty());
        assert_eq!(parts.inert.rule_for(a, FlavourRole::WR).unwrap().id, Id(0));
        assert_eq!(parts.inert.rule_for(b, FlavourRole::DN).unwrap().id, Id(1));
    }
}
