//! A vector of fixed capacity on arena memory.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::slice;

use super::{Arena, OutOfMemory, WORD, Word, bytes_for};
use crate::work::Work;

pub struct Pool<'a, T> {
    words: &'a mut [Word],
    capacity: usize,
    length: usize,
    element: PhantomData<T>,
}

impl<'a, T: Copy> Pool<'a, T> {
    pub(super) fn new(words: &'a mut [Word], capacity: usize) -> Self {
        const { assert!(align_of::<T>() <= WORD) };
        assert!(bytes_for::<T>(capacity) <= size_of_val(words));
        Self { words, capacity, length: 0, element: PhantomData }
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    pub fn push(&mut self, value: T) -> Result<(), OutOfMemory> {
        self.extend(1, value)
    }

    /// Appends `count` copies of `value`, or none.
    #[inline]
    pub fn extend(&mut self, count: usize, value: T) -> Result<(), OutOfMemory> {
        if count > self.capacity - self.length {
            return Err(OutOfMemory);
        }
        for index in self.length..self.length + count {
            // SAFETY: `index` is below the capacity, for which `new` checked size and alignment.
            unsafe { self.words.as_mut_ptr().cast::<T>().add(index).write(value) };
        }
        self.length += count;
        Ok(())
    }

    /// Grows or shrinks to `length` within the step bound.
    pub async fn resize(&mut self, length: usize, value: T, work: &Work) -> Result<(), OutOfMemory> {
        self.truncate(length);
        while self.length < length {
            let count = (length - self.length).min(2048_usize.div_ceil(size_of::<T>()));
            self.extend(count, value)?;
            work.spend(2 + (count * size_of::<T>() / 16) as u32).await;
        }
        Ok(())
    }

    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }

    /// Removes an element by moving the last one into its place.
    pub fn swap_remove(&mut self, index: usize) -> T {
        let (removed, last) = (self[index], self.length - 1);
        self[index] = self[last];
        self.length = last;
        removed
    }

    /// Gives up the capacity that is not in use.
    pub fn shrink_to_fit(&mut self) -> Arena<'a> {
        let (used, rest) = core::mem::take(&mut self.words).split_at_mut(bytes_for::<T>(self.length) / WORD);
        (self.words, self.capacity) = (used, self.length);
        Arena::new(rest)
    }

    /// The elements, and the memory that they did not need.
    pub fn close(self) -> (&'a mut [T], Arena<'a>) {
        let (used, rest) = self.words.split_at_mut(bytes_for::<T>(self.length) / WORD);
        // SAFETY: the first `length` elements were written, and lie within `used`.
        (unsafe { slice::from_raw_parts_mut(used.as_mut_ptr().cast(), self.length) }, Arena::new(rest))
    }
}

impl<T> Deref for Pool<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `length` elements were written.
        unsafe { slice::from_raw_parts(self.words.as_ptr().cast(), self.length) }
    }
}

impl<T> DerefMut for Pool<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `length` elements were written, and `self` is borrowed exclusively.
        unsafe { slice::from_raw_parts_mut(self.words.as_mut_ptr().cast(), self.length) }
    }
}
