//! What the canonicaliser and improvement are handed. They can read the inert set, and only the
//! driver changes it.

use super::constraint::{Event, Id, Origin};
use super::derivation::Derivation;
use super::fuel::{self, Bound, Fuel};
use super::inert::{InertSet, OccursFilter};
use super::quantified::QuantifiedGivens;
use super::rewriter::{Extent, Halt, Rewriter, Rewriting};
use super::rewritten::Rewritten;
use super::work_list::{Priority, WorkList};
use crate::evidence::{Co, Coercion};
use crate::strategy::Strategy;
use crate::types::{Cast, EqRel, Equality, Flavour, FlavourRole, Problem, Ty, Types};

pub(super) struct Context<'a> {
    pub strategy: &'a Strategy,
    pub kind_role: EqRel,
    pub problem: &'a Problem,
    pub quantified: &'a QuantifiedGivens,
    pub inert: &'a InertSet,
    pub types: &'a mut Types,
    pub derivation: &'a mut Derivation,
    pub fuel: &'a mut Fuel,
    pub work: &'a mut WorkList,
    pub rewriter: &'a mut Rewriter,
    pub filter: &'a mut OccursFilter,
    pub levels: &'a mut super::levels::Levels,
    pub extensions: &'a mut super::extensions::Extensions,
}

impl Context<'_> {
    #[inline]
    pub fn equality(&self, id: Id) -> Equality {
        self.derivation[id].equality
    }

    #[inline]
    pub fn coercion(&mut self, coercion: Coercion) -> Co {
        self.derivation.coercions_mut().add(coercion)
    }

    #[inline]
    pub fn rewriting(&mut self) -> Rewriting<'_> {
        let Context { rewriter, types, derivation, fuel, inert, problem, strategy, .. } = self;
        Rewriting { rewriter, types, derivation, fuel, inert, strategy, scope: &problem.scope }
    }

    #[inline]
    pub fn rewrite(&mut self, ty: Ty, at: FlavourRole, extent: Extent) -> Result<Rewritten, Halt> {
        self.rewriting().rewrite(ty, at, extent)
    }

    /// For a caller that can do without: it leaves no trace, and gives `ty` if there is none.
    pub fn normal_form(&mut self, ty: Ty, at: FlavourRole) -> Ty {
        let tracing = self.derivation.set_tracing(false);
        let normal = self.rewrite(ty, at, Extent::Full);
        self.derivation.set_tracing(tracing);
        normal.map_or(ty, |normal| normal.ty)
    }

    pub fn congruence(&mut self, ty: Ty, f: Rewritten, x: Rewritten) -> Rewritten {
        Rewritten::congruence(self.types, self.derivation.coercions_mut(), ty, f, x)
    }

    /// Makes `id` the next work item of its flavour.
    pub fn enqueue(&mut self, id: Id) {
        self.derivation.record(Event::Queued(id));
        self.work.push_first(Priority::of(self.equality(id).flavour), id);
    }

    /// Makes `id` the last work item of this priority.
    pub fn defer(&mut self, priority: Priority, id: Id) {
        self.derivation.record(Event::Queued(id));
        self.work.push_last(priority, id);
    }

    /// The height of the input that `id` comes from. Bounds grow with this and never with the whole
    /// problem's, so that an unrelated constraint changes no verdict.
    pub fn input_height(&self, id: Id) -> u32 {
        let Equality { lhs, rhs, .. } = self.equality(self.derivation.root(id));
        self.types.height(lhs).max(self.types.height(rhs))
    }

    pub fn may_improve(&mut self, id: Id) -> bool {
        let beyond = self.derivation[id].depth.saturating_sub(fuel::IMPROVEMENT);
        let within = beyond == 0 || beyond <= self.input_height(id);
        if !within {
            self.fuel.cut(Bound::Improvement);
        }
        within
    }

    /// If the kinds differ, queues their equality and casts `ty` to the kind of `model`. For a
    /// Given, these must be the right and left side of `id`.
    #[inline]
    pub fn cast_to_kind_of(&mut self, id: Id, flavour: Flavour, model: Ty, ty: Ty) -> Option<(Ty, Id)> {
        let (kind, from) = (self.types.kind_of(model)?, self.types.kind_of(ty)?);
        (kind != from).then(|| self.cast_by_new(id, flavour, ty, [from, kind]))
    }

    /// `ty` at this kind, if the Givens say that its own is the same.
    pub fn cast_by_givens(&mut self, ty: Ty, kind: Ty) -> Option<Ty> {
        let (from, at) = (self.types.kind_of(ty)?, FlavourRole::new(Flavour::Given, self.kind_role));
        if from == kind || self.types.zonk(from) == self.types.zonk(kind) {
            return Some(ty);
        }
        let (there, back) = (self.rewrite(from, at, Extent::Full).ok()?, self.rewrite(kind, at, Extent::Full).ok()?);
        let coercions = self.derivation.coercions_mut();
        let back_to_kind = coercions.sym(back.co);
        let witness = coercions.trans(there.co, back_to_kind).0;
        (there.ty == back.ty).then(|| self.types.cast(ty, Cast { kind, witness }))
    }

    /// Casts `ty` by a new equality between two kinds, which it queues.
    pub fn cast_by_new(&mut self, id: Id, flavour: Flavour, ty: Ty, [from, kind]: [Ty; 2]) -> (Ty, Id) {
        let whole = self.derivation[id].evidence;
        let witness = self.derivation.evidence_for(flavour, |coercions| {
            let kinds = coercions.add(Coercion::Kind(whole));
            coercions.sym(kinds)
        });
        let equality = Equality { flavour: FlavourRole::new(flavour, self.kind_role), lhs: from, rhs: kind };
        let kinds = self.derivation.child(id, Origin::Kinds, equality, witness);
        self.derivation.remove_marks(kinds, super::Marks::SHADOWED);
        self.enqueue(kinds);
        (self.types.cast(ty, Cast { kind, witness: witness.0 }), kinds)
    }
}
