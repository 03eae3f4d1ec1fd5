//! Unwrapping newtypes at the head of a representational equality.

use super::{Break, Continue, Flow, Goal, Outcome, Rules, attempt};
use crate::evidence::Coercion;
use crate::solver::constraint::{Event, Origin, Side, Sides, Step};
use crate::solver::rewriter::Extent;
use crate::solver::rewritten::Rewritten;
use crate::solver::work_list::Priority;
use crate::strategy::{Extension, Habit};
use crate::types::{Equality, Flags, FlavourRole, Reduction, Sort, Ty, TyConDef};

impl Rules<'_, '_> {
    pub fn newtype_at(&self, ty: Ty) -> Option<&TyConDef> {
        self.cx.types.head_def(ty).filter(|def| matches!(def.sort, Sort::Newtype | Sort::DataFamily | Sort::Abstract))
    }

    /// `N xs ~R t  ⟹  rep ~R t`, where `N xs` wraps `rep` and its constructor is in scope.
    ///
    /// This comes before decomposition, which would ask for too much:
    ///
    /// ```text
    /// newtype App f a = App (f a)             -- so `a` is nominal
    /// [W/R] App Maybe Age ~ App Maybe Int
    /// ```
    pub(super) fn unwrap(&mut self, goal: Goal) -> Flow {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        if flavour.is_nominal() || self.cx.strategy.unwrap_in_rewriter {
            return Continue(goal);
        }
        let defs = [lhs, rhs].map(|side| self.newtype_at(side));
        if matches!(defs, [None, None]) {
            return Continue(goal);
        }
        // Unwrapping two recursive newtypes may not end, so look for a shorter way first. A data
        // family's instance is found by its arguments.
        let recursive = Sides::such_that(|side| defs[side].is_some_and(|def| def.recursive));
        let extents =
            defs.map(|def| (recursive == Sides::BOTH || def?.sort == Sort::DataFamily).then_some(Extent::Full));
        let at = if recursive == Sides::BOTH && self.keeps_growing(goal)? { flavour.nominal() } else { flavour };
        let mut goal = self.rewrite_sides_at(at, goal, extents)?;
        if recursive == Sides::BOTH {
            goal = self.twin(goal)?;
        }
        let goal = self.recast_instances(goal)?;
        let types = self.equality(goal).sides();
        let reductions = types.map(|ty| self.cx.types.unwrap_newtype(ty, &self.cx.problem.scope));
        let found = Sides::such_that(|side| reductions[side].is_some());
        if found.without(goal.endless) == Sides::NEITHER {
            return Continue(goal);
        }
        let goal = self.before_unwrapping(goal)?;
        let goal = self.stop_at_growth(goal, found)?;
        let chosen = match found.without(goal.endless) {
            Sides::NEITHER => return Continue(goal),
            // One step of a side that is not recursive may reach the other side.
            Sides::BOTH if !self.cx.types.same_head(types[0], types[1]) => Sides::only(match recursive {
                Sides::BOTH => Side::Left,
                Sides::NEITHER => self.declared_later(types),
                one => {
                    if one.has(Side::Left) {
                        Side::Right
                    } else {
                        Side::Left
                    }
                }
            }),
            sides => sides,
        };
        let sides = Side::BOTH.map(|side| match reductions[side].filter(|_| chosen.has(side)) {
            Some(reduction) => self.unwrapped(types[side], reduction, flavour),
            None => Rewritten::same(types[side]),
        });
        Break(Outcome::Again(self.replace_sides(goal, Origin::Unwrapped(chosen), sides)))
    }

    /// An instance of a data family may match only once the kinds in its arguments are rewritten.
    fn recast_instances(&mut self, goal: Goal) -> Flow {
        let equality = self.equality(goal);
        let mut sides = equality.sides().map(Rewritten::same);
        for side in &mut sides {
            let (cx, is_family) = (&mut *self.cx, |def: &TyConDef| def.sort == Sort::DataFamily);
            if cx.types.head_def(side.ty).is_some_and(is_family)
                && cx.types.reads_kinds(side.ty)
                && cx.types.unwrap_newtype(side.ty, &cx.problem.scope).is_none()
            {
                let recast = attempt(goal, cx.rewriting().recast(side.ty, equality.flavour))?;
                *side = cx.types.unwrap_newtype(recast.ty, &cx.problem.scope).map_or(*side, |_| recast);
            }
        }
        Continue(self.replace_sides(goal, Origin::Rewritten, sides))
    }

    /// Only that newtype can be made of the other.
    fn declared_later(&self, [lhs, rhs]: [Ty; 2]) -> Side {
        if self.cx.types.head_con(rhs) > self.cx.types.head_con(lhs) { Side::Right } else { Side::Left }
    }

    pub(super) fn unwrapped(
        &mut self,
        ty: Ty,
        Reduction { redex, index, result }: Reduction,
        at: FlavourRole,
    ) -> Rewritten {
        self.cx.derivation.record(Event::Rewrote { step: Step { by: None, redex, reduct: result }, at });
        let axiom = Rewritten { ty: result, co: self.cx.coercion(Coercion::Axiom(redex, index, Some(result))) };
        axiom.applied_as(self.cx.types, self.cx.derivation.coercions_mut(), redex, ty)
    }

    /// `[W] N xs ~R N ys  ⟹  xᵢ ~ρᵢ yᵢ`, where unwrapping did not help.
    ///
    /// This is a guess: it proves the goal, but the goal can hold without it.
    pub(super) fn decompose_newtype(&mut self, goal: Goal) -> Flow {
        if !self.has_one_newtype(goal) || self.cx.strategy.has(Habit::NewtypeGivens) && self.has_given_like(goal) {
            return Continue(goal);
        }
        let goal = self.wait_to_guess(goal)?;
        self.split(goal, |parts| {
            let proof = parts.arguments();
            parts.are_guesses();
            proof
        })
    }

    /// A guess waits while another Wanted may still decide one of its variables:
    ///
    /// ```text
    /// [W/R] D ?x ~ D Int      -- a data family; decomposing would force ?x := Int
    /// [W/N] ?x ~ Bool         -- though `D Bool` may unwrap to what `D Int` does
    /// ```
    pub(super) fn wait_to_guess(&self, goal: Goal) -> Flow {
        let may_change =
            self.state.flexible_givens || self.equality(goal).has(self.cx.types, Flags::FLEXIBLE | Flags::NAME);
        if may_change && self.state.priority < Priority::Guess && self.cx.strategy.uses(Extension::Guesses) {
            Break(Outcome::Later(Priority::Guess, goal.id))
        } else {
            Continue(goal)
        }
    }

    pub fn has_one_newtype(&self, goal: Goal) -> bool {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        flavour == FlavourRole::WR && self.newtype_at(lhs).is_some() && self.cx.types.same_head(lhs, rhs)
    }
}
