//! The bound on unwrapping, which stands in for GHC's reduction depth.

use super::{Continue, Flow, Goal, Rules, attempt};
use crate::solver::constraint::{Blocked, Marks, Side, Sides};
use crate::solver::fuel::{self, Bound};
use crate::solver::rewriter::Extent;
use crate::types::{Equality, Flavour, Ty};

/// The heights at which one newtype was unwrapped.
#[derive(Clone, Debug)]
pub(super) struct Growth {
    /// The side that was first unwrapped, and the other side of its goal.
    start: [Ty; 2],
    /// The least normal height so far of that other side and of each argument, once it is needed.
    lowest: Option<Vec<u32>>,
    record: u32,
    records_broken: u32,
}

impl Rules<'_, '_> {
    /// A side that keeps growing is not unwrapped for ever:
    ///
    /// ```text
    /// newtype Nest a = Nest (a, Nest [a])
    /// [W/R] Nest Age ~ Nest Int
    /// ```
    pub(super) fn stop_at_growth(&mut self, mut goal: Goal, sides: Sides) -> Flow {
        let Equality { lhs, rhs, .. } = self.equality(goal);
        for side in Side::BOTH.into_iter().filter(|&side| sides.has(side)) {
            if self.outgrows(goal, side)? {
                self.cx.fuel.cut(Bound::Unwrapping);
                self.state.outgrown.insert(self.cx.derivation.input_of(goal.id));
                self.cx.derivation.add_marks(goal.id, Marks::GROWN);
                // Two uses of one newtype stop together, so that they can still be decomposed.
                let endless = if self.cx.types.same_head(lhs, rhs) { Sides::BOTH } else { Sides::only(side) };
                goal = Goal { endless: goal.endless.with(endless), ..goal.blocked_by(Blocked::Growth) };
            }
        }
        Continue(goal)
    }

    /// Has a newtype come round again, with arguments that each rewriting makes larger? A nominal rule
    /// can turn a nominal position representational, so a second rewriting may find more to do:
    ///
    /// ```text
    /// [G/N] f ~ Id
    /// [G/R] d ~ f (f d)      -- `d` is nominal here, and representational in `Id (Id d)`
    /// [W/R] Stream d ~ Stream e
    /// ```
    pub(super) fn keeps_growing(&mut self, goal: Goal) -> Flow<bool> {
        let equality = self.equality(goal);
        for side in equality.sides() {
            if self.cx.types.head_con(side).is_some_and(|con| self.state.growth.contains_key(&con)) {
                let once = attempt(goal, self.cx.rewrite(side, equality.flavour, Extent::Full))?.ty;
                if attempt(goal, self.cx.rewrite(once, equality.flavour, Extent::Full))?.ty != once {
                    return Continue(true);
                }
            }
        }
        Continue(false)
    }

    /// Each piece of a growing newtype may be copied, and the copies must not all start afresh.
    fn has_grown(&self, goal: Goal) -> bool {
        let is_hint = self.equality(goal).flavour.flavour == Flavour::Derived && !self.state.outgrown.is_empty();
        self.is_marked(goal, Marks::GROWN)
            || is_hint && self.state.outgrown.contains(&self.cx.derivation.input_of(goal.id))
    }

    fn outgrows(&mut self, goal: Goal, side: Side) -> Flow<bool> {
        let (equality, types) = (self.equality(goal), &*self.cx.types);
        let now @ [ty, _] = [side, side.other()].map(|side| equality.sides()[side]);
        let Some(con) = types.head_con(ty).filter(|_| types.arg_count(ty) > 0) else { return Continue(false) };
        if types[con].recursive && self.has_grown(goal) {
            return Continue(true);
        }
        let height = types.height(ty);
        let start = Growth { start: now, lowest: None, record: height, records_broken: 0 };
        let mut growth = self.state.growth.remove(&con).unwrap_or(start);
        if height > growth.record {
            (growth.record, growth.records_broken) = (height, growth.records_broken + 1);
            if growth.records_broken == fuel::UNWRAPPING && self.counts_down(goal, &mut growth, now)? {
                growth.records_broken = 0;
            }
        }
        let outgrown = growth.records_broken >= fuel::UNWRAPPING && height > self.cx.types.height(growth.start[0]);
        self.state.growth.insert(con, growth);
        Continue(outgrown)
    }

    /// Is the other side, or an argument, lower than it has been before? A height cannot fall for ever,
    /// so the unwrapping may go on. This takes 300 rounds, in each of which `a` grows:
    ///
    /// ```text
    /// newtype Count n a = Count (Step n a)
    /// type instance Step (S n) a = Count n [a]
    /// type instance Step Z a = Int
    /// [W/R] Count (S (S (… Z))) Int ~ Int     -- with 300 of `S`
    /// ```
    fn counts_down(&mut self, goal: Goal, growth: &mut Growth, now: [Ty; 2]) -> Flow<bool> {
        let before = match growth.lowest.take() {
            Some(lowest) => lowest,
            None => self.normal_heights(goal, growth.start)?,
        };
        let lowest: Vec<u32> = before.iter().zip(self.normal_heights(goal, now)?).map(|(&a, b)| a.min(b)).collect();
        Continue(growth.lowest.insert(lowest).iter().zip(before).any(|(&now, before)| now < before))
    }

    fn normal_heights(&mut self, goal: Goal, [newtype, other]: [Ty; 2]) -> Flow<Vec<u32>> {
        let (mut heights, at) = (Vec::new(), self.equality(goal).flavour);
        for part in [other].into_iter().chain(self.cx.types.args(newtype)) {
            let normal = attempt(goal, self.cx.rewrite(part, at, Extent::Full))?;
            heights.push(self.cx.types.height(normal.ty));
        }
        Continue(heights)
    }
}
