//! What happens when the process runs out of memory.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::io::Write;
use std::sync::Once;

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

/// Makes mimalloc end the process with a message and an error's status, where it would abort.
pub fn end_when_out() {
    // SAFETY: the handler uses no argument.
    unsafe { libmimalloc_sys::mi_register_error(Some(on_error), std::ptr::null_mut()) }
}
