//! A vector whose frozen prefix is shared, so problems do not copy their file's declarations.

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
        self.own.push(item);
        (self.len() - 1) as u32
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
        match (index as usize).checked_sub(self.split) {
            Some(own) => &self.own[own],
            None => &self.frozen[index as usize],
        }
    }
}

impl<T> IndexMut<u32> for Layered<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.own[index as usize - self.split]
    }
}
