//! The pieces that were parsed lately, by a hash of their text.
//!
//! To compare a piece's text with its nodes would cost as much as all else in a parse. So the hash
//! alone decides. It has 128 bits and a key that is drawn for each run, so no text can be made to collide.

use std::hash::BuildHasher;

use hashbrown::HashMap;
use parking_lot::Mutex;
use treering_dag::{NodeId, Role};
use xxhash_rust::xxh3::xxh3_128_with_secret;

const SHARDS: usize = 16;
/// The most pieces in each of a shard's two generations.
const PIECES: usize = 14_000;

/// A piece's text, and all else that decides its nodes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub text: [u32; 4],
    /// The kind of the language's tokens stands for the language.
    pub language: treering_dag::Kind,
    pub list: u8,
    pub role: Role,
    pub nesting: u8,
    pub is_joined: bool,
}

/// What came of a piece.
#[derive(Clone, Copy)]
pub(super) struct Known {
    /// Its one item if that starts with it, or else a node that only holds its items.
    pub node: Option<NodeId>,
    pub is_group: bool,
    /// Whether it parsed, whatever errors its bodies have.
    pub is_sound: bool,
    /// The offset in it of its first error.
    pub error: Option<u32>,
}

#[derive(Default)]
struct Generations {
    young: HashMap<Key, Known>,
    old: HashMap<Key, Known>,
}

/// What the parsers of one DAG, with the same settings, have parsed. Threads share it.
pub struct Memory {
    shards: [Mutex<Generations>; SHARDS],
    secret: [u8; 192],
}

impl Default for Memory {
    fn default() -> Self {
        let random = std::hash::RandomState::new();
        Self { shards: Default::default(), secret: std::array::from_fn(|at| random.hash_one(at) as u8) }
    }
}

impl Memory {
    pub(super) fn hash(&self, text: &[u8]) -> [u32; 4] {
        let hash = xxh3_128_with_secret(text, &self.secret);
        [0, 32, 64, 96].map(|shift| (hash >> shift) as u32)
    }

    pub(super) fn get(&self, key: &Key) -> Option<Known> {
        let mut shard = self.shards[key.text[0] as usize % SHARDS].lock();
        if let Some(&known) = shard.young.get(key) {
            return Some(known);
        }
        let known = *shard.old.get(key)?;
        shard.put(*key, known);
        Some(known)
    }

    pub(super) fn put(&self, key: Key, known: Known) {
        self.shards[key.text[0] as usize % SHARDS].lock().put(key, known);
    }
}

impl Generations {
    fn put(&mut self, key: Key, known: Known) {
        if self.young.len() >= PIECES {
            self.old = std::mem::take(&mut self.young);
        }
        self.young.insert(key, known);
    }
}
