//! The process's allocator, and what happens when it runs out.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::io::Write;
use std::sync::Once;

#[global_allocator]
static ALLOCATOR: treering::Allocator = treering::Allocator;

/// `ENOMEM`, on Unix and on Windows.
const NO_MEMORY: c_int = 12;

unsafe extern "C" {
    /// Ends the process without running anything that might allocate.
    safe fn _exit(status: c_int) -> !;
}

extern "C" fn on_error(code: c_int, _: *mut c_void) {
    static SAID: Once = Once::new();
    if code == NO_MEMORY {
        // Any other thread that runs out waits here until the process is gone.
        SAID.call_once(|| {
            let _ = std::io::stderr()
                .write_all(b"error: out of memory; allow the process more, and run the command again\n");
            _exit(2);
        });
    }
}

/// Call it first in `main`.
pub fn set_up() {
    // SAFETY: nothing has run yet, and the handler uses no argument.
    unsafe {
        treering::use_mimalloc_for_parsing();
        libmimalloc_sys::mi_register_error(Some(on_error), std::ptr::null_mut());
    }
}
