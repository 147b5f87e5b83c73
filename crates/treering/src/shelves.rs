//! Small blocks that a thread has just freed, which it takes again first.
//!
//! mimalloc hands out all of a page's blocks before it uses a freed one again, so short-lived lists wander through more memory
//! than the processor's cache holds. The block that was freed last is still there.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::NonNull;

use libmimalloc_sys::mi_free;

/// Sizes are rounded up to a multiple of this, up to the largest.
const STEP: usize = 16;
const LARGEST: usize = 1024;
/// The most blocks of one size that a thread keeps.
const KEPT: usize = 32;

/// Blocks of one size. Each starts with the address of the next.
struct Shelf {
    first: Cell<Option<NonNull<u8>>>,
    count: Cell<usize>,
}

impl Shelf {
    #[inline]
    fn take(&self) -> Option<NonNull<u8>> {
        let block = self.first.get()?;
        // SAFETY: `put` wrote that, and nobody else has had the block since.
        self.first.set(unsafe { block.cast().read() });
        self.count.set(self.count.get() - 1);
        Some(block)
    }
}

impl Drop for Shelf {
    fn drop(&mut self) {
        while let Some(block) = self.take() {
            // SAFETY: it is mimalloc's, and was freed by its user.
            unsafe { mi_free(block.as_ptr().cast()) }
        }
    }
}

thread_local! {
    static SHELVES: [Shelf; LARGEST / STEP] =
        const { [const { Shelf { first: Cell::new(None), count: Cell::new(0) } }; LARGEST / STEP] };
}

/// The size that a block of this layout must have, if it is one for the shelves.
#[inline]
pub(crate) fn rounded(layout: Layout) -> Option<usize> {
    let is_small = (1..=LARGEST).contains(&layout.size()) && layout.align() <= size_of::<usize>();
    is_small.then(|| layout.size().next_multiple_of(STEP))
}

/// A block of a [`rounded`] size, if this thread has one.
#[inline]
pub(crate) fn take(size: usize) -> Option<NonNull<u8>> {
    SHELVES.try_with(|all| all[size / STEP - 1].take()).ok()?
}

/// Keeps a block, or frees it.
///
/// # Safety
/// It is mimalloc's, has this [`rounded`] size, and is no longer used.
#[inline]
pub(crate) unsafe fn put(block: NonNull<u8>, size: usize) {
    let keep = |all: &[Shelf; LARGEST / STEP]| {
        let shelf = Some(&all[size / STEP - 1]).filter(|shelf| shelf.count.get() < KEPT)?;
        // SAFETY: it has room for an address, is aligned to one, and is ours now.
        unsafe { block.cast().write(shelf.first.replace(Some(block))) };
        shelf.count.set(shelf.count.get() + 1);
        Some(())
    };
    if SHELVES.try_with(keep) != Ok(Some(())) {
        // SAFETY: the caller vouches for it.
        unsafe { mi_free(block.as_ptr().cast()) }
    }
}
