//! The best layout as bytes.

use core::ffi::c_void;
use core::slice;

use super::errors::nest_error;
use super::instance::{changing, nest_solver, reading};
use super::pointers::{array, check_array, deliver};

/// Stores a size in bytes that holds any checkpoint of the job as it is now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_checkpoint_size(solver: *mut nest_solver, bytes: *mut usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { reading(solver, |solver| deliver(bytes, "`bytes`", || Ok(solver.checkpoint_size()))) }
}

/// Writes the best layout, with its frozen and cancelled copies, and stores its length in `*length`.
/// The bytes are versioned, checksummed and the same on every platform. Takes time linear in the copies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_save_checkpoint(
    solver: *mut nest_solver,
    buffer: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> nest_error {
    // SAFETY: the contract. The solver writes each byte of the buffer before it reads it.
    unsafe {
        reading(solver, |solver| {
            let buffer = check_array(buffer.cast::<u8>(), capacity, "`buffer`")?.cast_mut();
            deliver(length, "`length`", || Ok(solver.save_checkpoint(slice::from_raw_parts_mut(buffer, capacity))?))
        })
    }
}

/// Offers the layout of a checkpoint of the same job, from any platform, memory size or seed. The
/// next steps go on from it unless the solver has a better one. Bytes after the checkpoint are ignored.
///
/// This is also how solvers on several threads share their progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_load_checkpoint(
    solver: *mut nest_solver,
    checkpoint: *const c_void,
    length: usize,
) -> nest_error {
    // SAFETY: the contract.
    unsafe { changing(solver, |solver| Ok(solver.load_checkpoint(array(checkpoint.cast(), length, "`checkpoint`")?)?)) }
}
