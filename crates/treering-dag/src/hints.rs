//! Caches that only ever suggest a node. They forget, and whoever takes a hint checks it by content.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::NodeId;

/// One node for each slot, with the high half of its key.
pub struct Hints(Box<[AtomicU64]>);

impl Hints {
    /// With `1 << bits` slots, which take no memory until they are used.
    pub(crate) fn new(bits: u32) -> Self {
        Self(bytemuck::zeroed_slice_box(1 << bits))
    }

    #[inline]
    fn slot(&self, key: u64) -> &AtomicU64 {
        &self.0[key as usize & (self.0.len() - 1)]
    }

    /// Notes a node of this DAG under a hash.
    #[inline]
    pub fn put(&self, key: u64, node: NodeId) {
        self.slot(key).store(key >> 32 << 32 | u64::from(node.0.get()), Ordering::Release);
    }

    /// A node that was noted under this hash, or under a like one.
    #[inline]
    pub fn get(&self, key: u64) -> Option<NodeId> {
        let entry = self.slot(key).load(Ordering::Acquire);
        std::num::NonZeroU32::new(entry as u32).filter(|_| entry >> 32 == key >> 32).map(NodeId)
    }
}
