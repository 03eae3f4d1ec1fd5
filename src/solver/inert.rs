//! The inert set's indexes. `invariant.rs` states what holds of its contents.

use super::constraint::Id;
use crate::evidence::Co;
use crate::types::{FlavourRole, Ty, TyCon};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A value for each type, found by the type's index.
#[derive(Clone, Debug, Default)]
pub(super) struct Dense<T>(Vec<T>);

impl<T: Copy + Default> Dense<T> {
    #[inline]
    pub fn get(&self, ty: Ty) -> T {
        self.0.get(ty.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn at(&mut self, ty: Ty) -> &mut T {
        if ty.index() >= self.0.len() {
            self.0.resize(ty.index() + 64, T::default());
        }
        &mut self.0[ty.index()]
    }
}

/// A short list for each type, all in one allocation.
#[derive(Debug)]
pub(super) struct Lists<T> {
    /// Positions count from 1, and 0 ends a list.
    first: Dense<u32>,
    cells: Vec<(T, u32)>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { first: Dense::default(), cells: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    pub fn push(&mut self, ty: Ty, item: T) {
        let first = self.first.at(ty);
        self.cells.push((item, *first));
        *first = self.cells.len() as u32;
    }

    #[inline]
    pub fn of(&self, ty: Ty) -> impl Iterator<Item = T> {
        let mut next = self.first.get(ty);
        std::iter::from_fn(move || {
            let item;
            (item, next) = self.cells[next.checked_sub(1)? as usize];
            Some(item)
        })
    }

    pub fn retain(&mut self, ty: Ty, mut keep: impl FnMut(T) -> bool) {
        let (mut previous, mut at) = (0, self.first.get(ty));
        while at != 0 {
            let (item, next) = self.cells[at as usize - 1];
            match (keep(item), previous) {
                (true, _) => previous = at,
                (false, 0) => *self.first.at(ty) = next,
                (false, _) => self.cells[previous as usize - 1].1 = next,
            }
            at = next;
        }
    }
}

/// What rewriting needs of an inert equality, stored under its left side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub id: Id,
    pub flavour: FlavourRole,
    pub rhs: Ty,
    pub evidence: Co,
}

/// What makes an inert constraint worth another look, stored under the type concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trigger {
    /// A rule that can rewrite this flavour, or a fill.
    Rule(FlavourRole),
    /// A link that can rewrite this flavour.
    Link(FlavourRole),
    Fill,
}

#[derive(Debug, Default)]
pub(super) struct InertSet {
    pub rules: Lists<Rule>,
    pub links: Lists<Rule>,
    /// The occurrence index. Entries outlive their constraint's stay, so check its status.
    pub watchers: Lists<(Id, Trigger)>,
    /// Links and parked constraints, by their two sides in id order.
    pub pairs: FxHashMap<(Ty, Ty), SmallVec<[Id; 2]>>,
    /// Nominal equalities with a call of an injective family on one side, by the family and
    /// whether they are Given.
    pub injective: FxHashMap<(TyCon, bool), Vec<Id>>,
    /// The first thing that a Derived which cannot rewrite equated each call with.
    pub results: FxHashMap<Ty, Ty>,
    /// How much work rewriting a variable would cause: the lighter of two is rewritten.
    pub weights: Dense<u32>,
    /// Whether each flavour has ever had a rule for a variable.
    pub has_variable_rules: [bool; 6],
    pub size: u64,
}

pub(super) fn pair(a: Ty, b: Ty) -> (Ty, Ty) {
    (a.min(b), a.max(b))
}
