//! Making a variable's value well kinded, by putting back the casts that rewriting erased.

use super::{Goal, Rules};
use crate::solver::constraint::Origin;
use crate::solver::inert::Ids;
use crate::types::{Flavour, FlavourRole, Ty, deep};
use rustc_hash::FxHashMap;

/// The casting of one value.
struct Caster<'a, 'b, 'c> {
    rules: &'a mut Rules<'b, 'c>,
    goal: Goal,
    /// The kind equalities that the casts rest on.
    wanteds: Ids,
    repaired: FxHashMap<Ty, Option<Ty>>,
}

impl Rules<'_, '_> {
    /// `value` at the kind of `var`, with the Wanteds that its casts rest on. Rewriting can leave a
    /// cast to be made inside it too:
    ///
    /// ```text
    /// [G] k ~ Type
    /// [W] ?x ~ F (Proxy (a :: k))     -- the value may be `[Proxy @Type a]`
    /// ```
    pub(super) fn cast_value(&mut self, goal: Goal, var: Ty, value: Ty) -> Option<(Ty, Ids)> {
        let kind = self.cx.types.kind_of(var)?;
        let mut caster = Caster { rules: self, goal, wanteds: Ids::new(), repaired: FxHashMap::default() };
        // A cast's evidence may name a rigid variable that is deeper than `var`.
        let is_outer = caster.rules.cx.levels.of(var) < caster.rules.cx.levels.current();
        let value = match !is_outer && caster.is_well_kinded(value) {
            true => value,
            false => {
                let erased = caster.rules.cx.types.zonk(value);
                caster.repair(erased)?
            }
        };
        Some((caster.cast(value, kind)?, caster.wanteds))
    }
}

impl Caster<'_, '_, '_> {
    fn is_well_kinded(&mut self, ty: Ty) -> bool {
        let kinds = &mut self.rules.state.kinds;
        kinds.check(self.rules.cx.types, ty).map(|_| kinds.vouch_for(ty)).is_ok()
    }

    fn repair(&mut self, ty: Ty) -> Option<Ty> {
        if self.is_well_kinded(ty) {
            return Some(ty);
        }
        self.repaired.get(&ty).copied().unwrap_or_else(|| {
            let repaired = deep(|| self.repair_application(ty));
            self.repaired.insert(ty, repaired);
            repaired
        })
    }

    fn repair_application(&mut self, ty: Ty) -> Option<Ty> {
        let (f, x) = self.rules.cx.types.halves(ty)?;
        let (mut f, x) = (self.repair(f)?, self.repair(x)?);
        let (at, cx) = (self.by_givens(), &mut *self.rules.cx);
        let mut function = cx.types.kind_of(f)?;
        if cx.types.apply_kind(function, x).is_none() {
            function = cx.normal_form(function, at);
            f = self.cast(f, function)?;
        }
        let (expected, _) = self.rules.cx.types.apply_kind(function, x)?;
        let x = self.cast(x, expected)?;
        Some(self.rules.cx.types.app(f, x))
    }

    fn by_givens(&self) -> FlavourRole {
        FlavourRole::new(Flavour::Given, self.rules.cx.kind_role)
    }

    /// A Given that mentions the variable must not come to rest on a Wanted. So where there may be one,
    /// only what the Givens already say of the kinds will do, and their equality is suggested.
    fn cast(&mut self, ty: Ty, kind: Ty) -> Option<Ty> {
        let cx = &mut *self.rules.cx;
        let from = cx.types.kind_of(ty)?;
        if from == kind {
            return Some(ty);
        }
        if self.rules.state.flexible_givens || cx.types.zonk(from) == cx.types.zonk(kind) {
            let cast = cx.cast_by_givens(ty, kind);
            if cast.is_none() {
                self.rules.improver.guess(cx, self.goal.id, Origin::Kinds, [(from, kind)]);
            }
            return cast;
        }
        let (cast, wanted) = cx.cast_by_new(self.goal.id, Flavour::Wanted, ty, [from, kind]);
        self.wanteds.push(wanted);
        Some(cast)
    }
}
