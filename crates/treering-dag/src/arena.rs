//! Append-only storage that many threads fill and read without a lock.
//!
//! Invariant: a run of words is written once, by the call that reserves it, before its offset
//! leaves that call. Segments never move, so a slice stays valid for as long as the arena does.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// The first segment holds `1 << FIRST` words and each later one twice its predecessor's.
const FIRST: u32 = 14;
const SEGMENTS: usize = (33 - FIRST) as usize;

type Segment = Box<[MaybeUninit<UnsafeCell<u32>>]>;

pub(crate) struct Arena {
    segments: [OnceLock<Segment>; SEGMENTS],
    next: AtomicU64,
}

// SAFETY: writers get disjoint runs from `next`, and readers see only runs that are finished.
unsafe impl Sync for Arena {}

/// The segment of an offset, and the index in it.
#[inline]
fn locate(offset: u64) -> (usize, usize) {
    let shifted = offset + (1 << FIRST);
    let top = shifted.ilog2();
    ((top - FIRST) as usize, (shifted - (1 << top)) as usize)
}

fn capacity(segment: usize) -> usize {
    1 << (FIRST as usize + segment)
}

impl Arena {
    pub(crate) fn new() -> Self {
        // Offset 0 stays unused, so that ids are never zero.
        Self { segments: std::array::from_fn(|_| OnceLock::new()), next: AtomicU64::new(1) }
    }

    /// Reserves `len` zeroed words, lets `fill` write them, and returns their offset.
    pub(crate) fn push(&self, len: usize, fill: impl FnOnce(u32, &mut [u32])) -> u32 {
        loop {
            let offset = self.next.fetch_add(len as u64, Ordering::Relaxed);
            assert!(offset + (len as u64) < u64::from(u32::MAX), "the DAG has outgrown its 16 GiB");
            let (segment, index) = locate(offset);
            if index + len > capacity(segment) {
                continue;
            }
            // An allocator may touch all of a zeroed block, and half of the last segment is never used.
            let cells = self.segments[segment].get_or_init(|| Box::new_uninit_slice(capacity(segment)));
            let run = UnsafeCell::raw_get(cells[index..index + len].as_ptr().cast::<UnsafeCell<u32>>());
            // SAFETY: `fetch_add` gave this run to this call alone, and nobody knows its offset yet.
            let words = unsafe {
                run.write_bytes(0, len);
                std::slice::from_raw_parts_mut(run, len)
            };
            fill(offset as u32, words);
            return offset as u32;
        }
    }

    /// The first `len` words of a run that `push` returned.
    #[inline]
    pub(crate) fn get(&self, offset: u32, len: usize) -> &[u32] {
        let (segment, index) = locate(u64::from(offset));
        let run = &self.segments[segment].get().expect("an id belongs to the DAG that made it")[index..index + len];
        // SAFETY: the run is in bounds, was written by `push`, and is never written again.
        unsafe { std::slice::from_raw_parts(run.as_ptr().cast(), len) }
    }

    pub(crate) fn words(&self) -> usize {
        self.next.load(Ordering::Relaxed) as usize
    }
}
