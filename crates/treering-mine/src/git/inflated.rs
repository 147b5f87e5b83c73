//! The entries of packs that were inflated lately. Threads share them.

use std::num::NonZeroUsize;
use std::sync::Arc;

use clru::{CLruCache, CLruCacheConfig, WeightScale};
use gix::objs::Kind;
use hashbrown::DefaultHashBuilder;
use parking_lot::Mutex;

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

struct Bytes;

impl WeightScale<Address, Arc<Inflated>> for Bytes {
    fn weight(&self, _: &Address, entry: &Arc<Inflated>) -> usize {
        entry.bytes.capacity() + OVERHEAD
    }
}

type Shard = CLruCache<Address, Arc<Inflated>, DefaultHashBuilder, Bytes>;

pub(super) struct Cache([Mutex<Shard>; SHARDS]);

impl Cache {
    pub(super) fn new(bytes: usize) -> Self {
        let config = || CLruCacheConfig::new(NonZeroUsize::MIN.saturating_add(bytes / SHARDS));
        let shard = |_| Shard::with_config(config().with_hasher(DefaultHashBuilder::default()).with_scale(Bytes));
        Self(std::array::from_fn(shard).map(Mutex::new))
    }

    fn shard(&self, (_, offset): Address) -> &Mutex<Shard> {
        &self.0[offset as usize % SHARDS]
    }

    pub(super) fn get(&self, address: Address) -> Option<Arc<Inflated>> {
        self.shard(address).lock().get(&address).cloned()
    }

    /// One that is larger than its shard is not kept.
    pub(super) fn put(&self, address: Address, entry: Arc<Inflated>) {
        let _ = self.shard(address).lock().put_with_weight(address, entry);
    }
}
