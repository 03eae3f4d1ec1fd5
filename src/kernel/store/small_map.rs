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

    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        match self.first.iter().position(|entry| entry.0 == key) {
            Some(place) => self.first[place].1 = value,
            None if self.first.len() < INLINE => self.first.push((key, value)),
            None => _ = self.rest.insert(key, value),
        }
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
        [3, 19].into_iter().for_each(|n| map.insert(n, 0));
        assert_eq!([map.get(3), map.get(19)], [Some(0); 2]);
    }
}
