//! Growth for the vectors that only ever get longer.

use std::ops::Range;

/// At these sizes in bytes, copying to a new block costs more than filling the old one did, and a
/// reserve costs nothing until it is touched.
const AMPLE: Range<usize> = 1 << 14..1 << 25;

/// Makes room for `more` items.
#[inline(always)]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, more: usize) {
        let ample = if AMPLE.contains(&size_of_val(&items[..])) { 7 * items.len() } else { 0 };
        items.reserve(more.max(ample));
    }
    if items.capacity() - items.len() < more {
        grow(items, more);
    }
}

#[inline(always)]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) {
    reserve(items, 1);
    items.push(item);
}

/// Copies nothing if `items` is empty.
pub(crate) fn append<T>(items: &mut Vec<T>, mut more: Vec<T>) {
    if items.is_empty() { *items = more } else { items.append(&mut more) }
}
