//! The one bounded cache.

use std::hash::{BuildHasher, Hash};
use std::num::NonZeroUsize;

use clru::{CLruCache, CLruCacheConfig, WeightScale};
use hashbrown::DefaultHashBuilder;
use parking_lot::Mutex;

/// Each value is kept beside its weight.
struct Given;

impl<K, V> WeightScale<K, (V, usize)> for Given {
    fn weight(&self, _: &K, entry: &(V, usize)) -> usize {
        entry.1
    }
}

type Shard<K, V> = CLruCache<K, (V, usize), DefaultHashBuilder, Given>;

/// Keeps values up to a total weight, which is mostly their bytes. Those that were not used for the longest go first. Threads share it.
pub struct Cache<K, V> {
    shards: Box<[Mutex<Shard<K, V>>]>,
    hasher: DefaultHashBuilder,
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    /// One for about this much weight.
    pub fn new(capacity: usize) -> Self {
        Self::sharded(capacity, 1)
    }

    /// The same in equal parts with a lock each, for threads that ask it all the time.
    pub fn sharded(capacity: usize, shards: usize) -> Self {
        let config = || CLruCacheConfig::new(NonZeroUsize::MIN.saturating_add(capacity / shards.max(1)));
        let shard =
            |_| Mutex::new(Shard::with_config(config().with_hasher(DefaultHashBuilder::default()).with_scale(Given)));
        Self { shards: (0..shards.max(1)).map(shard).collect(), hasher: DefaultHashBuilder::default() }
    }

    fn shard(&self, key: &K) -> &Mutex<Shard<K, V>> {
        match &*self.shards {
            [only] => only,
            all => &all[self.hasher.hash_one(key) as usize % all.len()],
        }
    }

    /// The value of a key, if it is still kept.
    pub fn get(&self, key: &K) -> Option<V> {
        self.shard(key).lock().get(key).map(|entry| entry.0.clone())
    }

    /// The same, which is then no longer kept.
    pub fn take(&self, key: &K) -> Option<V> {
        self.shard(key).lock().pop(key).map(|entry| entry.0)
    }

    /// Keeps a value, unless it alone weighs more than a part may hold.
    pub fn put(&self, key: K, value: V, weight: usize) {
        let _ = self.shard(&key).lock().put_with_weight(key, (value, weight));
    }
}

#[cfg(test)]
mod tests {
    use super::Cache;

    #[test]
    fn what_was_used_longest_ago_goes_first() {
        let cache = Cache::new(35);
        for key in 0..3 {
            cache.put(key, key * 2, 10);
        }
        assert_eq!(cache.get(&0), Some(0));
        cache.put(3, 6, 10);
        cache.put(4, 8, 100);
        assert_eq!([0, 1, 2, 3, 4].map(|key| cache.get(&key)), [Some(0), None, Some(4), Some(6), None]);
    }
}
