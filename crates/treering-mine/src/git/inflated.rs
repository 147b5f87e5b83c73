//! The entries of packs that were inflated lately. Threads share them.

use std::sync::Arc;

use gix::objs::Kind;
use treering_dag::Cache;

const SHARDS: usize = 8;
/// What an entry takes beside its bytes.
const OVERHEAD: usize = 150;

/// A pack, by the start of its checksum, and an offset in it.
pub(super) type Address = (u64, u64);

/// What an entry's bytes are.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Object(Kind),
    /// A delta against the entry at this offset.
    Delta(u64),
}

pub(super) struct Inflated {
    pub content: Content,
    pub bytes: Vec<u8>,
}

pub(super) struct Recent(Cache<Address, Arc<Inflated>>);

impl Recent {
    pub(super) fn new(bytes: usize) -> Self {
        Self(Cache::sharded(bytes, SHARDS))
    }

    pub(super) fn get(&self, address: Address) -> Option<Arc<Inflated>> {
        self.0.get(&address)
    }

    pub(super) fn put(&self, address: Address, entry: Arc<Inflated>) {
        let bytes = entry.bytes.capacity() + OVERHEAD;
        self.0.put(address, entry, bytes);
    }
}
