//! The pieces and shapes that were parsed lately, by a hash of their text.
//!
//! To compare a piece's text with its nodes would cost as much as all else in a parse. So the hash
//! alone decides. It has 128 bits and a key that is drawn for each run, so no text can be made to collide.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashMap};
use parking_lot::Mutex;
use tree_sitter::Tree;
use treering_dag::Kind;
use xxhash_rust::xxh3::xxh3_128_with_secret;

use crate::{pieces, shapes};

const SHARDS: usize = 16;

/// What the parsers of one DAG, with the same settings, have parsed. Threads share it.
pub struct Memory {
    pub(crate) pieces: Recent<pieces::Key, pieces::Known>,
    /// The grammar's trees of pieces without their bodies, by their text and by whether it is the dialect's.
    pub(crate) shells: Recent<([u32; 4], Kind, bool), Tree>,
    pub(crate) shapes: Recent<shapes::Key, shapes::Forms>,
    secret: [u8; 192],
}

impl Default for Memory {
    fn default() -> Self {
        Self::of_size(48 << 20)
    }
}

impl Memory {
    /// One that takes about this many bytes when it is full.
    pub fn of_size(bytes: usize) -> Self {
        let random = std::hash::RandomState::new();
        let secret = std::array::from_fn(|at| random.hash_one(at) as u8);
        // Each divisor is an entry's bytes over its map's share.
        let [pieces, shells, shapes] = [50 * 2, 2000 * 4, 400 * 4].map(|divisor| bytes / divisor);
        Self { pieces: Recent::new(pieces), shells: Recent::new(shells), shapes: Recent::new(shapes), secret }
    }

    pub(crate) fn hash(&self, text: &[u8]) -> [u32; 4] {
        let hash = xxh3_128_with_secret(text, &self.secret);
        [0, 32, 64, 96].map(|shift| (hash >> shift) as u32)
    }
}

struct Generations<K, V> {
    young: HashMap<K, V>,
    old: HashMap<K, V>,
}

/// A map that forgets what was not asked for lately.
pub(crate) struct Recent<K, V> {
    shards: [Mutex<Generations<K, V>>; SHARDS],
    hasher: DefaultHashBuilder,
    /// The most entries in each of a shard's two generations.
    most: usize,
}

impl<K: Copy + Eq + Hash, V: Clone> Recent<K, V> {
    fn new(entries: usize) -> Self {
        let most = (entries / SHARDS / 2).max(1);
        let shards = std::array::from_fn(|_| Generations { young: HashMap::new(), old: HashMap::new() }.into());
        Self { shards, hasher: DefaultHashBuilder::default(), most }
    }

    fn shard(&self, key: &K) -> &Mutex<Generations<K, V>> {
        &self.shards[(self.hasher.hash_one(key) >> 32) as usize % SHARDS]
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        let shard = self.shard(key).lock();
        if let Some(known) = shard.young.get(key) {
            return Some(known.clone());
        }
        let known = shard.old.get(key)?.clone();
        drop(shard);
        self.put(*key, known.clone());
        Some(known)
    }

    pub(crate) fn put(&self, key: K, known: V) {
        let mut shard = self.shard(&key).lock();
        if shard.young.len() >= self.most {
            shard.old = std::mem::take(&mut shard.young);
        }
        shard.young.insert(key, known);
    }
}
