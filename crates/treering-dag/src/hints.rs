//! A cache that only ever suggests a node. It forgets, and whoever takes a hint checks it by content.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::NodeId;

/// One node for each slot, with the high half of its key.
pub(crate) struct Hints {
    slots: Box<[AtomicU64]>,
    /// The number of its DAG.
    dag: u32,
}

impl Hints {
    /// With `1 << bits` slots, which take no memory until they are used.
    pub(crate) fn new(dag: u32, bits: u32) -> Self {
        Self { slots: bytemuck::zeroed_slice_box(1 << bits), dag }
    }

    #[inline]
    fn slot(&self, key: u64) -> &AtomicU64 {
        &self.slots[key as usize & (self.slots.len() - 1)]
    }

    /// Notes a node of this DAG under a hash.
    #[inline]
    pub(crate) fn put(&self, key: u64, node: NodeId) {
        self.slot(key).store(key >> 32 << 32 | u64::from(node.offset_in(self.dag)), Ordering::Release);
    }

    /// A node that was noted under this hash, or under a like one.
    #[inline]
    pub(crate) fn get(&self, key: u64) -> Option<NodeId> {
        let entry = self.slot(key).load(Ordering::Acquire);
        (entry as u32 != 0 && entry >> 32 == key >> 32).then(|| NodeId::at(self.dag, entry as u32))
    }
}
