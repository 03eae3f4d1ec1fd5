//! GHC's ambiguity check, by which it rejects a signature whose constraints contradict each other.

use super::Driver;
use crate::solver::constraint::{Marks, Origin};
use crate::solver::work_list::Priority;
use crate::types::{BlockId, Equality, Flags, Flavour, FlavourRole, Ty, Types, VarSort, Visit, deep};
use rustc_hash::FxHashMap;

impl Driver<'_> {
    /// Asks for each outermost Given again, with flexible variables for its rigid ones. These Wanteds may stay
    /// unsolved, but must not be insoluble.
    pub(super) fn check_ambiguity(&mut self) {
        let mut copies = FxHashMap::default();
        // GHC takes `~` before `Coercible`.
        let mut inputs = Vec::from_iter(self.problem.inputs.iter_enumerated());
        inputs.sort_by_key(|(_, input)| input.equality.flavour.rel);
        for (input, given) in inputs {
            let is_outermost = given.equality.flavour.is_given() && given.block == BlockId::ROOT;
            let Some(parent) = self.derivation.attempt(input).filter(|_| is_outermost) else { continue };
            let flavour = FlavourRole::new(Flavour::Wanted, given.equality.flavour.rel);
            let wanted = Equality { flavour, ..given.equality.map(|side| loosen(&mut self.types, side, &mut copies)) };
            // The kinds are arguments of `~~`, and the Given itself could rewrite their difference away.
            let kinds = wanted.map(|side| self.types.kind_of(side).unwrap_or(Ty::TYPE));
            for wanted in [wanted].into_iter().chain((kinds.lhs != kinds.rhs && flavour.is_nominal()).then_some(kinds))
            {
                let hole = self.derivation.coercions_mut().hole();
                let id = self.derivation.child(parent, Origin::Ambiguity, wanted, hole);
                self.derivation.add_marks(id, Marks::OPTIONAL | Marks::SHADOWED);
                self.work.push_last(Priority::Improvement, id);
            }
        }
    }
}

fn loosen(types: &mut Types, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
    types.map(ty, Flags::VAR, |types, ty, _| match types.var(ty).copied() {
        Some(var) => Visit::Replace(copies.get(&ty).copied().unwrap_or_else(|| {
            let inner = deep(|| loosen(types, var.definition.unwrap_or(var.kind), copies));
            let copy = if var.definition.is_some() { inner } else { types.new_var(var.name, VarSort::Flexible, inner) };
            *copies.entry(ty).or_insert(copy)
        })),
        None => Visit::Descend,
    })
}
