//! Reading ahead what the next work items will need. It changes nothing.
//!
//! In a large problem most of an item's time is spent waiting for memory, one miss after another.
//! The misses of different items do not depend on each other, so here they overlap.

use super::context::Context;
use crate::types::Ty;
use std::hint::black_box;

/// How many items are read at once.
const BATCH: usize = 32;
/// With fewer items waiting, the problem fits the cache.
const LONG: usize = 4096;
/// How many steps are followed from each side.
const STEPS: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ReadAhead {
    /// How many items were waiting when it last read.
    waiting: usize,
}

impl ReadAhead {
    #[inline]
    pub fn step(&mut self, cx: &Context) {
        let waiting = cx.work.most_urgent();
        if waiting.len() >= LONG && waiting.len().abs_diff(self.waiting) >= BATCH {
            self.waiting = waiting.len();
            follow(cx, waiting.range(..BATCH).flat_map(|&id| cx.equality(id).sides()).collect());
        }
    }
}

fn follow(cx: &Context, mut types: Vec<Ty>) {
    for _ in 0..STEPS {
        for &ty in &types {
            black_box((cx.types.height(ty), cx.inert.glance_at(ty), cx.rewriter.glance_at(ty)));
        }
        let next = |ty| cx.types.halves(ty).map(|(_, x)| x).into_iter().chain(cx.inert.some_right_side(ty));
        types = types.into_iter().flat_map(next).collect();
    }
}
