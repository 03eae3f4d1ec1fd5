//! Equalities that no rule takes apart, such as `f a ~R Int` and `a ~R [a]`.
//!
//! These cannot rewrite, but a representational one is kept as a *link*: the canonicaliser
//! follows it at the head of a goal that is otherwise stuck.

use super::episode::{Action, Earlier, Exit, Flow};
use super::inert::{Rule, pair};
use super::occurs::Occurrence;
use super::rewrite::Rewritten;
use super::{Blocked, Depth, Event, Id, Origin, Solver, Status, Step};
use crate::types::{Args, Equality, FlavourRole, Node, Ty};
use std::convert::Infallible;

impl Solver<'_> {
    /// Is the representation of `ty` unknown?
    pub(super) fn is_neutral(&self, ty: Ty) -> bool {
        !matches!(self.types.node(ty), Node::Forall(..))
            && !self.types.head_def(ty).is_some_and(|def| def.sort.is_generative())
    }

    /// `f x y`, `f x` and `f`.
    pub(super) fn prefixes(&self, ty: Ty) -> Args {
        std::iter::successors(Some(ty), |&ty| Some(self.types.split_app(ty)?.0)).collect()
    }

    fn link_for(&self, side: Ty, flavour: FlavourRole) -> Option<(Ty, Rule)> {
        self.prefixes(side).into_iter().find_map(|prefix| {
            Some((prefix, self.inert.links.of(prefix).find(|link| self.can_rewrite(link.flavour, flavour))?))
        })
    }

    /// With the link `f a ~R t`, the goal `f a ~R s` becomes `t ~R s`.
    pub(super) fn follow_link(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        if flavour.is_nominal() {
            return Flow::Continue(id);
        }
        let id = self.rewrite_sides(id, [lhs, rhs].map(|side| self.is_neutral(side).then_some(Depth::Full)))?;
        let equality @ Equality { lhs, rhs, .. } = self[id].equality;
        let (side, (prefix, link)) = match [lhs, rhs].map(|side| self.link_for(side, flavour)) {
            [_, Some(found)] if found.1.rhs == lhs => (1, found),
            [Some(found), other] if other.is_some() || found.1.rhs == rhs || !self.may_guess(id) => (0, found),
            [None, Some(found)] if !self.may_guess(id) => (1, found),
            // Moving one side of `N a ~R N b` alone would lose the chance to decompose it.
            _ => return Flow::Continue(id),
        };
        match self.episode.visit(id, equality, Action::FollowLink) {
            None => {}
            Some(Earlier::Finished(earlier)) => return self.share(id, earlier),
            Some(_) => {
                self.episode.chain.blocked = Some(Blocked::Repeat);
                return Flow::Continue(id);
            }
        }
        self.stats.rewrites += 1;
        let step = Step { by: Some(link.id), redex: prefix, reduct: link.rhs };
        self.record(Event::Rewrote { step, at: flavour });
        let mut sides = [lhs, rhs].map(Rewritten::same);
        sides[side] = self.replace_prefix(sides[side].ty, prefix, Rewritten { ty: link.rhs, co: link.evidence });
        self.episode.chain.endless[side] = false;
        self.episode.chain.blocked = None;
        Flow::Break(Exit::Again(self.replace_sides(id, Origin::Linked, sides)))
    }

    /// Uses the postponed Givens once, on the stuck side of a Wanted whose other side has a shape.
    /// As rules they would unroll both sides of `s ~ [F s]` alike, and the two would never meet.
    pub(super) fn unfold(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        if self.work.beyond_horizon.is_empty() || !flavour.is_wanted() {
            return Flow::Continue(id);
        }
        let is_stuck = |side| self.types.rigid_head(side).is_none();
        let earlier = self.ancestry(id).filter(|&step| self[step].origin == Origin::Unfolded).count();
        if is_stuck(lhs) == is_stuck(rhs) || earlier >= self.work.horizon as usize {
            return Flow::Continue(id);
        }
        let (side, mut sides) = (usize::from(is_stuck(rhs)), [lhs, rhs].map(Rewritten::same));
        sides[side] = self.unfolded(sides[side].ty, flavour.nominal(), &mut Default::default());
        match self.replace_sides(id, Origin::Unfolded, sides) {
            same if same == id => Flow::Continue(id),
            new => Flow::Break(Exit::Again(new)),
        }
    }

    fn unfolded(&mut self, ty: Ty, at: FlavourRole, memo: &mut rustc_hash::FxHashMap<Ty, Rewritten>) -> Rewritten {
        if let Some(link) = self.inert.links.of(ty).find(|link| self.can_rewrite(link.flavour, at)) {
            return Rewritten { ty: link.rhs, co: link.evidence };
        }
        let Node::App(f, x) = self.types.node(ty) else { return Rewritten::same(ty) };
        memo.get(&ty).copied().unwrap_or_else(|| {
            self.types.work += 1;
            let (f, x) = crate::types::deep(|| (self.unfolded(f, at, memo), self.unfolded(x, at, memo)));
            let new = self.congruence(ty, f, x);
            memo.insert(ty, new);
            new
        })
    }

    /// Settles `id` by an inert constraint with the same sides, of its own flavour or a stronger.
    pub(super) fn twin(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let twins = self.inert.pairs.get(&pair(lhs, rhs)).into_iter().flatten();
        let serves = |&twin: &Id| {
            let other = self[twin].equality.flavour;
            if other == flavour { self[twin].marks == self[id].marks } else { self.can_rewrite(other, flavour) }
        };
        match twins.copied().find(serves) {
            Some(twin) => {
                self.episode.borrowed |= !self[twin].equality.flavour.is_given();
                self.share(id, twin)
            }
            None => Flow::Continue(id),
        }
    }

    /// Makes the constraint inert until something new can rewrite it.
    pub(super) fn park(&mut self, mut id: Id) -> Flow<Infallible> {
        id = self.twin(id)?;
        if !matches!(self.episode.chain.blocked, Some(Blocked::Repeat | Blocked::Growth)) {
            id = self.rewrite_sides(id, [Some(Depth::Full); 2])?;
            id = self.twin(id)?;
        }
        let Equality { flavour, lhs, rhs } = self[id].equality;
        for (atom, ty) in [(lhs, rhs), (rhs, lhs)] {
            if self.is_atom(atom) && self.occurrence(atom, ty, flavour, false) == Occurrence::Rigid {
                self.episode.chain.blocked = Some(Blocked::Occurs);
                if flavour.is_nominal() {
                    id = self.refute(id, Blocked::Occurs)?;
                }
            }
        }
        if flavour.is_given() {
            self.cast_to_kind_of(id, flavour.flavour, lhs, rhs);
        }
        self.saturate(id);
        let why = self.episode.chain.blocked.unwrap_or(Blocked::Irreducible);
        // A link leads from what is unknown to what is known, or else to something smaller.
        let source = |side| {
            let free = self.is_neutral(side) && self.link_for(side, flavour).is_none();
            free.then_some((self.types.height(side), side))
        };
        if flavour.is_nominal() || !self.may_rewrite(id) || source(lhs).or(source(rhs)).is_none() {
            self.add_irreducible(id, Status::Parked(why));
        } else {
            let id = if source(rhs) > source(lhs) { self.swap_sides(id) } else { id };
            self.add_irreducible(id, Status::Link(why));
        }
        Flow::Break(Exit::Done)
    }
}
