//! Equalities with a variable or a family call on one side, which can become rules.

use super::{Break, Canonical, Continue, Flow, Goal, Outcome, Rules};
use crate::evidence::Coercion;
use crate::solver::constraint::{Blocked, Origin, Status};
use crate::solver::inert::{Names, Occurrence};
use crate::solver::rewriter::Extent;
use crate::solver::rewritten::Rewritten;
use crate::strategy::{Habit, KickOut};
use crate::types::{Equality, Flags, FlavourRole, Ty, VarSort};
use std::cmp::Reverse;

/// The later of two is the better left side of a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    NoAtom,
    Rigid,
    Flexible,
    Name,
    Call,
}

impl Rules<'_, '_> {
    /// Fills a flexible variable, or makes the equality a rule.
    pub(super) fn equate_atom(&mut self, goal: Goal) -> Flow {
        if !self.equality(goal).sides().into_iter().any(|side| self.cx.types.is_atom(side)) {
            return Continue(goal);
        }
        let mut goal = self.fill(goal)?;
        if self.cx.strategy.kick_out() != KickOut::Minimal {
            // Only once: with `a ~R f a` and `f ~R Maybe`, each rewriting would find more to do.
            goal = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
        }
        if !self.may_rewrite_with(goal) {
            let is_backwards = !self.cx.types.is_atom(self.equality(goal).lhs);
            return Continue(if is_backwards && self.cx.strategy.kick_out() == KickOut::Ghc {
                self.swap_sides(goal)
            } else {
                goal
            });
        }
        if !self.equality(goal).flavour.is_given() {
            goal = self.when_stuck(goal)?;
            goal = self.guess_fills(goal)?;
        }
        let goal = self.orient(goal);
        let Equality { flavour, rhs, .. } = self.equality(goal);
        if self.cx.strategy.has(Habit::PhantomCalls) && !flavour.is_nominal() && self.has_phantom_call(rhs) {
            return Continue(goal.blocked_by(Blocked::Occurs));
        }
        let goal = self.flatten_rule(goal)?;
        if self.has_live_call(goal) { Continue(goal) } else { self.occurs_check(goal) }
    }

    pub fn may_rewrite_with(&self, goal: Goal) -> bool {
        self.cx.inert.may_rewrite_with(self.cx.types, &self.cx.derivation[goal.id])
    }

    /// `t ~ a  ⟹  a ~ t`. Of two variables alike it takes the lighter, which keeps chains of
    /// variables logarithmic. Before all else it takes the deeper, which might otherwise escape:
    ///
    /// ```text
    /// implication b where
    ///   [G] a ~ b
    ///   [W] ?r ~ a
    /// ```
    ///
    /// A weaker equality cannot rewrite a Given, so it rewrites towards what the Givens mention. Here
    /// `Wire ?b` must become `Wire a`, or the Given would never apply:
    ///
    /// ```text
    /// [G] Host (Wire a) ~ a
    /// [D] Host (Wire ?b) ~ ?b
    /// [D] Wire a ~ Wire ?b
    /// ```
    fn orient(&mut self, goal: Goal) -> Goal {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        if self.cx.strategy.has(Habit::WrittenOrientation) {
            return if self.standing(flavour, rhs) > self.standing(flavour, lhs) {
                self.swap_sides(goal)
            } else {
                goal
            };
        }
        let levels_matter = self.cx.levels.current() > 0 && self.cx.types.is_atom(lhs) && self.cx.types.is_atom(rhs);
        let mut preference = |ty: Ty| {
            let level = if levels_matter { self.cx.levels.deepest(self.cx.types, ty) } else { 0 };
            let rank = match self.cx.types.var_sort(ty) {
                None if self.cx.types.is_call(ty) => Rank::Call,
                None => Rank::NoAtom,
                Some(VarSort::Name) => Rank::Name,
                Some(VarSort::Flexible) => Rank::Flexible,
                Some(VarSort::Rigid | VarSort::Skolem) => Rank::Rigid,
            };
            let is_free = !flavour.is_given() && !self.cx.inert.is_in_a_given(ty);
            (level, rank, is_free, self.cx.types.height(ty), Reverse(self.cx.inert.weight(ty)))
        };
        if preference(rhs) > preference(lhs) { self.swap_sides(goal) } else { goal }
    }

    /// GHC's preference for a left side: a call, then a flexible variable of a Wanted, then a deeper variable.
    fn standing(&self, flavour: FlavourRole, ty: Ty) -> impl Ord + use<> {
        let types = &*self.cx.types;
        let is_flexible = types.has(ty, Flags::FLEXIBLE);
        let size = self.cx.strategy.has(Habit::LargerCallFirst).then(|| types.subterms(&[ty], Flags::all()).count());
        let level = if types.is_var(ty) { self.cx.levels.of(ty) } else { 0 };
        (types.is_atom(ty), types.is_call(ty), is_flexible && !flavour.is_given(), level, is_flexible, size)
    }

