//! Inert calls of injective families, found by what they equal.
//!
//! They are filed under the normal form of that result. A new rule can change it, so each waits on
//! the atoms in it, and is filed again before the next search.

use super::constraint::Id;
use super::context::Context;
use crate::types::{Equality, Flags, FlavourRole, Ty};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How many partners a call gets. Equality is transitive, so one would do where Deriveds rewrite.
const ENOUGH: usize = 4;
/// Only some pairs of calls of a built-in family cancel, so one of those gets more.
const ENOUGH_TO_CANCEL: usize = 64;

/// Which calls are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shelf {
    pub family: Ty,
    /// Among the Givens, or else among the constraints of flavour `at`.
    pub givens: bool,
    /// The flavour at which results are compared.
    pub at: FlavourRole,
}

/// The constraint `id` says that `call` equals `result`.
#[derive(Clone, Copy, Debug)]
struct Partner {
    id: Id,
    call: Ty,
    result: Ty,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Partners {
    /// What is still to be filed on each shelf that has been searched.
    unfiled: FxHashMap<Shelf, Vec<Partner>>,
    filed: FxHashMap<(Shelf, Ty), SmallVec<[Partner; 1]>>,
    waiting: FxHashMap<Ty, SmallVec<[(Shelf, Ty); 1]>>,
    /// The Givens whose result has come to be rewritten. That does not kick them out, but may give them new partners.
    stirred: Vec<Partner>,
}

impl Shelf {
    fn partners(self, cx: &Context, id: Id) -> impl Iterator<Item = Partner> {
        let Equality { flavour, lhs, rhs } = cx.equality(id);
        let belongs = if self.givens { flavour.is_given() } else { flavour == self.at };
        let is_ours =
            move |&(call, _): &(Ty, Ty)| belongs && cx.types.is_call(call) && cx.types.head(call) == self.family;
        [(lhs, rhs), (rhs, lhs)].into_iter().filter(is_ours).map(move |(call, result)| Partner { id, call, result })
    }
}

impl Partners {
    /// Notes a nominal constraint that has become inert with a call of `family` on one side.
    pub fn enter(&mut self, cx: &Context, id: Id, family: Ty) {
        for at in FlavourRole::ALL {
            let shelf = Shelf { family, givens: cx.equality(id).flavour.is_given(), at };
            if let Some(unfiled) = self.unfiled.get_mut(&shelf) {
                unfiled.extend(shelf.partners(cx, id));
            }
        }
    }

    #[inline]
    pub fn now_rewrites(&mut self, atom: Ty) {
        if self.waiting.is_empty() {
            return;
        }
        for key @ (shelf, _) in self.waiting.remove(&atom).unwrap_or_default() {
            let moved = self.filed.remove(&key).unwrap_or_default();
            self.stirred.extend(moved.iter().take(if shelf.givens { ENOUGH } else { 0 }));
            self.unfiled.entry(shelf).or_default().extend(moved);
        }
    }

    /// One such Given, with its call and its result.
    #[inline]
    pub fn next_stirred(&mut self) -> Option<(Id, Ty, Ty)> {
        self.stirred.pop().map(|Partner { id, call, result }| (id, call, result))
    }

    /// Enough of the calls that inert constraints equate with `result`, oldest constraint first.
    pub fn equal_to(&mut self, cx: &mut Context, shelf: Shelf, result: Ty) -> Vec<(Id, Ty)> {
        let unfiled = self.unfiled.entry(shelf).or_insert_with(|| {
            cx.inert.with_injective_call(shelf.family, shelf.givens).flat_map(|id| shelf.partners(cx, id)).collect()
        });
        for partner in std::mem::take(unfiled) {
            let normal = cx.normal_form(partner.result, shelf.at);
            let place = self.filed.entry((shelf, normal)).or_default();
            if place.is_empty() {
                let parts = cx.types.subterms(&[normal], Flags::VAR | Flags::FAMILY);
                let atoms: Vec<Ty> = parts.filter(|&part| cx.types.is_atom(part)).collect();
                cx.types.work.add(atoms.len() as u64);
                atoms.into_iter().for_each(|atom| self.waiting.entry(atom).or_default().push((shelf, normal)));
            }
            cx.types.work.add(1);
            place.push(partner);
        }
        if self.filed.is_empty() {
            return Vec::new();
        }
        let Some(place) = self.filed.get_mut(&(shelf, cx.normal_form(result, shelf.at))) else { return Vec::new() };
        let is_built_in = cx.types.head_def(shelf.family).is_some_and(|def| def.operation.is_some());
        let (mut found, enough) = (Vec::new(), if is_built_in { ENOUGH_TO_CANCEL } else { ENOUGH });
        while let Some(&Partner { id, call, .. }) = place.get(found.len()).filter(|_| found.len() < enough) {
            cx.types.work.add(1);
            match cx.derivation[id].status.is_inert() && !found.contains(&(id, call)) {
                true => found.push((id, call)),
                false => _ = place.swap_remove(found.len()),
            }
        }
        found.sort_unstable();
        found
    }
}
