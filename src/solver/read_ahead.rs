//! Reading ahead what the next work items will need. It changes nothing.
//!
//! In a large problem most of an item's time is spent waiting for memory, one miss after another.
//! The misses of different items do not depend on each other, so here they overlap.

use super::driver::Driver;
use crate::types::Ty;
use std::hint::black_box;

/// How many items are read at once.
const BATCH: usize = 32;
/// With fewer items waiting, the problem fits the cache.
const LONG: usize = 4096;
/// How many steps are followed from each side.
const STEPS: usize = 3;

impl Driver<'_> {
    #[inline]
    pub(super) fn read_ahead(&mut self) {
        let waiting = self.work.most_urgent();
        if waiting.len() >= LONG && waiting.len().abs_diff(self.waiting_when_read) >= BATCH {
            self.waiting_when_read = waiting.len();
            self.follow(waiting.range(..BATCH).flat_map(|&id| self.derivation[id].equality.sides()).collect());
        }
    }

    fn follow(&self, mut types: Vec<Ty>) {
        for _ in 0..STEPS {
            for &ty in &types {
                black_box((self.types.height(ty), self.inert.glance_at(ty), self.rewriter.glance_at(ty)));
            }
            let next = |ty| self.types.halves(ty).map(|(_, x)| x).into_iter().chain(self.inert.some_right_side(ty));
            types = types.into_iter().flat_map(next).collect();
        }
    }
}
