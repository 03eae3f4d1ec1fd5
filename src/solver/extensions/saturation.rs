//! Saturation: giving a newtype in a Given the arguments that it needs to unwrap.

use crate::evidence::Co;
use crate::solver::canonical::{Goal, Rules};
use crate::solver::constraint::{Marks, Origin};
use crate::types::Ty;

impl Rules<'_, '_> {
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
}
