//! tree-sitter makes many small allocations, and is a third faster with mimalloc.
#![allow(unsafe_code)]

use libmimalloc_sys::{mi_calloc, mi_free, mi_malloc, mi_option_set_default, mi_option_t, mi_realloc};

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = 15;
/// How long freed pages are kept. Each batch of commits needs again what the last one freed.
const MILLISECONDS: std::ffi::c_long = 250;

/// Makes tree-sitter allocate with mimalloc, for the whole process.
///
/// # Safety
///
/// Call it before anything in the process uses tree-sitter, and before other threads start.
pub unsafe fn use_mimalloc_for_parsing() {
    let allocator = tree_sitter::Allocator { malloc: mi_malloc, calloc: mi_calloc, realloc: mi_realloc, free: mi_free };
    // SAFETY: the four functions belong together, and the caller vouches for the time of the call.
    unsafe {
        mi_option_set_default(PURGE_DELAY, MILLISECONDS);
        tree_sitter::set_allocator(Some(allocator));
    }
}
