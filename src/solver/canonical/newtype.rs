//! Unwrapping newtypes at the head of a representational equality, and knowing when to stop.

use super::table::{Action, Earlier, Growth};
use super::{Break, Continue, Flow, Goal, Outcome, Rules, attempt};
use crate::evidence::{Co, Coercion};
use crate::solver::constraint::{Blocked, Event, Marks, Origin, Side, Sides, Step};
use crate::solver::fuel::{self, Bound};
use crate::solver::rewriter::Extent;
use crate::solver::rewritten::Rewritten;
use crate::solver::work_list::Priority;
use crate::types::{Equality, Flags, Flavour, FlavourRole, Reduction, Sort, Ty, TyConDef};

impl Rules<'_, '_> {
    fn newtype_at(&self, ty: Ty) -> Option<&TyConDef> {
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
        let mut goal = self.rewrite_sides(goal, extents)?;
        if recursive == Sides::BOTH {
            goal = self.twin(goal)?;
        }
        let types = self.equality(goal).sides();
        let reductions = types.map(|ty| self.cx.types.unwrap_newtype(ty, &self.cx.problem.scope));
        let found = Sides::such_that(|side| reductions[side].is_some());
        if found.without(goal.endless) == Sides::NEITHER {
            return Continue(goal);
        }
        let goal = self.stop_at_repeat(goal)?;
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

    /// Only that newtype can be made of the other.
    fn declared_later(&self, [lhs, rhs]: [Ty; 2]) -> Side {
        if self.cx.types.head_con(rhs) > self.cx.types.head_con(lhs) { Side::Right } else { Side::Left }
    }

    fn unwrapped(&mut self, ty: Ty, Reduction { redex, index, result }: Reduction, at: FlavourRole) -> Rewritten {
        self.cx.derivation.record(Event::Rewrote { step: Step { by: None, redex, reduct: result }, at });
        let axiom = Rewritten { ty: result, co: self.cx.coercion(Coercion::Axiom(redex, index, Some(result))) };
        axiom.applied_as(self.cx.types, self.cx.derivation.coercions_mut(), redex, ty)
    }

    /// A goal that comes back is not unwrapped again. The repeat is no proof, since coercions are
    /// finite:
    ///
    /// ```text
    /// newtype X = X (Int -> X)
    /// newtype Y = Y (Int -> Y)
    /// [W/R] X ~ Y                 -- stuck
    /// ```
    fn stop_at_repeat(&mut self, goal: Goal) -> Flow {
        let endless = match self.state.table.visit(goal.id, self.equality(goal), Action::Unwrap) {
            None => return Continue(goal),
            Some(Earlier::Finished(earlier)) => return self.share(goal, earlier),
            Some(Earlier::Ancestor(_)) => Sides::BOTH,
            Some(Earlier::HeadLoop(earlier)) => {
                let derivation = &*self.cx.derivation;
                let next = derivation.ancestry(goal.id).find(|&step| derivation[step].parent() == Some(earlier));
                match next.map(|step| derivation[step].origin()) {
                    Some(Origin::Unwrapped(sides)) => sides,
                    _ => Sides::BOTH,
                }
            }
        };
        Continue(Goal { endless: goal.endless.with(endless), ..goal.blocked_by(Blocked::Repeat) })
    }

    /// Nor is a side that keeps growing, whose goals never repeat:
    ///
    /// ```text
    /// newtype Nest a = Nest (a, Nest [a])
    /// [W/R] Nest Age ~ Nest Int
    /// ```
    fn stop_at_growth(&mut self, mut goal: Goal, sides: Sides) -> Flow {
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
        let mut growth = self.state.table.take_growth(con).unwrap_or(start);
        if height > growth.record {
            (growth.record, growth.records_broken) = (height, growth.records_broken + 1);
            if growth.records_broken == fuel::UNWRAPPING && self.counts_down(&mut growth, now, equality.flavour)? {
                growth.records_broken = 0;
            }
        }
        let outgrown = growth.records_broken >= fuel::UNWRAPPING && height > self.cx.types.height(growth.start[0]);
        self.state.table.put_growth(con, growth);
        Continue(outgrown)
    }

    /// Is some part of the goal lower than ever? That cannot be so for ever.
    fn counts_down(&mut self, growth: &mut Growth, now: [Ty; 2], at: FlavourRole) -> Flow<bool> {
        let before = match growth.lowest.take() {
            Some(lowest) => lowest,
            None => self.normal_heights(growth.start, at)?,
        };
        let lowest: Vec<u32> = before.iter().zip(self.normal_heights(now, at)?).map(|(&a, b)| a.min(b)).collect();
        Continue(growth.lowest.insert(lowest).iter().zip(before).any(|(&now, before)| now < before))
    }

    fn normal_heights(&mut self, [newtype, other]: [Ty; 2], at: FlavourRole) -> Flow<Vec<u32>> {
        let mut heights = Vec::new();
        for part in [other].into_iter().chain(self.cx.types.args(newtype)) {
            let normal = attempt(self.cx.rewrite(part, at, Extent::Full))?;
            heights.push(self.cx.types.height(normal.ty));
        }
        Continue(heights)
    }

    /// `[G] N ~R f` also gives `N Type ~R f Type`, where `N` cannot be unwrapped without arguments.
    ///
    /// ```text
    /// newtype Konst a b = Konst a
    /// [G/R] Konst a ~ Konst b
    /// [W/R] a ~ b
    /// ```
    pub(super) fn saturate(&mut self, goal: Goal) {
        let (mut evidence, mut equality) = (self.cx.derivation[goal.id].evidence, self.equality(goal));
        let waits = |side| self.newtype_at(side).is_some_and(|def| self.cx.types.arg_count(side) < def.arity());
        let is_assumed = !equality.flavour.is_wanted() && !equality.flavour.is_nominal();
        if !is_assumed || !equality.sides().into_iter().any(waits) || self.is_marked(goal, Marks::SATURATED) {
            return;
        }
        while let [Some(kind), Some(other)] = equality.sides().map(|side| self.cx.types.kind_of(side))
            && let Some((Ty::TYPE, _)) = self.cx.types.split_arrow(kind).filter(|_| kind == other)
        {
            evidence = self.cx.derivation.coercions_mut().app((equality.lhs, evidence), (Ty::TYPE, Co::NONE));
            [equality.lhs, equality.rhs] = equality.sides().map(|side| self.cx.types.app(side, Ty::TYPE));
        }
        if equality != self.equality(goal) {
            let saturated = self.cx.derivation.child(goal.id, Origin::Saturated, equality, evidence);
            self.cx.derivation.add_marks(saturated, Marks::SATURATED);
            self.cx.enqueue(saturated);
        }
    }

    /// `[W] N xs ~R N ys  ⟹  xᵢ ~ρᵢ yᵢ`, where unwrapping did not help.
    ///
    /// This is a guess: it proves the goal, but the goal can hold without it.
    pub(super) fn decompose_newtype(&mut self, goal: Goal) -> Flow {
        if !self.has_one_newtype(goal) {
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
        if may_change && !self.state.last_resort {
            Break(Outcome::Later(Priority::Guess, goal.id))
        } else {
            Continue(goal)
        }
    }

    pub(super) fn has_one_newtype(&self, goal: Goal) -> bool {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        flavour == FlavourRole::WR && self.newtype_at(lhs).is_some() && self.cx.types.same_head(lhs, rhs)
    }
}
