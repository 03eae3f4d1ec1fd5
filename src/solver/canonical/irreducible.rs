//! Equalities that no rule takes apart, such as `f a ~R Int` and `a ~R [a]`.

use super::{Break, Canonical, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Blocked, Id, Marks};
use crate::solver::inert::{Names, Occurrence};
use crate::solver::rewriter::Extent;
use crate::strategy::Habit;
use crate::types::{Equality, Ty};
use std::convert::Infallible;

impl Rules<'_, '_> {
    /// `s ~ t  ⟹  nothing`, by an inert constraint with the same sides and as strong a flavour.
    pub(super) fn twin(&mut self, goal: Goal) -> Flow {
        let (Equality { flavour, lhs, rhs }, derivation) = (self.equality(goal), &*self.cx.derivation);
        let serves = |&twin: &Id| match derivation[twin].equality.flavour {
            other if other == flavour => derivation[twin].marks == derivation[goal.id].marks,
            other if other.rel != flavour.rel && self.cx.strategy.has(Habit::ExactTwins) => false,
            other => self.cx.inert.can_rewrite(other, flavour),
        };
        // A Wanted's calls are flattened at every role while it is a class constraint, and a Given's are not.
        if self.cx.strategy.has(Habit::PhantomCalls) && (self.has_phantom_call(lhs) || self.has_phantom_call(rhs)) {
            return Continue(goal);
        }
        let Some(twin) = self.cx.inert.twins(lhs, rhs).find(serves) else { return Continue(goal) };
        if !self.cx.equality(twin).flavour.is_given() {
            self.cx.derivation.add_marks(goal.id, Marks::BORROWED);
        }
        self.share(goal, twin)
    }

    /// The last rule: the goal becomes inert until something new can rewrite it.
    pub(super) fn park(&mut self, goal: Goal) -> Flow<Infallible> {
        let mut goal = self.refute_cycle(goal)?;
        goal = self.twin(goal)?;
        if !matches!(goal.blocked, Some(Blocked::Repeat | Blocked::Growth)) {
            goal = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
            goal = self.twin(goal)?;
        }
        let goal = self.notice_occurrence(goal)?;
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        if flavour.is_given() {
            self.cx.cast_to_kind_of(goal.id, flavour.flavour, lhs, rhs);
        }
        let (goal, status) = self.on_parking(goal);
        Break(Outcome::Canonical(Canonical::Irreducible(goal.id, status)))
    }

    /// `a ~R [a]`, for a strategy that takes every type for finite.
    fn refute_cycle(&mut self, goal: Goal) -> Flow {
        let Equality { lhs, rhs, .. } = self.equality(goal);
        let occurs = |(var, ty)| self.cx.types.is_var(var) && self.is_under_data(var, ty);
        match self.cx.strategy.has(Habit::FiniteCoercions) && [(lhs, rhs), (rhs, lhs)].into_iter().any(occurs) {
            true => self.refute(goal, Blocked::Occurs),
            false => Continue(goal),
        }
    }

    /// The occurs check, for an equality that never tried to be a rule.
    fn notice_occurrence(&mut self, goal: Goal) -> Flow {
        let (Equality { flavour, lhs, rhs }, cx) = (self.equality(goal), &mut *self.cx);
        let occurs = |&(atom, ty): &(Ty, Ty)| {
            cx.types.is_atom(atom)
                && cx.inert.occurrence(cx.types, atom, ty, flavour, Names::Opaque) == Occurrence::Rigid
        };
        match [(lhs, rhs), (rhs, lhs)].into_iter().find(occurs) {
            Some((atom, _)) if flavour.is_nominal() && self.is_finite(atom) => self.refute(goal, Blocked::Occurs),
            Some(_) => Continue(goal.blocked_by(Blocked::Occurs)),
            None => Continue(goal),
        }
    }
}
