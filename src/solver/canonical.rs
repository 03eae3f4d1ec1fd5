//! The canonicaliser's order of rules, and the structural ones among them.

use super::episode::{Action, Earlier, Exit, Flow, attempt};
use super::rewrite::Rewritten;
use super::{Blocked, Depth, Id, Marks, Origin, Solver, Status};
use crate::evidence::{Co, Coercion};
use crate::types::{Equality, Flavour, Node, Ty, VarSort};
use smallvec::SmallVec;
use std::convert::Infallible;

impl Solver<'_> {
    /// Applies the first rule that fits.
    pub(super) fn canonicalise(&mut self, id: Id, depth: Depth) -> Flow<Infallible> {
        if self.strategy.forbidden.has(self[id].equality.flavour) {
            return self.conclude(id, Status::Dropped);
        }
        let id = self.reflexivity(id)?;
        self.invert_as_written(id);
        let id = self.rewrite_sides(id, [Some(depth); 2])?;
        let id = self.unwrap(id)?;
        let id = self.equate_atom(id)?;
        let id = self.decompose(id)?;
        let id = self.unfold(id)?;
        let id = self.follow_link(id)?;
        let id = self.guess(id)?;
        self.park(id)
    }

    pub(super) fn conclude<T>(&mut self, id: Id, status: Status) -> Flow<T> {
        self.settle(id, status);
        Flow::Break(Exit::Done)
    }

    /// `t ~ t`.
    pub(super) fn reflexivity(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        if lhs != rhs {
            return Flow::Continue(id);
        }
        if flavour.is_wanted() {
            let refl = self.coercions.add(Coercion::Refl(lhs));
            self.coercions.fill(self[id].evidence, refl);
        }
        self.conclude(id, Status::Reflexive)
    }

    /// Settles `id` by `other`, which has the same two sides and is no descendant of it.
    pub(super) fn share<T>(&mut self, id: Id, other: Id) -> Flow<T> {
        if self[id].equality.flavour.is_wanted() {
            let (same_way, co) = (self[id].equality.lhs == self[other].equality.lhs, self[other].evidence);
            let co = if same_way { co } else { self.coercions.sym(co) };
            self.coercions.fill(self[id].evidence, co);
        }
        self.conclude(id, Status::Duplicate)
    }

    /// Rewrites each side to the depth given, if any, and tries reflexivity again.
    pub(super) fn rewrite_sides(&mut self, id: Id, depths: [Option<Depth>; 2]) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let mut sides = [lhs, rhs].map(Rewritten::same);
        for (side, depth) in sides.iter_mut().zip(depths) {
            if let Some(depth) = depth {
                *side = attempt(self.rewrite(side.ty, flavour, depth))?;
            }
        }
        let id = self.replace_sides(id, Origin::Rewritten, sides);
        self.reflexivity(id)
    }

    /// The constraint between the new sides, with evidence flowing forward for a Given and
    /// backward for a Wanted.
    pub(super) fn replace_sides(&mut self, id: Id, origin: Origin, [left, right]: [Rewritten; 2]) -> Id {
        if (left.co, right.co) == (Co::NONE, Co::NONE) {
            return id;
        }
        let (old, flavour) = (self[id].evidence, self[id].equality.flavour);
        let coercions = &mut self.coercions;
        let evidence = match flavour.flavour {
            Flavour::Given => {
                let back = coercions.sym(left.co);
                let rest = coercions.trans(old, right.co);
                coercions.trans(back, rest)
            }
            Flavour::Derived => old,
            Flavour::Wanted => {
                let (hole, back) = (coercions.hole(), coercions.sym(right.co));
                let rest = coercions.trans(hole, back);
                let whole = coercions.trans(left.co, rest);
                coercions.fill(old, whole);
                hole
            }
        };
        let tainted = coercions.rests_on_wanted(left.co) || coercions.rests_on_wanted(right.co);
        let new = self.successor(id, origin, Equality { flavour, lhs: left.ty, rhs: right.ty }, evidence);
        if tainted {
            self[new].marks |= Marks::TAINTED;
        }
        new
    }

    pub(super) fn swap_sides(&mut self, id: Id) -> Id {
        let (old, Equality { flavour, lhs, rhs }) = (self[id].evidence, self[id].equality);
        let evidence = match flavour.flavour {
            Flavour::Given => self.coercions.sym(old),
            Flavour::Derived => old,
            Flavour::Wanted => {
                let hole = self.coercions.hole();
                let back = self.coercions.sym(hole);
                self.coercions.fill(old, back);
                hole
            }
        };
        self.episode.chain.endless.reverse();
        self.successor(id, Origin::Swapped, Equality { flavour, lhs: rhs, rhs: lhs }, evidence)
    }

    fn successor(&mut self, id: Id, origin: Origin, equality: Equality, evidence: Co) -> Id {
        self[id].status = Status::Replaced;
        self.child(id, origin, equality, evidence)
    }

    /// Takes apart two types with the same outermost shape, and refutes two that differ in it.
    fn decompose(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let types = &self.types;
        let is_forall = |ty| matches!(types.node(ty), Node::Forall(..));
        let is_rigid = |ty| match types.rigid_head(ty) {
            Some(con) => flavour.is_nominal() || types[con].sort.is_generative(),
            None => is_forall(ty),
        };
        if self.is_atom(lhs) || self.is_atom(rhs) {
            Flow::Continue(id)
        } else if is_forall(lhs) && is_forall(rhs) {
            self.decompose_forall(id)
        } else if is_rigid(lhs) && is_rigid(rhs) {
            if self.same_head(lhs, rhs) { self.decompose_constructor(id) } else { self.refute(id, Blocked::Clash) }
        } else if !flavour.is_nominal() {
            // `f` in `f a ~R g b` may be a newtype, which is not injective.
            Flow::Continue(id)
        } else if let (Some(left), Some(right)) = (types.split_app(lhs), types.split_app(rhs)) {
            self.decompose_application(id, left, right)
        } else {
            self.refute(id, Blocked::Clash)
        }
    }

    pub(super) fn same_head(&self, lhs: Ty, rhs: Ty) -> bool {
        self.types.head(lhs) == self.types.head(rhs) && self.types.arg_count(lhs) == self.types.arg_count(rhs)
    }

    pub(super) fn refute(&mut self, id: Id, why: Blocked) -> Flow {
        if self.guessed || self[id].marks.contains(Marks::GUESS) {
            self.episode.chain.blocked = Some(why);
            return Flow::Continue(id);
        }
        self.conclude(id, Status::Failed(why))
    }

    /// Runs `parts` unless this goal was decomposed before.
    fn once(&mut self, id: Id, parts: impl FnOnce(&mut Self, &mut Subgoals) -> Co) -> Flow {
        match self.episode.visit(id, self[id].equality, Action::Decompose) {
            Some(Earlier::Finished(earlier)) => return self.share(id, earlier),
            // One repeat is let through, so that a cycle is noticed at its newtype if it has one.
            Some(Earlier::Ancestor(2..)) => {
                self.episode.chain.blocked = Some(Blocked::Repeat);
                return Flow::Continue(id);
            }
            _ => {}
        }
        self[id].status = Status::Replaced;
        let mut subgoals = Subgoals::new();
        let assembled = parts(self, &mut subgoals);
        if self[id].equality.flavour.is_wanted() {
            self.coercions.fill(self[id].evidence, assembled);
        }
        if subgoals.is_empty() {
            self.settle(id, Status::Reflexive);
        }
        self.episode.push(&subgoals);
        Flow::Break(Exit::Done)
    }

    /// Adds a subgoal unless it is trivial. A Given's proof of it is `projection`; the result is
    /// what a Wanted's proof is assembled from.
    fn part(&mut self, id: Id, origin: Origin, goal: Equality, projection: Coercion, into: &mut Subgoals) -> Co {
        if goal.lhs == goal.rhs {
            return Co::NONE;
        }
        let evidence = match goal.flavour.flavour {
            Flavour::Given => self.coercions.add(projection),
            Flavour::Derived => self.absent,
            Flavour::Wanted => self.coercions.hole(),
        };
        into.push(self.child(id, origin, goal, evidence));
        if goal.flavour.is_wanted() { evidence } else { Co::NONE }
    }

    /// `T xs ~ T ys` gives each `x ~ y` at the role of its parameter.
    pub(super) fn decompose_constructor(&mut self, id: Id) -> Flow {
        let (whole, Equality { flavour, lhs, rhs }) = (self[id].evidence, self[id].equality);
        self.once(id, |solver, subgoals| {
            let mut spine = Rewritten::same(solver.types.head(lhs));
            for (i, (lhs, rhs)) in solver.types.args(lhs).into_iter().zip(solver.types.args(rhs)).enumerate() {
                let co = match flavour.at(solver.types.next_role(spine.ty)) {
                    Some(flavour) => {
                        let (origin, nth) = (Origin::Argument(i as u16), Coercion::Nth(i as u32, whole));
                        solver.part(id, origin, Equality { flavour, lhs, rhs }, nth, subgoals)
                    }
                    None if lhs != rhs => solver.coercions.add(Coercion::Phantom(lhs, rhs)),
                    None => Co::NONE,
                };
                spine.co = solver.coercions.app((spine.ty, spine.co), (lhs, co));
                spine.ty = solver.types.app(spine.ty, lhs);
            }
            spine.co
        })
    }

    /// `f x ~N g y` gives `f ~N g` and `x ~N y`, whose kinds may differ.
    fn decompose_application(&mut self, id: Id, (f, x): (Ty, Ty), (g, y): (Ty, Ty)) -> Flow {
        let (whole, flavour) = (self[id].evidence, self[id].equality.flavour);
        self.once(id, |solver, subgoals| {
            let goal = |lhs, rhs| Equality { flavour, lhs, rhs };
            let left = solver.part(id, Origin::Function, goal(f, g), Coercion::Left(whole), subgoals);
            let right = solver.part(id, Origin::Operand, goal(x, y), Coercion::Right(whole), subgoals);
            solver.coercions.app((f, left), (x, right))
        })
    }

    /// A Wanted `(forall a. s) ~ (forall a. t)` needs `s ~ t` for a fresh `a`.
    fn decompose_forall(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        match (self.types.node(lhs), self.types.node(rhs)) {
            (Node::Forall(kind, s), Node::Forall(other, t)) if kind == other && flavour.is_wanted() => {
                self.once(id, |solver, subgoals| {
                    let skolem = solver.types.fresh(VarSort::Skolem, kind);
                    let [lhs, rhs] = [s, t].map(|body| solver.types.open(body, skolem));
                    let body =
                        solver.part(id, Origin::Body, Equality { flavour, lhs, rhs }, Coercion::Absent, subgoals);
                    solver.coercions.add(Coercion::Forall(skolem, body))
                })
            }
            _ => Flow::Continue(id),
        }
    }
}

type Subgoals = SmallVec<[Id; 4]>;
