//! The stored form of a chunk of nodes: as it is, or a zero, its length and an LZ4 block.
//!
//! No kind has the number zero, so no plain chunk starts with it.

use std::borrow::Cow;

use crate::error::{DbError, Result};

const PACKED: u8 = 0;
/// No LZ4 block grows by more.
const MOST_GROWTH: usize = 255;

/// The shorter of the two forms.
pub(crate) fn pack(chunk: Vec<u8>) -> Vec<u8> {
    let packed = [&[PACKED][..], &lz4_flex::compress_prepend_size(&chunk)].concat();
    if packed.len() < chunk.len() { packed } else { chunk }
}

/// The chunk that starts with the node `first`.
pub(crate) fn unpack(first: u32, stored: &[u8]) -> Result<Cow<'_, [u8]>> {
    let Some(rest) = stored.strip_prefix(&[PACKED]) else { return Ok(stored.into()) };
    let sized = lz4_flex::block::uncompressed_size(rest).ok().filter(|(size, _)| *size <= MOST_GROWTH * rest.len());
    let chunk = sized.and_then(|(size, block)| lz4_flex::decompress(block, size).ok());
    chunk.map(Cow::Owned).ok_or_else(|| DbError::Damaged(format!("stored node {first} cannot be unpacked")))
}
