//! Decomposition: taking apart two types with the same outermost shape.

use super::{Break, Continue, Flow, Goal, Outcome, Rules};
use crate::evidence::{Co, Coercion};
use crate::solver::constraint::{Blocked, Id, Marks, Origin, Status};
use crate::solver::context::Context;
use crate::solver::inert::Ids;
use crate::solver::rewritten::Rewritten;
use crate::strategy::Habit;
use crate::types::{Equality, Node, Ty};

/// The subgoals of one goal, as they are made.
pub(super) struct Parts<'a, 'b> {
    pub cx: &'a mut Context<'b>,
    whole: Id,
    subgoals: Ids,
}

impl Parts<'_, '_> {
    /// Adds a subgoal unless it is trivial. A Given's proof of it is `projection`; the result is
    /// what a Wanted's proof is assembled from.
    pub fn add(&mut self, origin: Origin, part: Equality, projection: Coercion) -> Co {
        if part.lhs == part.rhs {
            return Co::NONE;
        }
        let evidence = self.cx.derivation.evidence_for(part.flavour.flavour, |coercions| coercions.add(projection));
        self.subgoals.push(self.cx.derivation.child(self.whole, origin, part, evidence));
        if part.flavour.is_wanted() { evidence } else { Co::NONE }
    }

    /// The subgoals so far prove the goal, but need not follow from it.
    pub fn are_guesses(&mut self) {
        for &id in &self.subgoals {
            self.cx.derivation.add_marks(id, Marks::GUESS);
            self.cx.derivation.remove_marks(id, Marks::GROWN);
        }
    }

    /// `T x₁…xₙ ~ T y₁…yₙ  ⟹  xᵢ ~ρᵢ yᵢ`, where `ρᵢ` is the role of the parameter, or nominal if
    /// the whole is. A phantom parameter needs nothing.
    pub fn arguments(&mut self) -> Co {
        let (whole, Equality { flavour, lhs, rhs }) =
            (self.cx.derivation[self.whole].evidence, self.cx.equality(self.whole));
        let mut spine = Rewritten::same(self.cx.types.head(lhs));
        for (i, (lhs, rhs)) in self.cx.types.args(lhs).into_iter().zip(self.cx.types.args(rhs)).enumerate() {
            let co = match flavour.at(self.cx.types.next_role(spine.ty)) {
                Some(flavour) => {
                    self.add(Origin::Argument(i as u16), Equality { flavour, lhs, rhs }, Coercion::Nth(i as u32, whole))
                }
                None if lhs != rhs => self.cx.coercion(Coercion::Phantom(lhs, rhs)),
                None => Co::NONE,
            };
            spine.co = self.cx.derivation.coercions_mut().app((spine.ty, spine.co), (lhs, co));
            spine.ty = self.cx.types.app(spine.ty, lhs);
        }
        spine.co
    }
}

impl Rules<'_, '_> {
    /// Chooses among the rules of this file, and refutes two types that differ in shape.
    ///
    /// A representational `f a ~R g b` stays whole, since `f` may be a newtype:
    ///
    /// ```text
    /// newtype Konst a b = Konst a
    /// [G/R] f Int ~ f Bool        -- true of f = Konst Char
    /// [W/N] Int ~ Bool
    /// ```
    pub(super) fn decompose(&mut self, goal: Goal) -> Flow {
        let (Equality { flavour, lhs, rhs }, types) = (self.equality(goal), &*self.cx.types);
        let is_forall = |ty| matches!(types.node(ty), Node::Forall(..));
        let is_rigid = |ty| match types.rigid_head(ty) {
            Some(con) => flavour.is_nominal() || types[con].sort.is_generative(),
            None => is_forall(ty),
        };
        let is_soft = self.cx.strategy.has(Habit::SoftArrows)
            && !flavour.is_nominal()
            && [lhs, rhs].iter().any(|&side| types.head(side) == Ty::FUN);
        if types.is_atom(lhs) || types.is_atom(rhs) {
            Continue(goal)
        } else if is_forall(lhs) && is_forall(rhs) {
            self.decompose_forall(goal)
        } else if is_rigid(lhs) && is_rigid(rhs) {
            match types.same_head(lhs, rhs) {
                true => self.split(goal, |parts| parts.arguments()),
                false if is_soft => Continue(goal),
                false => self.refute(goal, Blocked::Clash),
            }
        } else if !flavour.is_nominal() {
            Continue(goal)
        } else if let (Some(left), Some(right)) = (types.split_app(lhs), types.split_app(rhs)) {
            self.decompose_application(goal, left, right)
        } else {
            self.refute(goal, Blocked::Clash)
        }
    }

    /// Replaces the goal by the parts that `make` adds, unless it was split before. The result of
    /// `make` proves a Wanted from its parts.
    pub(super) fn split(&mut self, goal: Goal, make: impl FnOnce(&mut Parts) -> Co) -> Flow {
        if self.before_splitting(goal)? {
            return Continue(goal.blocked_by(Blocked::Repeat));
        }
        self.cx.derivation.retire(goal.id);
        let mut parts = Parts { cx: self.cx, whole: goal.id, subgoals: Ids::new() };
        let (assembled, subgoals) = (make(&mut parts), parts.subgoals);
        self.cx.derivation.prove(goal.id, |_| assembled);
        Break(if subgoals.is_empty() {
            Outcome::Settled(goal.id, Status::Reflexive)
        } else {
            Outcome::Subgoals(subgoals)
        })
    }

    /// `f x ~N g y  ⟹  f ~N g,  x ~N y`, whose kinds may differ.
    fn decompose_application(&mut self, goal: Goal, (f, x): (Ty, Ty), (g, y): (Ty, Ty)) -> Flow {
        let (whole, flavour) = (self.cx.derivation[goal.id].evidence, self.equality(goal).flavour);
        self.split(goal, |parts| {
            let left = parts.add(Origin::Function, Equality { flavour, lhs: f, rhs: g }, Coercion::Left(whole));
            let right = parts.add(Origin::Operand, Equality { flavour, lhs: x, rhs: y }, Coercion::Right(whole));
            parts.cx.derivation.coercions_mut().app((f, left), (x, right))
        })
    }

    /// `[W] (forall (a :: j). s) ~ (forall (a :: k). t)  ⟹  j ~N k,  s ~ t`, with a fresh skolem for `a`.
    fn decompose_forall(&mut self, goal: Goal) -> Flow {
        let Equality { flavour, lhs, rhs } = self.equality(goal);
        match (self.cx.types.node(lhs), self.cx.types.node(rhs)) {
            (Node::Forall(kind, s), Node::Forall(other, t)) if flavour.is_wanted() => self.split(goal, |parts| {
                let kinds = Equality { flavour: flavour.nominal(), lhs: kind, rhs: other };
                let (kinds, skolem) =
                    (parts.add(Origin::Kinds, kinds, Coercion::Absent), parts.cx.types.skolem_for(lhs, kind));
                let [lhs, rhs] = [s, t].map(|body| parts.cx.types.open(body, skolem));
                let body = parts.add(Origin::Body, Equality { flavour, lhs, rhs }, Coercion::Absent);
                let body = parts.cx.derivation.coercions_mut().or_refl(body, lhs);
                parts.cx.coercion(if kind == other {
                    Coercion::Forall(skolem, body)
                } else {
                    Coercion::Rebind(skolem, kinds, body)
                })
            }),
            _ => Continue(goal),
        }
    }
}
