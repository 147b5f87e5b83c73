//! Nodes as bytes, for storage.
//!
//! Stored nodes are numbered from 0 in the order that the encoder meets them, children first, so
//! the bytes do not depend on which thread made a node. A record is its kind, its number of
//! children, the length of its text, each child's distance back (all LEB128), then the text.
//! Records are grouped in small chunks, each closed by a checksum, so that a reader can fetch
//! one file without the rest.

use thiserror::Error;
use xxhash_rust::xxh3::xxh3_64;

use crate::layout::{self, Gaps};
use crate::store::HEADER_WORDS;
use crate::{Dag, Kind, NodeId};

const CHUNK_BYTES: usize = 2400;

/// Consecutive records.
#[derive(Debug, Default)]
pub struct Chunk {
    /// The number of the first.
    pub first: u32,
    /// The records and their checksum.
    pub bytes: Vec<u8>,
}

/// Numbers the nodes of a DAG, and writes those that are not stored yet.
#[derive(Debug, Default)]
pub struct Encoder {
    /// One more than each node's number, by [`slot`].
    numbers: Vec<u32>,
    count: u32,
    open: Chunk,
    done: Vec<Chunk>,
}

/// No record is shorter than a header, so no two share a slot.
fn slot(id: NodeId) -> usize {
    id.offset.get() as usize / HEADER_WORDS
}

fn checksum(first: u32, bytes: &[u8]) -> [u8; 4] {
    (xxh3_64(bytes) as u32 ^ first).to_le_bytes()
}

fn put(out: &mut Vec<u8>, mut value: u32) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

impl Encoder {
    fn number(&self, id: NodeId) -> Option<u32> {
        self.numbers.get(slot(id))?.checked_sub(1)
    }

    /// An encoder for a store that holds `count` nodes, of which `known` are in the DAG.
    pub fn resume(count: u32, known: impl IntoIterator<Item = (u32, NodeId)>) -> Self {
        let mut encoder = Self { count, ..Self::default() };
        known.into_iter().for_each(|(number, id)| encoder.set_number(id, number));
        encoder
    }

    /// Notes that a node is stored already, under this number.
    pub fn set_number(&mut self, id: NodeId, number: u32) {
        if self.numbers.len() <= slot(id) {
            self.numbers.resize(slot(id) + 4096, 0);
        }
        self.numbers[slot(id)] = number + 1;
    }

    /// Writes what is new below `root`, and returns its number. `code` gives a kind's stored number.
    pub fn add<E>(&mut self, dag: &Dag, root: NodeId, mut code: impl FnMut(Kind) -> Result<u32, E>) -> Result<u32, E> {
        if let Some(number) = self.number(root) {
            return Ok(number);
        }
        let mut stack = Vec::with_capacity(32);
        stack.push((dag.node(root), dag.node(root).child_ids()));
        while let Some((node, children)) = stack.last_mut() {
            if let Some(child) = children.find(|&child| self.number(child).is_none()) {
                stack.push((dag.node(child), dag.node(child).child_ids()));
                continue;
            }
            let node = *node;
            stack.pop();
            let (children, text) = node.parts();
            let out = &mut self.open.bytes;
            if out.is_empty() {
                self.open.first = self.count;
                out.reserve(CHUNK_BYTES + 256);
            }
            put(out, code(node.kind())?);
            put(out, children.len() as u32);
            put(out, text.len() as u32);
            for child in node.child_ids() {
                put(out, self.count - self.numbers[slot(child)]);
            }
            out.extend_from_slice(text);
            self.set_number(node.id(), self.count);
            self.count += 1;
            if self.open.bytes.len() >= CHUNK_BYTES {
                self.close();
            }
        }
        Ok(self.count - 1)
    }

    fn close(&mut self) {
        if !self.open.bytes.is_empty() {
            let mut chunk = std::mem::take(&mut self.open);
            chunk.bytes.extend(checksum(chunk.first, &chunk.bytes));
            self.done.push(chunk);
        }
    }

    /// The chunks written since the last call.
    pub fn take_chunks(&mut self) -> Vec<Chunk> {
        self.close();
        std::mem::take(&mut self.done)
    }
}

/// Stored bytes that no encoder wrote.
#[derive(Debug, Error, PartialEq, Eq)]
#[error("stored node {number} {fault}")]
pub struct DecodeError {
    /// The record, or the first of its chunk.
    pub number: u32,
    /// What is wrong with it.
    pub fault: &'static str,
}

/// One stored node.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// Its number.
    pub number: u32,
    /// The stored number of its kind.
    pub kind: u32,
    /// Its packed text, for [`Dag::intern`].
    pub text: &'a [u8],
    distances: &'a [u8],
}

impl<'a> Record<'a> {
    /// Its label as it was written, and whether that is all its text.
    #[inline]
    pub fn label(&self) -> (&'a [u8], bool) {
        let (label, gaps) = layout::split(self.text);
        (label, gaps.is_empty() && self.distances.is_empty())
    }

    /// The text before each child, then the text after the last, then empty ones without end.
    #[inline]
    pub fn gaps(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let mut gaps = Gaps::new(self.text);
        std::iter::repeat_with(move || gaps.take())
    }

    /// Takes the record with this number from the start of `bytes`.
    #[inline]
    pub fn read(number: u32, bytes: &mut &'a [u8]) -> Option<Self> {
        let (kind, count, len) = (take(bytes)?, take(bytes)?, take(bytes)?);
        let start = *bytes;
        for _ in 0..count {
            take(bytes).filter(|&distance| distance < number)?;
        }
        let distances = &start[..start.len() - bytes.len()];
        Some(Self { number, kind, text: bytes.split_off(..len as usize)?, distances })
    }

    /// Its children's numbers, each below its own.
    pub fn children(&self) -> impl Iterator<Item = u32> {
        let mut rest = self.distances;
        std::iter::from_fn(move || take(&mut rest).map(|distance| self.number - 1 - distance))
    }
}

#[inline]
fn take(bytes: &mut &[u8]) -> Option<u32> {
    let mut value = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = *bytes.split_off_first()?;
        value |= u32::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

/// The records of a chunk.
#[derive(Debug)]
pub struct Records<'a> {
    number: u32,
    rest: &'a [u8],
}

impl<'a> Records<'a> {
    /// Opens the chunk that starts at node `first`.
    pub fn new(first: u32, bytes: &'a [u8]) -> Result<Self, DecodeError> {
        match bytes.split_last_chunk() {
            Some((rest, sum)) if *sum == checksum(first, rest) => Ok(Self { number: first, rest }),
            _ => Err(DecodeError { number: first, fault: "fails its checksum" }),
        }
    }

    /// Where each record starts in the chunk, for [`Record::read`].
    pub fn starts(mut self) -> Result<Vec<u32>, DecodeError> {
        let len = self.rest.len();
        std::iter::from_fn(|| {
            let start = (len - self.rest.len()) as u32;
            Some(self.next()?.map(|_| start))
        })
        .collect()
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, DecodeError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let number = self.number;
        self.number = number.wrapping_add(1);
        Some(Record::read(number, &mut self.rest).ok_or_else(|| {
            self.rest = &[];
            DecodeError { number, fault: "is malformed" }
        }))
    }
}
