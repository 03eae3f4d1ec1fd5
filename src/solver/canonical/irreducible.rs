//! Equalities that no rule takes apart, such as `f a ~R Int` and `a ~R [a]`.
//!
//! These cannot rewrite, but a representational one is kept as a *link*: the canonicaliser
//! follows it at the head of a goal that is otherwise stuck.

use super::table::{Action, Earlier};
use super::{Break, Canonical, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Blocked, Event, Id, Marks, Origin, Side, Sides, Status, Step};
use crate::solver::fuel::Bound;
use crate::solver::inert::{Names, Occurrence, Rule};
use crate::solver::rewriter::Extent;
use crate::solver::rewritten::Rewritten;
use crate::types::{Equality, FlavourRole, Node, Ty, deep};
use rustc_hash::FxHashMap;
use std::convert::Infallible;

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
        match self.state.table.visit(goal.id, equality, Action::FollowLink) {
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
        self.equality(goal).sides().into_iter().any(|side| self.cx.types.height(side) as usize > self.state.ceiling)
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

    /// `[W] s ~ [t]  ⟹  [F s] ~ [t]`, by one use of a postponed Given `s ~ [F s]` on the stuck side.
    ///
    /// As a rule that Given would unroll both sides alike, and the two would never meet.
    pub(super) fn unfold(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        if !self.cx.work.has_postponed() || !equality.flavour.is_wanted() {
            return Continue(goal);
        }
        let side = match equality.sides().map(|side| self.cx.types.rigid_head(side)) {
            [None, Some(_)] => Side::Left,
            [Some(_), None] => Side::Right,
            _ => return Continue(goal),
        };
        let derivation = &*self.cx.derivation;
        let earlier = derivation.ancestry(goal.id).filter(|&step| derivation[step].origin() == Origin::Unfolded);
        if earlier.count() >= self.cx.work.depth_limit() as usize {
            return Continue(goal);
        }
        let mut sides = equality.sides().map(Rewritten::same);
        sides[side] = self.unfolded(sides[side].ty, equality.flavour.nominal(), &mut FxHashMap::default());
        match self.replace_sides(goal, Origin::Unfolded, sides) {
            same if same.id == goal.id => Continue(goal),
            new => Break(Outcome::Again(new)),
        }
    }

    fn unfolded(&mut self, ty: Ty, at: FlavourRole, memo: &mut FxHashMap<Ty, Rewritten>) -> Rewritten {
        if let Some(link) = self.cx.inert.link_for(ty, at) {
            return Rewritten { ty: link.rhs, co: link.evidence };
        }
        let Node::App(f, x) = self.cx.types.node(ty) else { return Rewritten::same(ty) };
        memo.get(&ty).copied().unwrap_or_else(|| {
            self.cx.types.work += 1;
            let (f, x) = deep(|| (self.unfolded(f, at, memo), self.unfolded(x, at, memo)));
            let new = self.cx.congruence(ty, f, x);
            memo.insert(ty, new);
            new
        })
    }

    /// `s ~ t  ⟹  nothing`, by an inert constraint with the same sides and as strong a flavour.
    pub(super) fn twin(&mut self, goal: Goal) -> Flow {
        let (Equality { flavour, lhs, rhs }, derivation) = (self.equality(goal), &*self.cx.derivation);
        let serves = |&twin: &Id| match derivation[twin].equality.flavour {
            other if other == flavour => derivation[twin].marks == derivation[goal.id].marks,
            other => self.cx.inert.can_rewrite(other, flavour),
        };
        let Some(twin) = self.cx.inert.twins(lhs, rhs).find(serves) else { return Continue(goal) };
        if !self.cx.equality(twin).flavour.is_given() {
            self.cx.derivation.add_marks(goal.id, Marks::BORROWED);
        }
        self.share(goal, twin)
    }

    /// The last rule: the goal becomes inert until something new can rewrite it.
    pub(super) fn park(&mut self, goal: Goal) -> Flow<Infallible> {
        let mut goal = self.twin(goal)?;
        if !matches!(goal.blocked, Some(Blocked::Repeat | Blocked::Growth)) {
            goal = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
            goal = self.twin(goal)?;
        }
        let goal = self.notice_occurrence(goal)?;
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        if flavour.is_given() {
            self.cx.cast_to_kind_of(goal.id, flavour.flavour, lhs, rhs);
        }
        self.saturate(goal);
        let why = goal.blocked.unwrap_or(Blocked::Irreducible);
        let (goal, status) = match self.start_of_link(goal) {
            None => (goal, Status::Parked(why)),
            Some(Side::Left) => (goal, Status::Link(why)),
            Some(Side::Right) => (self.swap_sides(goal), Status::Link(why)),
        };
        Break(Outcome::Canonical(Canonical::Irreducible(goal.id, status)))
    }

    /// The occurs check, for an equality that never tried to be a rule.
    fn notice_occurrence(&mut self, goal: Goal) -> Flow {
        let (Equality { flavour, lhs, rhs }, cx) = (self.equality(goal), &mut *self.cx);
        let occurs = |(atom, ty)| {
            cx.types.is_atom(atom)
                && cx.inert.occurrence(cx.types, atom, ty, flavour, Names::Opaque) == Occurrence::Rigid
        };
        match [(lhs, rhs), (rhs, lhs)].into_iter().any(occurs) {
            true if flavour.is_nominal() => self.refute(goal, Blocked::Occurs),
            true => Continue(goal.blocked_by(Blocked::Occurs)),
            false => Continue(goal),
        }
    }

    /// A link leads from what is unknown to what is known, or else to something smaller.
    fn start_of_link(&self, goal: Goal) -> Option<Side> {
        let (equality, types) = (self.equality(goal), &*self.cx.types);
        if equality.flavour.is_nominal() || !self.may_rewrite_with(goal) {
            return None;
        }
        let is_free = |ty| types.is_neutral(ty) && self.link_from(ty, equality.flavour).is_none();
        let free = Side::BOTH.into_iter().filter(|&side| is_free(equality.sides()[side]));
        free.max_by_key(|&side| (types.height(equality.sides()[side]), equality.sides()[side]))
    }
}
