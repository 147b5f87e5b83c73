//! The small blocks that this thread freed last, to be handed out first.
//!
//! Parsing and matching make many allocations that live for microseconds. mimalloc uses every other
//! free block of a page before one that was just freed, and so misses the processor's cache on each.
//!
//! Invariant: a block in a list is mimalloc's, has at least the size of its class, and starts with
//! the address of the next.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::null_mut;

use libmimalloc_sys::{mi_free, mi_malloc};

const CLASSES: usize = 28;
/// The most bytes in one list.
const BYTES: u32 = 48 << 10;

/// mimalloc's own sizes: steps of 16 bytes, then four to each doubling.
const SIZES: [u32; CLASSES] = {
    let (mut sizes, mut class) = ([16u32; CLASSES], 1);
    while class < CLASSES {
        let last = sizes[class - 1];
        sizes[class] = last + if last < 128 { 16 } else { 1 << (last.ilog2() - 2) };
        class += 1;
    }
    sizes
};

/// The class for each number of 16-byte steps.
const BY_STEPS: [u8; SIZES[CLASSES - 1] as usize / 16 + 1] = {
    let (mut table, mut steps, mut class) = ([0; _], 0, 0);
    while steps < table.len() {
        class += ((SIZES[class] as usize) < steps * 16) as usize;
        table[steps] = class as u8;
        steps += 1;
    }
    table
};

struct List {
    first: Cell<*mut c_void>,
    bytes: Cell<u32>,
}

impl List {
    #[inline]
    fn pop(&self, size: u32) -> Option<*mut c_void> {
        let block = Some(self.first.get()).filter(|block| !block.is_null())?;
        // SAFETY: by the invariant.
        self.first.set(unsafe { block.cast::<*mut c_void>().read() });
        self.bytes.set(self.bytes.get() - size);
        Some(block)
    }
}

impl Drop for List {
    fn drop(&mut self) {
        while let Some(block) = self.pop(0) {
            // SAFETY: the list owned the block.
            unsafe { mi_free(block) }
        }
    }
}

thread_local! {
    static LISTS: [List; CLASSES] = const { [const { List { first: Cell::new(null_mut()), bytes: Cell::new(0) } }; _] };
}

/// A size of block.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Class(usize);

impl Class {
    /// The smallest that holds `size` bytes, if they are few.
    #[inline]
    pub(crate) fn of(size: usize) -> Option<Self> {
        BY_STEPS.get(size.div_ceil(16)).map(|&class| Self(usize::from(class)))
    }

    #[inline]
    pub(crate) fn size(self) -> usize {
        SIZES[self.0] as usize
    }

    /// A block that is aligned to 16 bytes, or null.
    #[inline]
    pub(crate) fn take(self) -> *mut c_void {
        let recent = LISTS.try_with(|lists| lists[self.0].pop(SIZES[self.0])).ok().flatten();
        // SAFETY: any size may be asked for.
        recent.unwrap_or_else(|| unsafe { mi_malloc(self.size()) })
    }

    /// Frees a block.
    ///
    /// # Safety
    ///
    /// It is mimalloc's, has at least this size, is aligned to 16 bytes, and is not used again.
    #[inline]
    pub(crate) unsafe fn give(self, block: *mut c_void) {
        let keep = |lists: &[List; CLASSES]| {
            let list = Some(&lists[self.0]).filter(|list| list.bytes.get() < BYTES)?;
            // SAFETY: the block is ours now, and holds an address.
            unsafe { block.cast::<*mut c_void>().write(list.first.replace(block)) };
            list.bytes.set(list.bytes.get() + SIZES[self.0]);
            Some(())
        };
        if LISTS.try_with(keep).ok().flatten().is_none() {
            // SAFETY: the caller vouches for it.
            unsafe { mi_free(block) }
        }
    }
}
