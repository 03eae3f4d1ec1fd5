//! Links: an irreducible equality such as `f a ~R Int` cannot rewrite, but is followed at the head of
//! a goal that is otherwise stuck.

use super::repeats::{Action, Earlier};
use crate::solver::canonical::{Break, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Blocked, Event, Origin, Side, Sides, Step};
use crate::solver::fuel::Bound;
use crate::solver::inert::Rule;
use crate::solver::rewriter::Extent;
use crate::solver::rewritten::Rewritten;
use crate::types::{Equality, FlavourRole, Ty};

impl Rules<'_, '_> {
    /// A link from `ty`, or from `ty` without its last arguments.
    fn link_from(&self, ty: Ty, at: FlavourRole) -> Option<(Ty, Rule)> {
        self.cx.types.prefixes(ty).into_iter().find_map(|prefix| Some((prefix, self.cx.inert.link_for(prefix, at)?)))
    }

    /// `f a ~R s  ⟹  t ~R s`, by the link `f a ~R t`.
    ///
    /// GHC uses such a Given only for that very goal, and so fails on this:
    ///
    /// ```text
    /// [G/R] f a ~ Age
    /// [W/R] f a ~ Int
    /// ```
    pub(super) fn follow_link(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        if equality.flavour.is_nominal() {
            return Continue(goal);
        }
        let extents = equality.sides().map(|side| self.cx.types.is_neutral(side).then_some(Extent::Full));
        let goal = self.rewrite_sides(goal, extents)?;
        let Some((side, (prefix, link))) = self.link_to_follow(goal) else { return Continue(goal) };
        if self.outgrows_links(goal) {
            self.cx.fuel.cut(Bound::Links);
            return Continue(goal.blocked_by(Blocked::Growth));
        }
        let equality = self.equality(goal);
        match self.met_before(goal, Action::FollowLink) {
            None => {}
            Some(Earlier::Finished(earlier)) => return self.share(goal, earlier),
            Some(_) => return Continue(goal.blocked_by(Blocked::Repeat)),
        }
        let (derivation, mut sides) = (&mut *self.cx.derivation, equality.sides().map(Rewritten::same));
        derivation.stats_mut().rewrites += 1;
        let step = Step { by: Some(link.id), redex: prefix, reduct: link.rhs };
        derivation.record(Event::Rewrote { step, at: equality.flavour });
        let linked = Rewritten { ty: link.rhs, co: link.evidence };
        sides[side] = linked.applied_as(self.cx.types, derivation.coercions_mut(), prefix, sides[side].ty);
        let goal = Goal { blocked: None, endless: goal.endless.without(Sides::only(side)), ..goal };
        Break(Outcome::Again(self.replace_sides(goal, Origin::Linked, sides)))
    }

    /// Where kinds differ, links and rules can add an argument on each round, so no goal repeats:
    ///
    /// ```text
    /// [G/R] f [[a]] ~ g b
    /// [D/R] g ~ h [[a]]
    /// [D/R] h ~~ f
    /// [D/R] f [[a]] ~ Int
    /// ```
    fn outgrows_links(&self, goal: Goal) -> bool {
        self.equality(goal)
            .sides()
            .into_iter()
            .any(|side| self.cx.types.height(side) as usize > self.cx.extensions.ceiling)
    }

    fn link_to_follow(&self, goal: Goal) -> Option<(Side, (Ty, Rule))> {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        // Moving one side of `N a ~R N b` alone would lose the chance to decompose it.
        let may_move_one = || !self.has_one_newtype(goal);
        match [lhs, rhs].map(|side| self.link_from(side, flavour)) {
            [_, Some(found)] if found.1.rhs == lhs => Some((Side::Right, found)),
            [Some(found), other] if other.is_some() || found.1.rhs == rhs || may_move_one() => {
                Some((Side::Left, found))
            }
            [None, Some(found)] if may_move_one() => Some((Side::Right, found)),
            _ => None,
        }
    }

    /// A link leads from what is unknown to what is known, or else to something smaller.
    pub(super) fn start_of_link(&self, goal: Goal) -> Option<Side> {
        let (equality, types) = (self.equality(goal), &*self.cx.types);
        // Of the nominal ones, only a Given such as `F a ~ [F a]` is of use, and only to unfold.
        let is_cyclic = equality.flavour.is_given() && goal.blocked == Some(Blocked::Occurs);
        if equality.flavour.is_nominal() && !is_cyclic || !self.may_rewrite_with(goal) {
            return None;
        }
        let is_free = |ty| types.is_neutral(ty) && self.link_from(ty, equality.flavour).is_none();
        let free = Side::BOTH.into_iter().filter(|&side| is_free(equality.sides()[side]));
        free.max_by_key(|&side| (types.height(equality.sides()[side]), equality.sides()[side]))
    }
}
