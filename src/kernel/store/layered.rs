//! A vector and a map whose frozen part is shared, so problems do not copy their file's declarations.

use super::arena;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct Layered<T> {
    frozen: Arc<Vec<T>>,
    split: usize,
    own: Vec<T>,
}

impl<T> Default for Layered<T> {
    fn default() -> Self {
        Layered { frozen: Arc::default(), split: 0, own: Vec::new() }
    }
}

impl<T> Layered<T> {
    pub fn len(&self) -> usize {
        self.split + self.own.len()
    }

    pub fn frozen_len(&self) -> usize {
        self.split
    }

    pub fn push(&mut self, item: T) -> u32 {
        arena::push(&mut self.own, item);
        (self.len() - 1) as u32
    }

    /// Once its own part is the larger, a copy of the rest is cheaper than telling the two apart.
    #[inline]
    pub fn push_and_gather(&mut self, item: T)
    where
        T: Clone,
    {
        arena::push(&mut self.own, item);
        if self.split != 0 && self.own.len() > self.split {
            self.thaw();
        }
    }

    /// Copies the frozen part if the item is in it and others share it.
    pub fn unshare(&mut self, index: u32) -> &mut T
    where
        T: Clone,
    {
        match (index as usize).checked_sub(self.split) {
            Some(own) => &mut self.own[own],
            None => &mut Arc::make_mut(&mut self.frozen)[index as usize],
        }
    }

    #[cold]
    pub fn thaw(&mut self)
    where
        T: Clone,
    {
        self.own.splice(0..0, std::mem::take(&mut self.frozen).iter().cloned());
        self.split = 0;
    }

    /// Makes everything so far read-only and shared, unless most of it is already.
    pub fn freeze(&mut self)
    where
        T: Clone,
    {
        if self.own.len() >= self.split {
            self.own.splice(0..0, self.frozen.iter().cloned());
            self.split = self.own.len();
            self.frozen = Arc::new(std::mem::take(&mut self.own));
        }
    }
}

impl<T> Index<u32> for Layered<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        // One comparison tells the layer and checks the bound.
        self.own.get((index as usize).wrapping_sub(self.split)).unwrap_or_else(|| &self.frozen[index as usize])
    }
}

impl<T> IndexMut<u32> for Layered<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.own[index as usize - self.split]
    }
}

#[derive(Clone, Debug)]
pub(super) struct LayeredMap<K, V, S> {
    frozen: Option<Arc<HashMap<K, V, S>>>,
    own: HashMap<K, V, S>,
}

impl<K: Copy + Eq + Hash, V: Copy, S: BuildHasher + Default> LayeredMap<K, V, S> {
    pub fn new() -> Self {
        LayeredMap { frozen: None, own: HashMap::default() }
    }

    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        self.own.get(key).or_else(|| self.frozen.as_ref()?.get(key))
    }

    /// Gathers the two parts as the vector does.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        self.own.insert(key, value);
        if let Some(frozen) = self.frozen.take_if(|frozen| frozen.len() < self.own.len()) {
            self.own.extend(frozen.iter());
        }
    }

    pub fn freeze(&mut self) {
        self.own.extend(self.frozen.iter().flat_map(|frozen| frozen.iter()));
        self.frozen = Some(Arc::new(std::mem::take(&mut self.own)));
    }
}
