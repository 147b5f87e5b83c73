//! mimalloc, for Rust and for tree-sitter, which is a third faster with it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::c_void;

use libmimalloc_sys::{mi_calloc, mi_free, mi_malloc, mi_option_set_default, mi_option_t, mi_realloc, mi_usable_size};
use mimalloc::MiMalloc;

use crate::recent_blocks::Class;

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = 15;
/// How long freed pages are kept. Each batch of commits needs again what the last one freed.
const MILLISECONDS: std::ffi::c_long = 250;

/// The command line's global allocator: mimalloc, with each thread's latest freed blocks in front of it.
pub struct Allocator;

#[inline]
fn class(size: usize, layout: Layout) -> Option<Class> {
    Class::of(size).filter(|_| layout.align() <= 16)
}

// SAFETY: a layout decides its class, so a block goes back to where it came from.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same.
        class(layout.size(), layout).map_or_else(|| unsafe { MiMalloc.alloc(layout) }, |class| class.take().cast())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same.
        let Some(class) = class(layout.size(), layout) else { return unsafe { MiMalloc.alloc_zeroed(layout) } };
        let block = class.take().cast::<u8>();
        if !block.is_null() {
            // SAFETY: its class holds that many bytes.
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block was allocated with this layout.
        unsafe {
            match class(layout.size(), layout) {
                Some(class) => class.give(block.cast()),
                None => MiMalloc.dealloc(block, layout),
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the block and the new size, and both blocks hold what is copied.
        unsafe {
            match (class(layout.size(), layout), class(size, layout)) {
                (None, None) => MiMalloc.realloc(block, layout, size),
                (old, new) if old == new => block,
                _ => {
                    let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !new.is_null() {
                        block.copy_to_nonoverlapping(new, layout.size().min(size));
                        self.dealloc(block, layout);
                    }
                    new
                }
            }
        }
    }
}

extern "C" fn malloc(size: usize) -> *mut c_void {
    // SAFETY: any size may be asked for.
    Class::of(size).map_or_else(|| unsafe { mi_malloc(size) }, Class::take)
}

unsafe extern "C" fn free(block: *mut c_void) {
    // SAFETY: the block is mimalloc's, or null and of size 0. One whose size is a multiple of 16 is so aligned.
    unsafe {
        let size = mi_usable_size(block);
        match Class::of(size).filter(|class| class.size() == size) {
            Some(class) => class.give(block),
            None => mi_free(block),
        }
    }
}

/// Makes tree-sitter allocate with mimalloc, for the whole process.
///
/// # Safety
///
/// Call it before anything in the process uses tree-sitter, and before other threads start.
pub unsafe fn use_mimalloc_for_parsing() {
    let allocator = tree_sitter::Allocator { malloc, calloc: mi_calloc, realloc: mi_realloc, free };
    // SAFETY: the four functions belong together, and the caller vouches for the time of the call.
    unsafe {
        mi_option_set_default(PURGE_DELAY, MILLISECONDS);
        tree_sitter::set_allocator(Some(allocator));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_bytes_through_every_size_and_thread() {
        let layout = |size: usize| Layout::from_size_align(size, [1, 16, 64][size % 3]).unwrap();
        let byte = |size: usize| size as u8 | 1;
        let fill = move |size: usize| {
            // SAFETY: each block is used within its layout.
            unsafe {
                let block = Allocator.alloc_zeroed(layout(size));
                assert!(block.addr().is_multiple_of(layout(size).align()) && mi_usable_size(block.cast()) >= size);
                assert!(std::slice::from_raw_parts(block, size).iter().all(|&found| found == 0));
                block.write_bytes(byte(size), size);
                block.expose_provenance()
            }
        };
        let blocks = std::thread::spawn(move || Vec::from_iter((1..5000).map(fill))).join().unwrap();
        for (size, block) in (1..).zip(blocks) {
            let other = size * 7 % 6000 + 1;
            // SAFETY: as above.
            unsafe {
                let block = Allocator.realloc(std::ptr::with_exposed_provenance_mut(block), layout(size), other);
                assert!(mi_usable_size(block.cast()) >= other);
                assert!(std::slice::from_raw_parts(block, size.min(other)).iter().all(|&found| found == byte(size)));
                Allocator.dealloc(block, Layout::from_size_align(other, layout(size).align()).unwrap());
                Allocator.dealloc(std::ptr::with_exposed_provenance_mut(fill(other)), layout(other));
            }
        }
    }

    #[test]
    fn the_last_block_that_tree_sitter_freed_comes_first() {
        let blocks = [malloc(100), malloc(100)];
        // SAFETY: each is freed once.
        [blocks[0], blocks[1], std::ptr::null_mut()].into_iter().for_each(|block| unsafe { free(block) });
        assert_eq!([malloc(97), malloc(112)], [blocks[1], blocks[0]]);
    }
}
