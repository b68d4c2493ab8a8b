//! The panic handler of a library for firmware written in C.

use core::ffi::c_char;
use core::panic::PanicInfo;

use super::errors::message;

unsafe extern "C" {
    /// Firmware defines this; no other build calls it. A library built with the `panic-hook` feature
    /// calls it on finding a bug in itself, and it must not return. The place in the source is
    /// "" and 0 unless the library was built with debug assertions.
    fn nest_panic_hook(file: *const c_char, line: u32);
}

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    // Where nothing reads the place, the linker drops the record of it at every check that can fail.
    let place = info.location().filter(|_| cfg!(debug_assertions)).map(|place| (message(&place.file()), place.line()));
    let (file, line) = place.as_ref().map_or((c"".as_ptr(), 0), |(file, line)| (file.as_ptr().cast(), *line));
    // SAFETY: the text ends in a NUL and outlives the call.
    unsafe { nest_panic_hook(file, line) };
    loop {
        core::hint::spin_loop();
    }
}
