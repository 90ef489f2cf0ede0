//! A stretch of an array that is indexed like the whole, so that threads can share the array.

use std::ops::{Index, IndexMut};

pub(super) struct Window<'a, T> {
    start: usize,
    items: &'a mut [T],
}

impl<'a, T> Window<'a, T> {
    pub(super) fn new(items: &'a mut [T]) -> Self {
        Self { start: 0, items }
    }

    /// Gives away all before `end`.
    pub(super) fn split_off(&mut self, end: usize) -> Self {
        let items = self.items.split_off_mut(..end - self.start).unwrap_or_default();
        Self { start: std::mem::replace(&mut self.start, end), items }
    }

    pub(super) fn range(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.items.len()
    }

    /// The item at `index`, unless it lies outside.
    #[inline(always)]
    pub(super) fn get(&mut self, index: u32) -> Option<&mut T> {
        self.items.get_mut((index as usize).wrapping_sub(self.start))
    }
}

impl<T> Index<u32> for Window<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        &self.items[index as usize - self.start]
    }
}

impl<T> IndexMut<u32> for Window<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.items[index as usize - self.start]
    }
}
