//! The count of work done, which is what fuel bounds.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// It counts through a shared reference, so that the functions by which a walk gets from one node to
/// the next can charge for it, whoever calls them. It is atomic only so that a store can be shared.
#[derive(Debug, Default)]
pub(crate) struct Meter(AtomicU64);

impl Meter {
    #[inline(always)]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline(always)]
    pub fn set(&self, work: u64) {
        self.0.store(work, Relaxed);
    }

    #[inline(always)]
    pub fn add(&self, work: u64) {
        self.set(self.get() + work);
    }
}

impl Clone for Meter {
    fn clone(&self) -> Self {
        Meter(self.get().into())
    }
}
