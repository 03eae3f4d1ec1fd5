//! GHC's order of the rules: it unwraps and decomposes what is written, and rewrites only when that is stuck.

use super::{Break, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Origin, Side, Sides};
use crate::solver::fuel;
use crate::solver::rewriter::{Extent, Halt};
use crate::solver::rewritten::Rewritten;
use crate::strategy::Habit;
use crate::types::{Equality, Flags, Node, Role, Ty, TyCon};
use rustc_hash::FxHashMap;
use std::convert::Infallible;

impl Rules<'_, '_> {
    /// This overflows, since the Given is never needed to take the next step:
    ///
    /// ```text
    /// newtype Stream a = Stream (a, Stream a)
    /// [G/R] a ~ b
    /// [W/R] Stream a ~ Stream b
    /// ```
    pub(super) fn canonicalise_lazily(&mut self, goal: Goal) -> Flow<Infallible> {
        let goal = self.read_fills(goal)?;
        let mut goal = self.unwrap_left_first(goal)?;
        // A cast hides the shape of a type until rewriting erases it.
        if !self.equality(goal).has(self.cx.types, Flags::CAST) {
            goal = self.decompose(goal)?;
            if self.cx.strategy.has(Habit::DecomposeFirst) && self.has_one_newtype(goal) {
                // GHC 9.0 holds back only for a Given that is written the same way round.
                let Equality { lhs, rhs, .. } = self.equality(goal);
                if self.cx.inert.twins(lhs, rhs).any(|twin| self.cx.equality(twin).lhs == lhs) {
                    goal = self.twin(goal)?;
                }
                goal = self.decompose_newtype(goal)?;
            }
        }
        let goal = self.rewrite_to_the_end(goal)?;
        let goal = self.unwrap_left_first(goal)?;
        let goal = if self.cx.strategy.has(Habit::Dictionaries) && !self.cx.quantified.is_empty() {
            self.twin(goal)?
        } else {
            goal
        };
        let goal = self.instantiate(goal)?;
        self.after_unwrapping(goal)
    }

    /// A filled variable is its value, with no rewriting.
    fn read_fills(&mut self, goal: Goal) -> Flow {
        let id = super::flatten::read_fills(self.cx, goal.id);
        self.reflexivity(Goal { id, ..goal })
    }

    /// GHC reads an argument's role off the rewritten head, which takes this rewriter a second pass.
    fn rewrite_to_the_end(&mut self, mut goal: Goal) -> Flow {
        loop {
            let before = goal.id;
            goal = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
            if goal.id == before {
                return Continue(goal);
            }
        }
    }

    /// The side that was unwrapped ends up on the left.
    fn unwrap_left_first(&mut self, goal: Goal) -> Flow {
        let equality @ Equality { flavour, .. } = self.equality(goal);
        if flavour.is_nominal() {
            return Continue(goal);
        }
        for side in Side::BOTH {
            let Some(unwrapped) = self.unwrap_all(goal, equality.sides()[side]) else { continue };
            if self.cx.derivation[goal.id].unwrappings == fuel::REDUCTION_DEPTH
                && self.cx.strategy.has(Habit::BoundedDepth)
            {
                return Break(Outcome::Halt(goal.id, Halt::Overflow));
            }
            let mut sides = equality.sides().map(Rewritten::same);
            sides[side] = unwrapped;
            let goal = self.replace_sides(goal, Origin::Unwrapped(Sides::only(side)), sides);
            self.cx.derivation.count_unwrapping(goal.id);
            return Break(Outcome::Again(if side == Side::Right { self.swap_sides(goal) } else { goal }));
        }
        Continue(goal)
    }

    /// Every layer of newtypes or, if they do not end, none.
    fn unwrap_all(&mut self, goal: Goal, mut ty: Ty) -> Option<Rewritten> {
        let (mut layers, mut counts) = (Vec::new(), FxHashMap::<Option<TyCon>, u32>::default());
        while let Some(reduction) = self.cx.types.unwrap_newtype(ty, &self.cx.problem.scope) {
            let count = counts.entry(self.cx.types.head_con(ty)).or_default();
            *count += 1;
            if *count > fuel::LAYERS {
                return None;
            }
            let later = self.cx.types.args(ty).into_iter().skip(self.cx.types.arg_count(reduction.redex));
            layers.push((ty, reduction));
            ty = later.fold(reduction.result, |f, x| self.cx.types.app(f, x));
        }
        let at = self.equality(goal).flavour;
        let steps = Vec::from_iter(layers.into_iter().map(|(ty, reduction)| self.unwrapped(ty, reduction, at)));
        let coercions = self.cx.derivation.coercions_mut();
        steps.into_iter().reduce(|so_far, next| Rewritten { ty: next.ty, co: coercions.trans(so_far.co, next.co) })
    }

    /// Has an irreducible Given the goal's head on both sides?
    pub(super) fn has_given_like(&self, goal: Goal) -> bool {
        let (cx, side) = (&*self.cx, self.equality(goal).lhs);
        let is_like = |id| {
            let Equality { flavour, lhs, rhs } = cx.equality(id);
            cx.types.work.add(1);
            let has_head = cx.types.same_head(lhs, side) && cx.types.same_head(rhs, side);
            flavour.is_given() && has_head && cx.inert.twins(lhs, rhs).any(|twin| twin == id)
        };
        cx.inert.has_loose_ends() && cx.derivation.ids().any(is_like)
    }

    /// GHC 9.0 does not flatten a phantom argument, and takes nothing with a call in it for a rule.
    pub(super) fn has_phantom_call(&self, ty: Ty) -> bool {
        let types = &*self.cx.types;
        let is_hidden = |(f, x)| types.next_role(f) == Role::Phantom && types.has(x, Flags::FAMILY);
        types.subterms(&[ty], Flags::FAMILY).any(|part| types.halves(part).is_some_and(is_hidden))
    }

    /// Is `atom` a part of `ty` with only data types above it? GHC 9.0 takes that for a contradiction at either role.
    pub(super) fn is_under_data(&self, atom: Ty, ty: Ty) -> bool {
        let (types, mut pending, mut seen) = (&*self.cx.types, vec![ty], rustc_hash::FxHashSet::default());
        while let Some(part) = pending.pop().filter(|_| !seen.contains(&atom)) {
            let is_data = types.head_def(part).is_some_and(|def| def.sort.is_generative());
            if seen.insert(part) && (is_data || matches!(types.node(part), Node::Forall(..))) {
                pending.extend(types.children(part));
            }
        }
        seen.contains(&atom)
    }
}
