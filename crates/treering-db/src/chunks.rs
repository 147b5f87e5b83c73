//! The stored form of a chunk of nodes: as it is, or a zero, its length and an LZ4 block.
//!
//! No kind has the number zero, so no plain chunk starts with it.

use std::borrow::Cow;

use crate::Database;
use crate::error::{DbError, Result};
use crate::schema::chunk_ids;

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

impl Database {
    /// Gives `goes_on` each of a repository's chunks in order, unpacked and with the number of its first node, until it
    /// returns false. Returns whether it took all.
    pub(crate) fn all_chunks(&self, repo: i64, mut goes_on: impl FnMut(u32, &[u8]) -> Result<bool>) -> Result<bool> {
        let mut statement =
            self.connection.prepare("SELECT id, bytes FROM _chunks WHERE id BETWEEN ?1 AND ?2 ORDER BY id")?;
        let mut chunks = statement.query(chunk_ids(repo).into_inner())?;
        while let Some(chunk) = chunks.next()? {
            let first = chunk.get::<_, i64>(0)? as u32;
            if !goes_on(first, &unpack(first, chunk.get_ref(1)?.as_bytes().unwrap_or_default())?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
