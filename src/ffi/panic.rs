//! The panic handler of a library for firmware written in C.

use core::ffi::c_char;
use core::panic::PanicInfo;

use super::errors::message;

unsafe extern "C" {
    /// Firmware defines this; no other build calls it. A library built with the `panic-hook` feature
    /// calls it on finding a bug in itself, with the place in its source. It must not return.
    fn nest_panic_hook(file: *const c_char, line: u32);
}

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    // Only the place is passed on: formatting the reason would cost flash for every message.
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    // SAFETY: the text ends in a NUL and outlives the call.
    unsafe { nest_panic_hook(message(&file).as_ptr().cast(), line) };
    loop {
        core::hint::spin_loop();
    }
}
