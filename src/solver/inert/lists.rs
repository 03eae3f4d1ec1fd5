//! The containers behind the inert set's indexes.

use crate::kernel::arena;
use crate::types::Ty;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::num::NonZeroU32;

/// A value for each type, found by the type's index.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dense<T>(Vec<T>);

impl<T: Copy + Default> Dense<T> {
    #[inline]
    pub fn get(&self, ty: Ty) -> T {
        self.0.get(ty.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn at(&mut self, ty: Ty) -> &mut T {
        if ty.index() >= self.0.len() {
            self.extend_past(ty);
        }
        &mut self.0[ty.index()]
    }

    #[cold]
    fn extend_past(&mut self, ty: Ty) {
        let more = ty.index() + 64 - self.0.len();
        arena::reserve(&mut self.0, more);
        self.0.extend(std::iter::repeat_n(T::default(), more));
    }
}

/// A cell of a list, counting from 1 in order of age.
type Link = Option<NonZeroU32>;

/// Where each key's list starts.
pub(super) trait Heads: Default {
    type Key: Copy + std::fmt::Debug;
    fn head(&self, key: Self::Key) -> Link;
    fn head_mut(&mut self, key: Self::Key) -> &mut Link;
}

impl Heads for Dense<Link> {
    type Key = Ty;

    #[inline]
    fn head(&self, key: Ty) -> Link {
        self.get(key)
    }

    #[inline]
    fn head_mut(&mut self, key: Ty) -> &mut Link {
        self.at(key)
    }
}

impl<K: Copy + Eq + Hash + std::fmt::Debug> Heads for FxHashMap<K, Link> {
    type Key = K;

    fn head(&self, key: K) -> Link {
        *self.get(&key)?
    }

    fn head_mut(&mut self, key: K) -> &mut Link {
        self.entry(key).or_default()
    }
}

#[derive(Clone, Copy, Debug)]
enum Place<K> {
    Head(K),
    After(NonZeroU32),
}

/// Whether an inner scope sees what the outer ones added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outer {
    Visible,
    Hidden,
}

pub(super) type PairLists<T> = Lists<T, FxHashMap<(Ty, Ty), Link>>;

/// A list for each key, newest first, all in one allocation.
#[derive(Clone, Debug)]
pub(super) struct Lists<T, H: Heads = Dense<Link>> {
    heads: H,
    cells: Vec<(T, Link)>,
    outer: Outer,
    /// How many of the oldest cells are out of sight.
    hidden: u32,
    /// The number of cells and the length of the trail as each open scope began.
    marks: Vec<(u32, usize)>,
    trail: Vec<(Place<H::Key>, Link)>,
}

impl<T: Copy, H: Heads> Lists<T, H> {
    pub fn new(outer: Outer) -> Self {
        Lists { heads: H::default(), cells: Vec::new(), outer, hidden: 0, marks: Vec::new(), trail: Vec::new() }
    }

    #[inline]
    fn link(&mut self, place: Place<H::Key>) -> &mut Link {
        match place {
            Place::Head(key) => self.heads.head_mut(key),
            Place::After(cell) => &mut self.cells[cell.get() as usize - 1].1,
        }
    }

    #[inline]
    fn set(&mut self, place: Place<H::Key>, link: Link) -> Link {
        let old = std::mem::replace(self.link(place), link);
        if !self.marks.is_empty() {
            self.trail.push((place, old));
        }
        old
    }

    #[inline]
    pub fn push(&mut self, key: H::Key, item: T) {
        let rest = self.set(Place::Head(key), NonZeroU32::new(self.cells.len() as u32 + 1));
        arena::push(&mut self.cells, (item, rest));
    }

    /// Is there anything under `key`, in sight or not?
    #[inline]
    pub fn has(&self, key: H::Key) -> bool {
        self.heads.head(key).is_some()
    }

    #[inline]
    fn cells(&self, key: H::Key) -> impl Iterator<Item = (NonZeroU32, T)> {
        let mut next = self.heads.head(key);
        std::iter::from_fn(move || {
            let (cell, item) = (next?, &self.cells[next?.get() as usize - 1]);
            next = item.1;
            Some((cell, item.0))
        })
    }

    #[inline]
    pub fn of(&self, key: H::Key) -> impl Iterator<Item = T> {
        self.cells(key).take_while(|(cell, _)| cell.get() > self.hidden).map(|(_, item)| item)
    }

    /// How deep the innermost outer scope is that has something under `key`; 0 for the outermost.
    pub fn outer_scope_with(&self, key: H::Key) -> Option<usize> {
        let &(outer_cells, _) = self.marks.last()?;
        let (cell, _) = self.cells(key).find(|(cell, _)| cell.get() <= outer_cells)?;
        Some(self.marks.partition_point(|&(cells, _)| cells < cell.get()))
    }

    pub fn retain(&mut self, key: H::Key, mut keep: impl FnMut(T) -> bool) {
        let (mut place, mut at) = (Place::Head(key), self.heads.head(key));
        while let Some(cell) = at.filter(|cell| cell.get() > self.hidden) {
            let item;
            (item, at) = self.cells[cell.get() as usize - 1];
            if keep(item) {
                place = Place::After(cell);
            } else {
                self.set(place, at);
            }
        }
    }

    pub fn mark(&mut self) {
        self.marks.push((self.cells.len() as u32, self.trail.len()));
        self.hide();
    }

    pub fn roll_back(&mut self) {
        let (cells, trail) = self.marks.pop().expect("a scope is open");
        while let Some((place, link)) = (self.trail.len() > trail).then(|| self.trail.pop()).flatten() {
            *self.link(place) = link;
        }
        self.cells.truncate(cells as usize);
        self.hide();
    }

    fn hide(&mut self) {
        self.hidden = self.marks.last().filter(|_| self.outer == Outer::Hidden).map_or(0, |&(cells, _)| cells);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_behave_as_a_stack_of_copies() {
        let (mut random, keys) = (fastrand::Rng::with_seed(1), [Ty::TYPE, Ty::FUN, Ty::ARROW]);
        for outer in [Outer::Visible, Outer::Hidden] {
            let (mut lists, mut copies) = (Lists::<u32>::new(outer), vec![vec![Vec::new(); keys.len()]]);
            for item in 0..2000 {
                let (key, depth) = (random.usize(..keys.len()), copies.len() - 1);
                match random.u32(..8) {
                    0 => {
                        lists.mark();
                        copies.push(if outer == Outer::Visible { copies[depth].clone() } else { vec![vec![]; 3] });
                    }
                    1 if depth > 0 => {
                        lists.roll_back();
                        copies.pop();
                    }
                    2 => {
                        lists.retain(keys[key], |other| other % 3 != item % 3);
                        copies[depth][key].retain(|other| other % 3 != item % 3);
                    }
                    _ => {
                        lists.push(keys[key], item);
                        copies[depth][key].insert(0, item);
                    }
                }
                assert_eq!(&keys.map(|key| lists.of(key).collect::<Vec<_>>())[..], copies.last().unwrap());
            }
        }
    }
}
