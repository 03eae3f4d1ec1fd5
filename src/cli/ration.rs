//! A bound on the fuel, and so on the memory, that the runs of all threads have spent at one time.
//!
//! A run asks before it goes past each of some marks. The run that has asked for longest never waits, so all end.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;

/// What all but that run may have together: as much as one endless run has at the default fuel.
const SHARED: u64 = 16_000_000;

/// What each thread's run was allowed, the oldest first.
static ALLOWED: Mutex<Vec<(ThreadId, u64)>> = Mutex::new(Vec::new());
static FREED: Condvar = Condvar::new();

fn allowed() -> MutexGuard<'static, Vec<(ThreadId, u64)>> {
    ALLOWED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until this thread's run may have spent so much in all.
pub(super) fn ask_for(fuel: u64) {
    let (me, mut all) = (std::thread::current().id(), allowed());
    if all.iter().all(|&(thread, _)| thread != me) {
        all.push((me, 0));
    }
    let must_wait = |all: &mut Vec<(ThreadId, u64)>| {
        let others: u64 = all[1..].iter().filter(|&&(thread, _)| thread != me).map(|&(_, fuel)| fuel).sum();
        all[0].0 != me && others + fuel > SHARED
    };
    let mut all = FREED.wait_while(all, must_wait).unwrap_or_else(PoisonError::into_inner);
    all.iter_mut().filter(|(thread, _)| *thread == me).for_each(|(_, allowed)| *allowed = fuel);
}

/// This thread's run is over, and its memory is freed.
pub(super) fn release() {
    let me = std::thread::current().id();
    allowed().retain(|&(thread, _)| thread != me);
    FREED.notify_all();
}