    /// `a ~ [F b]  ⟹  a ~ [%1],  F b ~ %1`, which leaves a family only at the head of the left side.
    ///
    /// A deep Given waits instead, since its names can breed for ever:
    ///
    /// ```text
    /// type instance Pairs (a, b) = (Pairs a, Pairs b)
    /// [G/N] a ~ Pairs (a, Int)
    /// ```
    fn flatten_rule(&mut self, mut goal: Goal) -> Flow {
        if self.cx.types.has(self.equality(goal).rhs, Flags::FAMILY) {
            goal = self.rewrite_sides(goal, [None, Some(Extent::Full)])?;
        }
        let (Equality { flavour, lhs, rhs }, types) = (self.equality(goal), &*self.cx.types);
        let is_cyclic = || flavour == FlavourRole::GN && types.mentions(rhs, lhs);
        let was_broken =
            || self.cx.derivation.ancestry(goal.id).any(|id| self.cx.derivation[id].origin() == Origin::Naming);
        if self.cx.strategy.has(Habit::NoFlattening) && !is_cyclic()
            || self.cx.strategy.has(Habit::BreakOnce) && is_cyclic() && was_broken()
        {
            return Continue(goal);
        }
        let is_deep = flavour.is_given() && self.cx.derivation[goal.id].depth >= self.cx.work.depth_limit();
        if is_deep && types.args(lhs).into_iter().chain([rhs]).any(|part| types.has(part, Flags::FAMILY)) {
            return Break(Outcome::Canonical(Canonical::Irreducible(goal.id, Status::Link(Blocked::Postponed))));
        }
        match self.state.names.flatten_rule(self.cx, goal.id) {
            same if same == goal.id => Continue(goal),
            id => Break(Outcome::Again(Goal { id, ..goal })),
        }
    }

    /// A call that flattening had to leave under its `forall` may yet reduce to anything, and so to
    /// the left side. No occurs check could see that coming:
    ///
    /// ```text
    /// type instance G x Int = F Int
    /// [G] F Int ~ (forall x. G x b)
    /// [G] b ~ Int
    /// ```
    fn has_live_call(&self, goal: Goal) -> bool {
        let (rhs, types) = (self.equality(goal).rhs, &*self.cx.types);
        let may_reduce =
            |ty| types.head_def(ty).is_some_and(|def| !def.equations.is_empty() || def.operation.is_some());
        let is_live =
            |ty| types.is_call(ty) && types.has(ty, Flags::BOUND) && types.has(ty, Flags::VAR) && may_reduce(ty);
        types.has(rhs, Flags::POLY) && types.subterms(&[rhs], Flags::FAMILY).any(is_live)
    }

    /// Is it a contradiction that `atom` is nominally equal to a type that has it as a part? Not for a
    /// call: `type instance F Int = [F Int]` is a legal equation. Nor for a variable of the solver's own, which
    /// may stand for a part of a call. Nor for a flexible one in a run that may fill it with a call.
    pub(super) fn is_finite(&self, atom: Ty) -> bool {
        let may_be_a_call = |sort| sort == VarSort::Name || sort == VarSort::Flexible && self.state.endless_variables;
        self.state.finite_calls
            || self.cx.types.var(atom).is_some_and(|var| !may_be_a_call(var.sort) && !var.is_unknown())
    }

    /// `a ~ t` is a rule unless rewriting `t` leads back to `a`.
    ///
    /// `a ~N [a]` can never hold. `a ~R [a]` is only blocked, since `a` may be a newtype of `[a]`.
    fn occurs_check(&mut self, goal: Goal) -> Flow {
        let (Equality { flavour, lhs, rhs }, cx) = (self.equality(goal), &mut *self.cx);
        let is_dead_end = cx.types.is_var(rhs) && cx.types.filling(rhs).is_none() && !cx.inert.has_rule(rhs);
        let may_loop = cx.types.is_var(lhs) && !is_dead_end && cx.filter.may_reach(cx.types, rhs, lhs);
        let is_plain = cx.strategy.has(Habit::PlainOccursCheck) || cx.strategy.has(Habit::NoFlattening);
        let found = match may_loop.then(|| cx.inert.occurrence(cx.types, lhs, rhs, flavour, Names::Opaque)) {
            None | Some(Occurrence::Absent) if is_plain && cx.types.mentions(rhs, lhs) => Occurrence::UnderFamily,
            found => found.unwrap_or(Occurrence::Absent),
        };
        match found {
            Occurrence::Absent => Break(Outcome::Canonical(Canonical::Rule { id: self.homogenise(goal).id, may_loop })),
            Occurrence::Rigid if flavour.is_nominal() && self.is_finite(lhs) => {
                let goal = self.rewrite_sides(goal, [None, Some(Extent::Full)])?;
                self.refute(goal, Blocked::Occurs)
            }
            Occurrence::Rigid | Occurrence::UnderFamily => Continue(goal.blocked_by(Blocked::Occurs)),
        }
    }

    /// `(a :: k₁) ~ (t :: k₂)  ⟹  h : k₂ ~ k₁,  a ~ (t |> h)`
    fn homogenise(&mut self, goal: Goal) -> Goal {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        let Some((ty, kinds)) = self.cx.cast_to_kind_of(goal.id, flavour.flavour, lhs, rhs) else { return goal };
        let co = self.cx.coercion(Coercion::Coherence(ty, self.cx.derivation[kinds].evidence));
        self.replace_sides(goal, Origin::Cast, [Rewritten::same(lhs), Rewritten { ty, co }])
    }
}
