//! Keeps a grammar's scanner from states that it cannot hold.
//!
//! Scanners are written by hand, and some abort the process past a size that their authors did not expect: Python's at 512 levels of
//! indentation, Kotlin's at as many nested strings, and Ruby's at a heredoc's tag of 256 bytes. So a token that would lead near
//! there is not found, and the text has a syntax error.

#![allow(unsafe_code, reason = "a scanner is five C functions")]

use std::cell::Cell;
use std::ffi::{c_char, c_uint, c_void};

use super::cursor::Cursor;

/// The most bytes in a state. tree-sitter has room for 1,024.
const STATE_BYTES: usize = 1000;
/// The most that one token adds to it.
const TOKEN_BYTES: usize = 255;
/// The room that a scanner gets to save a state. Some write a few bytes more than tree-sitter allows.
pub(super) const ROOM: usize = 2048;

/// Whether a token may take a state from one size to another.
#[inline]
pub(super) fn allows(before: usize, after: usize) -> bool {
    after <= STATE_BYTES.min(before + TOKEN_BYTES)
}

/// The part of a lexer that its grammar's author wrote in C. Without one, all is null.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Scanner {
    /// For each of its modes, whether each of its tokens may come.
    pub wanted: *const bool,
    pub symbols: *const u16,
    pub create: Option<unsafe extern "C" fn() -> *mut c_void>,
    pub destroy: Option<unsafe extern "C" fn(*mut c_void)>,
    pub scan: Option<unsafe extern "C" fn(*mut c_void, *mut Cursor, *const bool) -> bool>,
    pub save: Option<unsafe extern "C" fn(*mut c_void, *mut c_char) -> c_uint>,
    pub restore: Option<unsafe extern "C" fn(*mut c_void, *const c_char, c_uint)>,
}

thread_local! {
    /// What the next guard of this thread stands before. tree-sitter gives `create` no argument.
    static NEXT: Cell<Option<Scanner>> = const { Cell::new(None) };
}

impl Scanner {
    /// The same for tree-sitter's runtime, which does not ask [`allows`] itself. [`Self::announce`] must precede each parse.
    pub(super) fn guarded(self) -> Self {
        if self.scan.is_none() {
            return self;
        }
        Self {
            create: Some(create),
            destroy: Some(destroy),
            scan: Some(scan),
            save: Some(save),
            restore: Some(restore),
            ..self
        }
    }

    pub(super) fn announce(self) {
        NEXT.set(Some(self));
    }
}

struct Guard {
    scanner: Scanner,
    /// What that created.
    own: *mut c_void,
    /// The size of the state that was restored last, and then that of the next, which is in `saved`.
    len: usize,
    saved: [u8; ROOM],
}

extern "C" fn create() -> *mut c_void {
    let scanner = NEXT.get().expect("the scanner was announced");
    // SAFETY: it takes nothing, and `destroy` destroys what it gives.
    let own = scanner.create.map_or(std::ptr::null_mut(), |create| unsafe { create() });
    Box::into_raw(Box::new(Guard { scanner, own, len: 0, saved: [0; ROOM] })).cast()
}

// SAFETY, for the four below: tree-sitter gives each what `create` made, and arguments that are right for the scanner behind it.
// It restores a state before each scan, and saves one only after a token was found.

unsafe extern "C" fn destroy(guard: *mut c_void) {
    // SAFETY: see above.
    let guard = unsafe { Box::from_raw(guard.cast::<Guard>()) };
    if let Some(destroy) = guard.scanner.destroy.filter(|_| !guard.own.is_null()) {
        // SAFETY: see above.
        unsafe { destroy(guard.own) }
    }
}

unsafe extern "C" fn restore(guard: *mut c_void, state: *const c_char, len: c_uint) {
    // SAFETY: see above.
    let guard = unsafe { &mut *guard.cast::<Guard>() };
    guard.len = len as usize;
    if let Some(restore) = guard.scanner.restore {
        // SAFETY: see above.
        unsafe { restore(guard.own, state, len) }
    }
}

unsafe extern "C" fn scan(guard: *mut c_void, lexer: *mut Cursor, wanted: *const bool) -> bool {
    // SAFETY: see above.
    let Guard { scanner, own, len, saved } = unsafe { &mut *guard.cast::<Guard>() };
    // SAFETY: see above.
    let save = scanner.save.filter(|_| scanner.scan.is_some_and(|scan| unsafe { scan(*own, lexer, wanted) }));
    // SAFETY: it has its room.
    let after = save.map(|save| unsafe { save(*own, saved.as_mut_ptr().cast()) } as usize);
    after.filter(|&after| allows(*len, after)).inspect(|&after| *len = after).is_some()
}

unsafe extern "C" fn save(guard: *mut c_void, state: *mut c_char) -> c_uint {
    // SAFETY: see above. The state was allowed, so it fits.
    unsafe {
        let Guard { len, saved, .. } = &*guard.cast::<Guard>();
        state.cast::<u8>().copy_from_nonoverlapping(saved.as_ptr(), *len);
        *len as c_uint
    }
}
