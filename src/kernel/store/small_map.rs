//! A map that allocates nothing while it is small. Each step of a closed family makes one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::hash::Hash;

const INLINE: usize = 8;

pub(crate) struct SmallMap<K, V> {
    first: SmallVec<[(K, V); INLINE]>,
    rest: FxHashMap<K, V>,
}

impl<K, V> Default for SmallMap<K, V> {
    fn default() -> Self {
        SmallMap { first: SmallVec::new(), rest: FxHashMap::default() }
    }
}

impl<K: Copy + Eq + Hash, V: Copy> SmallMap<K, V> {
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        let inline = self.first.iter().find(|entry| entry.0 == key).map(|entry| entry.1);
        if inline.is_some() || self.rest.is_empty() { inline } else { self.rest.get(&key).copied() }
    }

    /// The key must be new.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        if self.first.len() < INLINE { self.first.push((key, value)) } else { _ = self.rest.insert(key, value) }
    }

    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.first.iter().map(|entry| entry.0).chain(self.rest.keys().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_more_than_fits_inline() {
        let mut map = SmallMap::default();
        (0..20).for_each(|n| map.insert(n, n * n));
        assert_eq!([map.get(3), map.get(19), map.get(20)], [Some(9), Some(361), None]);
        assert_eq!(map.keys().sum::<i32>(), 190);
    }
}
