//! The functions that stamp structs.

use super::errors::nest_error;
use super::inputs::{nest_job_size, nest_options, nest_part, nest_stock, nest_zone};
use super::outputs::{nest_error_details, nest_placement, nest_status};
use super::pointers::Stamped;

/// Sets every field to its default. `size` is `sizeof(nest_options)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_options_default(options: *mut nest_options, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(options, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_job_size)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_job_size_default(job_size: *mut nest_job_size, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(job_size, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_part)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_part_default(part: *mut nest_part, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(part, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_stock)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_stock_default(stock: *mut nest_stock, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(stock, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_zone)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_zone_default(zone: *mut nest_zone, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(zone, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_placement)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_placement_default(placement: *mut nest_placement, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(placement, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_status_default(status: *mut nest_status, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(status, size) }
}

/// Sets every field to its default. `size` is `sizeof(nest_error_details)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nest_error_details_default(details: *mut nest_error_details, size: usize) -> nest_error {
    // SAFETY: the contract.
    unsafe { Stamped::set_defaults(details, size) }
}
