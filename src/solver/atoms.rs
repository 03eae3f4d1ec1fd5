//! Equalities with a variable or a family call on one side, which can become rules.

use super::episode::{Exit, Flow};
use super::occurs::Occurrence;
use super::rewrite::Rewritten;
use super::{Blocked, Depth, Id, Marks, Origin, Solver, Status};
use crate::evidence::{Co, Coercion};
use crate::types::{Cast, Equality, Flags, Flavour, FlavourRole, Ty, VarSort};
use std::cmp::Reverse;

impl Solver<'_> {
    /// Fills a flexible variable, or makes the equality a normal one and adds it as a rule.
    pub(super) fn equate_atom(&mut self, id: Id) -> Flow {
        let Equality { lhs, rhs, .. } = self[id].equality;
        if !self.is_atom(lhs) && !self.is_atom(rhs) {
            return Flow::Continue(id);
        }
        let mut id = self.fill(id)?;
        if !self.may_rewrite(id) {
            return Flow::Continue(id);
        }
        if !self[id].equality.flavour.is_given() {
            id = self.unfold(id)?;
            id = self.follow_link(id)?;
        }
        let id = self.orient(id);
        let id = self.normal_form(id)?;
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let may_loop = self.types.is_var(lhs) && self.components.may_reach(&self.types, rhs, lhs);
        match if may_loop { self.occurrence(lhs, rhs, flavour, false) } else { Occurrence::Absent } {
            Occurrence::Absent => {
                let id = self.homogenise(id);
                self.add_rule(id, may_loop);
                Flow::Break(Exit::Done)
            }
            // `a` may be a newtype of `[a]`, so only a nominal occurrence is a contradiction.
            Occurrence::Rigid if flavour.is_nominal() => {
                let id = self.rewrite_sides(id, [None, Some(Depth::Full)])?;
                self.refute(id, Blocked::Occurs)
            }
            Occurrence::Rigid | Occurrence::UnderFamily => {
                self.episode.chain.blocked = Some(Blocked::Occurs);
                Flow::Continue(id)
            }
        }
    }

    /// Would any other constraint be rewritten by this one?
    pub(super) fn may_rewrite(&self, id: Id) -> bool {
        let equality @ Equality { flavour, .. } = self[id].equality;
        !self.strategy.relation.targets(flavour).is_empty()
            && (flavour.is_given() || self.retries.is_empty())
            && !self[id].marks.contains(Marks::GUESS)
            && !equality.has(&self.types, Flags::SKOLEM)
    }

    /// Puts on the left a family call, else a name, a flexible variable, or a rigid one. Of two
    /// alike it takes the lighter, which keeps chains of variables logarithmic.
    fn orient(&mut self, id: Id) -> Id {
        let rank = |ty| {
            let sort = match self.types.var_sort(ty) {
                None if self.types.is_call(ty) => 4,
                Some(VarSort::Name) => 3,
                Some(VarSort::Flexible) => 2,
                Some(_) => 1,
                None => 0,
            };
            (sort, self.types.height(ty), Reverse(self.inert.weights.get(ty)))
        };
        let Equality { lhs, rhs, .. } = self[id].equality;
        if rank(rhs) > rank(lhs) { self.swap_sides(id) } else { id }
    }

    /// Leaves a family only at the head of the left side, and no filled variable anywhere.
    fn normal_form(&mut self, mut id: Id) -> Flow {
        if self.types.has(self[id].equality.rhs, Flags::FAMILY) {
            id = self.rewrite_sides(id, [None, Some(Depth::Full)])?;
        }
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let has_calls = self.types.args(lhs).into_iter().chain([rhs]).any(|part| self.types.has(part, Flags::FAMILY));
        if has_calls && flavour.is_given() && self[id].generation >= self.work.horizon {
            self.add_irreducible(id, Status::Link(Blocked::Postponed));
            self.work.beyond_horizon.push(id);
            return Flow::Break(Exit::Done);
        }
        match self.flatten_rule(id) {
            same if same == id => Flow::Continue(id),
            flat => Flow::Break(Exit::Again(flat)),
        }
    }

    /// `(t :: k1) ~ (s :: k2)` becomes `h : k2 ~ k1` and `t ~ (s |> h)`.
    fn homogenise(&mut self, id: Id) -> Id {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let Some((ty, witness)) = self.cast_to_kind_of(id, flavour.flavour, lhs, rhs) else {
            return id;
        };
        let co = self.coercions.add(Coercion::Coherence(ty, witness));
        self.replace_sides(id, Origin::Cast, [Rewritten::same(lhs), Rewritten { ty, co }])
    }

    /// If the kinds differ, queues their equality and casts `ty` to the kind of `model`. For a
    /// Given, these must be the right and left side of `id`.
    pub(super) fn cast_to_kind_of(&mut self, id: Id, flavour: Flavour, model: Ty, ty: Ty) -> Option<(Ty, Co)> {
        let (kind, from) = (self.types.kind_of(model)?, self.types.kind_of(ty)?);
        if kind == from {
            return None;
        }
        let witness = match flavour {
            Flavour::Given => {
                let kinds = self.coercions.add(Coercion::Kind(self[id].evidence));
                self.coercions.sym(kinds)
            }
            Flavour::Derived => self.absent,
            Flavour::Wanted => self.coercions.hole(),
        };
        let equality = Equality { flavour: FlavourRole::new(flavour, self.kind_role), lhs: from, rhs: kind };
        let kinds = self.child(id, Origin::Kinds, equality, witness);
        self[kinds].marks -= Marks::SHADOWED;
        self.enqueue(kinds);
        Some((self.types.cast(ty, Cast { kind, witness: witness.0 }), witness))
    }
}
