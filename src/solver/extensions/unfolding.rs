//! Unfolding: one use of a cyclic Given, on one side of a Wanted.

use crate::solver::canonical::{Break, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Origin, Side};
use crate::solver::rewritten::Rewritten;
use crate::types::{FlavourRole, Node, Ty, deep};
use rustc_hash::FxHashMap;

impl Rules<'_, '_> {
    /// `[W] s ~ [t]  ⟹  [F s] ~ [t]`, by one use of a postponed Given `s ~ [F s]` on the stuck side.
    ///
    /// As a rule that Given would unroll both sides alike, and the two would never meet.
    pub(super) fn unfold(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        if !(self.cx.work.has_postponed() || self.cx.inert.has_loose_ends()) || !equality.flavour.is_wanted() {
            return Continue(goal);
        }
        let side = match equality.sides().map(|side| self.cx.types.rigid_head(side)) {
            [None, Some(_)] => Side::Left,
            [Some(_), None] => Side::Right,
            // In `H [s] ~ H s`, the side that then is the other.
            [None, None] => {
                let (sides, at) = (equality.sides(), equality.flavour.nominal());
                let meets =
                    |&side: &Side| sides[side.other()] == self.unfolded(sides[side], at, &mut FxHashMap::default()).ty;
                let Some(side) = [Side::Left, Side::Right].into_iter().find(meets) else { return Continue(goal) };
                side
            }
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
            self.cx.types.work.add(1);
            let (f, x) = deep(|| (self.unfolded(f, at, memo), self.unfolded(x, at, memo)));
            let new = self.cx.congruence(ty, f, x);
            memo.insert(ty, new);
            new
        })
    }
}
