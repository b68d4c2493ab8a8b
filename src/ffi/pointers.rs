//! From C pointers to references. Each function needs its pointer to keep the contract of the module.

use core::slice;

use super::errors::nest_error::*;
use super::errors::{Failure, Outcome, code_of, nest_error};

/// `name` is the argument as the header spells it.
pub(super) fn check<T>(pointer: *const T, name: &'static str) -> Outcome<()> {
    match pointer {
        pointer if pointer.is_null() => Err(Failure::new(NEST_ERROR_NULL_POINTER, name, " is a null pointer")),
        pointer if !pointer.is_aligned() => Err(Failure::new(NEST_ERROR_MISALIGNED, name, " is misaligned")),
        _ => Ok(()),
    }
}

/// Checks an array, and gives a pointer from which a slice can be made. An empty array may be null.
pub(super) fn check_array<T>(first: *const T, count: usize, name: &'static str) -> Outcome<*const T> {
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Failure::new(NEST_ERROR_LIMIT_EXCEEDED, name, " is larger than any memory"));
    }
    if count == 0 { Ok(core::ptr::dangling()) } else { check(first, name).map(|()| first) }
}

pub(super) unsafe fn array<'a, T>(first: *const T, count: usize, name: &'static str) -> Outcome<&'a [T]> {
    // SAFETY: checked as far as can be; the rest is the contract.
    check_array(first, count, name).map(|first| unsafe { slice::from_raw_parts(first, count) })
}

/// Stores what `make` returns. It is called only if the pointer is usable.
pub(super) unsafe fn deliver<T>(out: *mut T, name: &'static str, make: impl FnOnce() -> Outcome<T>) -> Outcome<()> {
    check(out, name)?;
    // SAFETY: checked as far as can be; the rest is the contract.
    make().map(|value| unsafe { out.write(value) })
}

/// A struct that starts with its size and a stamp, both `u32`.
///
/// Each has had one size so far. One that gains fields must go on accepting its earlier sizes.
pub(super) trait Stamped: Sized {
    const NAME: &'static str;
    const STAMP: u32;
    const SIZE: u32 = size_of::<Self>() as u32;

    fn defaults() -> Self;

    unsafe fn set_defaults(out: *mut Self, size: usize) -> nest_error {
        let defaults = || match size == size_of::<Self>() {
            true => Ok(Self::defaults()),
            false => Err(Failure::new(NEST_ERROR_STRUCT_SIZE, Self::NAME, " has an unknown size")),
        };
        // SAFETY: the contract.
        code_of(unsafe { deliver(out, Self::NAME, defaults) })
    }

    unsafe fn read<'a>(pointer: *const Self) -> Outcome<&'a Self> {
        check(pointer, Self::NAME)?;
        // SAFETY: every release of the struct starts with these two numbers.
        if unsafe { pointer.cast::<[u32; 2]>().read() } != [Self::SIZE, Self::STAMP] {
            return Err(Failure::new(NEST_ERROR_UNINITIALISED, Self::NAME, " was not set by its default function"));
        }
        // SAFETY: the struct is whole, and the fields that C sets are valid whatever they hold.
        Ok(unsafe { &*pointer })
    }

    /// Overwrites a struct that came from its default function.
    unsafe fn fill(out: *mut Self, make: impl FnOnce() -> Outcome<Self>) -> Outcome<()> {
        // SAFETY: the contract.
        unsafe {
            Self::read(out)?;
            deliver(out, Self::NAME, make)
        }
    }
}
