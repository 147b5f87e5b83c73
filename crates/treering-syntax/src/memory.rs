//! The pieces that were parsed lately, by a hash of their text.
//!
//! To compare a piece's text with its nodes would cost as much as all else in a parse. So the hash
//! alone decides. It has a key that is drawn for each run. It is no cryptographic hash, but two texts that
//! share one by chance are far less likely than a fault of the machine, and `verify` would show the wrong file.

use std::hash::BuildHasher;
use std::sync::Arc;

use treering_dag::{Cache, Kind, Notebook};
use xxhash_rust::xxh3::xxh3_128_with_secret;

use crate::tree::Tree;

/// What the parsers of one DAG, with the same settings, have parsed. Threads share it.
pub struct Memory {
    pub(crate) pieces: Notebook,
    /// The grammar's trees of pieces without their bodies, by their text and by whether it is the dialect's.
    pub(crate) shells: Cache<(u128, Kind, bool), Arc<Tree>>,
    secret: [u8; 192],
}

impl Default for Memory {
    /// One for the two versions of a large file.
    fn default() -> Self {
        Self::of_size(2 << 20)
    }
}

impl Memory {
    /// One that takes about this many bytes when it is full.
    pub fn of_size(bytes: usize) -> Self {
        const SHARDS: usize = 16;
        let random = std::hash::RandomState::new();
        let secret = std::array::from_fn(|at| random.hash_one(at) as u8);
        Self { pieces: Notebook::new(bytes / 2), shells: Cache::sharded(bytes / 2, SHARDS), secret }
    }

    #[inline]
    pub(crate) fn hash(&self, text: &[u8]) -> u128 {
        xxh3_128_with_secret(text, &self.secret)
    }
}
