//! Append-only storage that many threads fill and read without a lock.
//!
//! Invariant: a run of words is written once, by the call that reserves it, before its offset
//! leaves that call. Segments never move, so a run stays valid for as long as the arena does.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering};

/// The first segment holds `1 << FIRST` words and each later one twice its predecessor's.
const FIRST: u32 = 14;
/// One for each power of two that an offset may have, once the first segment's size is added to it.
const SEGMENTS: usize = 33;

type Segment = Box<[MaybeUninit<UnsafeCell<u32>>]>;

pub(crate) struct Arena {
    segments: [OnceLock<Segment>; SEGMENTS],
    /// For each segment, where offset zero would be if it reached back that far.
    origins: [AtomicPtr<u32>; SEGMENTS],
    next: Counter,
}

/// It has a cache line to itself, since every reader needs the origins.
#[repr(align(64))]
struct Counter(AtomicU64);

// SAFETY: writers get disjoint runs from `next`, and readers see only runs that are finished.
unsafe impl Sync for Arena {}

#[inline]
fn segment_of(offset: u32) -> usize {
    (u64::from(offset) + (1 << FIRST)).ilog2() as usize
}

impl Arena {
    pub(crate) fn new() -> Self {
        // Offset 0 stays unused, so that ids are never zero.
        let (segments, origins) =
            (std::array::from_fn(|_| OnceLock::new()), std::array::from_fn(|_| AtomicPtr::default()));
        Self { segments, origins, next: Counter(AtomicU64::new(1)) }
    }

    /// Reserves `len` zeroed words, lets `fill` write them, and returns their offset.
    pub(crate) fn push(&self, len: usize, fill: impl FnOnce(u32, &mut [u32])) -> u32 {
        loop {
            let offset = self.next.0.fetch_add(len as u64, Ordering::Relaxed);
            assert!(offset + (len as u64) < u64::from(u32::MAX), "the DAG has outgrown its 16 GiB");
            let (offset, segment) = (offset as u32, segment_of(offset as u32));
            if segment_of(offset + len.saturating_sub(1) as u32) != segment {
                continue;
            }
            // An allocator may touch all of a zeroed block, and half of the last segment is never used.
            let cells = self.segments[segment].get_or_init(|| Box::new_uninit_slice(1 << segment));
            if self.origins[segment].load(Ordering::Relaxed).is_null() {
                let start = UnsafeCell::raw_get(cells.as_ptr().cast::<UnsafeCell<u32>>());
                self.origins[segment].store(start.wrapping_sub((1 << segment) - (1 << FIRST)), Ordering::Relaxed);
            }
            let run = self.address(offset);
            // SAFETY: the run lies in one segment. `fetch_add` gave it to this call alone, and nobody knows its offset yet.
            let words = unsafe {
                run.write_bytes(0, len);
                std::slice::from_raw_parts_mut(run, len)
            };
            fill(offset, words);
            return offset;
        }
    }

    /// Where a run starts. It may be read only if `push` has returned this offset.
    #[inline]
    pub(crate) fn address(&self, offset: u32) -> *mut u32 {
        self.origins[segment_of(offset)].load(Ordering::Relaxed).wrapping_add(offset as usize)
    }

    pub(crate) fn words(&self) -> usize {
        self.next.0.load(Ordering::Relaxed) as usize
    }
}
