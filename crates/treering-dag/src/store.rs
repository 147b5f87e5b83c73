//! The records of a DAG's nodes and kinds, and the raw ways to them. All else reads nodes through these.
//!
//! Invariant: every offset that this crate holds is one that the arena returned, and every kind in a record is registered.
//! An id from outside is checked to be of this DAG.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::sync::atomic::{AtomicPtr, Ordering};

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::{Kind, KindInfo, NodeId};

/// The start of a record. The children's offsets follow, then the packed text.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub hash: [u32; 2],
    pub shape: u32,
    pub offset: u32,
    /// The offset of the first node with this content.
    pub syntax: u32,
    pub size: u32,
    pub height: u32,
    pub printed: u32,
    pub lines: u32,
    pub kind: u16,
    pub role: u8,
    /// What the subtree holds, as the bits of [`Role::mark`](crate::Role::mark).
    pub marks: u8,
    pub count: u32,
    pub packed: u32,
}

pub(crate) const HEADER_WORDS: usize = size_of::<Header>() / 4;

impl Header {
    #[inline]
    pub(crate) fn words(&self) -> usize {
        HEADER_WORDS + self.count as usize + (self.packed as usize).div_ceil(4)
    }
}

/// As many as a [`Kind`] can number.
const KINDS: usize = 1 << 16;

pub(crate) struct Store {
    /// No other DAG of this process has it.
    pub number: u32,
    pub arena: Arena,
    pub kinds: boxcar::Vec<KindInfo>,
    /// Where each of those is, which spares a node the search through its buckets.
    addresses: Box<[AtomicPtr<KindInfo>; KINDS]>,
}

impl Store {
    pub(crate) fn new(number: u32) -> Self {
        let addresses = bytemuck::zeroed_slice_box(KINDS).try_into().expect("the lengths are one");
        Self { number, arena: Arena::new(), kinds: boxcar::Vec::new(), addresses }
    }

    pub(crate) fn add_kind(&self, info: KindInfo) {
        let index = self.kinds.push(info);
        self.addresses[index].store(std::ptr::from_ref(&self.kinds[index]).cast_mut(), Ordering::Release);
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> Node<'_> {
        self.at(id.offset_in(self.number))
    }

    /// The node at an offset that this store's own records or tables hold.
    #[inline]
    pub(crate) fn at(&self, offset: u32) -> Node<'_> {
        Node { store: self, record: self.arena.address(offset), life: PhantomData }
    }
}

/// A stored subtree. It knows nothing of its parents, for it may have many.
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(crate) store: &'d Store,
    record: *const u32,
    life: PhantomData<&'d [u32]>,
}

// SAFETY: it stands for a shared reference to words that never change.
unsafe impl Send for Node<'_> {}
// SAFETY: the same.
unsafe impl Sync for Node<'_> {}

impl<'d> Node<'d> {
    #[inline]
    pub(crate) fn header(self) -> &'d Header {
        // SAFETY: a finished record starts there, and a header is aligned as a word is.
        unsafe { &*self.record.cast() }
    }

    /// Its children's offsets and its packed text: with the kind, all that makes the node.
    #[inline]
    pub(crate) fn parts(self) -> (&'d [u32], &'d [u8]) {
        let (count, packed) = (self.header().count as usize, self.header().packed as usize);
        // SAFETY: the record has both, in the lengths that its header gives.
        unsafe {
            let children = self.record.add(HEADER_WORDS);
            (
                std::slice::from_raw_parts(children, count),
                std::slice::from_raw_parts(children.add(count).cast(), packed),
            )
        }
    }

    /// Its kind.
    #[inline]
    pub fn kind(self) -> Kind {
        Kind(self.header().kind)
    }

    /// What is known of its kind.
    #[inline]
    pub fn info(self) -> &'d KindInfo {
        // SAFETY: the kind was registered before the node was made, and kinds never move.
        unsafe { &*self.store.addresses[usize::from(self.header().kind)].load(Ordering::Acquire) }
    }
}
