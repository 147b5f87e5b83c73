//! mimalloc, for Rust and for tree-sitter, which is a third faster with it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, handle_alloc_error};
use std::ffi::c_void;
use std::ptr::NonNull;

use libmimalloc_sys::{mi_calloc, mi_free, mi_malloc, mi_option_set_default, mi_option_t, mi_realloc};
use mimalloc::MiMalloc;

use crate::shelves;

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = 15;
/// How long freed pages are kept. Each batch of commits needs again what the last one freed.
const MILLISECONDS: std::ffi::c_long = 80;

/// The command line's global allocator: mimalloc.
pub struct Allocator;

// SAFETY: every block is mimalloc's. A small one has the rounded size, whichever call gave it out.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same. Every block is aligned to a word.
        unsafe {
            match shelves::rounded(layout) {
                Some(size) => shelves::take(size).map_or_else(|| mi_malloc(size).cast(), NonNull::as_ptr),
                None => MiMalloc.alloc(layout),
            }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same.
        unsafe {
            if shelves::rounded(layout).is_none() {
                return MiMalloc.alloc_zeroed(layout);
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the contract is the same.
        unsafe {
            match NonNull::new(block).zip(shelves::rounded(layout)) {
                Some((block, size)) => shelves::put(block, size),
                None => MiMalloc.dealloc(block, layout),
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the contract is the same, and says that the size is valid for the alignment.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match [layout, wanted].map(shelves::rounded) {
                [None, None] => MiMalloc.realloc(block, layout, size),
                [before, after] if before == after => block,
                _ => {
                    let moved = self.alloc(wanted);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

/// tree-sitter uses a block without looking at it, so a failure ends as one of Rust's own does.
#[inline]
fn checked(block: *mut c_void, size: usize) -> *mut c_void {
    if block.is_null() {
        handle_alloc_error(Layout::array::<u8>(size).unwrap_or(Layout::new::<u8>()));
    }
    block
}

extern "C" fn malloc(size: usize) -> *mut c_void {
    // SAFETY: any size may be asked for.
    checked(unsafe { mi_malloc(size) }, size)
}

extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    // SAFETY: any size may be asked for.
    checked(unsafe { mi_calloc(count, size) }, count.saturating_mul(size))
}

unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the block is mimalloc's, or null.
    checked(unsafe { mi_realloc(block, size) }, size)
}

/// Makes tree-sitter allocate with mimalloc, for the whole process.
///
/// # Safety
///
/// Call it before anything in the process uses tree-sitter, and before other threads start.
pub unsafe fn use_mimalloc_for_parsing() {
    let allocator = tree_sitter::Allocator { malloc, calloc, realloc, free: mi_free };
    // SAFETY: the four functions belong together, and the caller vouches for the time of the call.
    unsafe {
        mi_option_set_default(PURGE_DELAY, MILLISECONDS);
        tree_sitter::set_allocator(Some(allocator));
    }
}
