//! The pieces and shapes that were parsed lately, by a hash of their text.
//!
//! To compare a piece's text with its nodes would cost as much as all else in a parse. So the hash
//! alone decides. It has 128 bits and a key that is drawn for each run. It is no cryptographic hash, but two texts that
//! share one by chance are far less likely than a fault of the machine, and `verify` would show the wrong file.

use std::hash::BuildHasher;

use tree_sitter::Tree;
use treering_dag::{Cache, Kind};
use xxhash_rust::xxh3::xxh3_128_with_secret;

use crate::pieces::known;
use crate::shapes::form;

const SHARDS: usize = 16;

/// What the parsers of one DAG, with the same settings, have parsed. Threads share it.
pub struct Memory {
    pub(crate) pieces: Cache<known::Key, known::Known>,
    /// The grammar's trees of pieces without their bodies, by their text and by whether it is the dialect's.
    pub(crate) shells: Cache<([u32; 4], Kind, bool), Tree>,
    pub(crate) shapes: Cache<form::Key, form::Forms>,
    secret: [u8; 192],
}

impl Default for Memory {
    fn default() -> Self {
        Self::of_size(48 << 20)
    }
}

impl Memory {
    /// About what an entry of each cache takes.
    pub(crate) const PIECE_BYTES: usize = 130;
    pub(crate) const SHELL_BYTES: usize = 2000;
    pub(crate) const SHAPE_BYTES: usize = 400;

    /// One that takes about this many bytes when it is full.
    pub fn of_size(bytes: usize) -> Self {
        let random = std::hash::RandomState::new();
        let secret = std::array::from_fn(|at| random.hash_one(at) as u8);
        let [pieces, shells, shapes] = [2, 4, 4].map(|divisor| bytes / divisor);
        Self {
            pieces: Cache::sharded(pieces, SHARDS),
            shells: Cache::sharded(shells, SHARDS),
            shapes: Cache::sharded(shapes, SHARDS),
            secret,
        }
    }

    pub(crate) fn hash(&self, text: &[u8]) -> [u32; 4] {
        let hash = xxh3_128_with_secret(text, &self.secret);
        [0, 32, 64, 96].map(|shift| (hash >> shift) as u32)
    }
}
