//! How files are read, and why one may be given up.

use thiserror::Error;

use crate::Encoding;

/// How files are read, and when they are given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseSettings {
    /// The encoding of files that are not Unicode. Without it they are read as Windows-1252.
    pub encoding: Option<Encoding>,
    /// The most bytes in a file.
    pub max_file_size: u64,
    /// The most levels in a file's tree.
    pub max_depth: u32,
    /// The most parser steps for each byte of a file.
    pub max_parse_work: u32,
}

impl Default for ParseSettings {
    fn default() -> Self {
        Self { encoding: None, max_file_size: 8 << 20, max_depth: 1_000_000, max_parse_work: 20 }
    }
}

impl ParseSettings {
    /// Settings that give up on no file.
    pub fn unlimited() -> Self {
        Self { encoding: None, max_file_size: u64::MAX, max_depth: u32::MAX, max_parse_work: u32::MAX }
    }

    /// Refuses a file by its size alone, so that it need not be read.
    pub fn check_size(&self, size: u64) -> Result<(), Skip> {
        // Offsets have 32 bits, and decoding can triple a text.
        let limit = self.max_file_size.min(1 << 30);
        if size > limit { Err(Skip::TooLarge { size, limit }) } else { Ok(()) }
    }
}

/// Why a file was not parsed.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Skip {
    /// It is not text.
    #[error("binary: the file is not text")]
    Binary,
    /// Its content is kept elsewhere.
    #[error("lfs pointer: the content is in Git LFS")]
    LfsPointer,
    /// It has more bytes than the limit.
    #[error("too large: {size} bytes, over --max-file-size {limit}")]
    TooLarge {
        /// Its size.
        size: u64,
        /// The limit.
        limit: u64,
    },
    /// Its tree is higher than the limit.
    #[error("too deep: {depth} levels, over --max-depth {limit}")]
    TooDeep {
        /// Its height.
        depth: u32,
        /// The limit.
        limit: u32,
    },
    /// The parser ran out of steps.
    #[error("parse budget: the parser took more steps than --max-parse-work allows")]
    ParseBudget,
}
