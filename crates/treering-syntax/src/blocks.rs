//! Cuts plain text where its content says, so that an edit changes one block and leaves the others as they were.

use treering_dag::{Dag, NodeId, Traits};
use xxhash_rust::xxh3::xxh3_64;

/// No block but the last has fewer bytes.
const SHORTEST: usize = 256;
/// Past this many bytes a block may also end inside a line.
const LONG: usize = 4096;
/// One line in this many ends a block, and one block in this many a group.
const ODDS: u64 = 8;
/// A longer list is divided into groups.
const WIDEST: usize = 32;

fn first_block(text: &[u8]) -> usize {
    let (Some(rest), near) = (text.get(SHORTEST..), text.len().min(LONG)) else { return text.len() };
    let is_cut = |end: &usize| xxh3_64(&text[end - 32..*end]).is_multiple_of(ODDS);
    let line_ends = memchr::memchr_iter(b'\n', &rest[..near - SHORTEST]).map(|at| SHORTEST + at + 1);
    let word_ends = memchr::memchr3_iter(b'\n', b',', b';', &text[near..]).map(|at| near + at + 1);
    line_ends.chain(word_ends).find(is_cut).unwrap_or(text.len())
}

/// The node that prints this UTF-8 text.
pub(crate) fn intern(dag: &Dag, mut text: &[u8]) -> NodeId {
    let kind = |name| dag.kind("text", name, Traits::default()).expect("a DAG has room for two more kinds");
    let (block, group, mut nodes) = (kind("block"), kind("blocks"), Vec::new());
    while !text.is_empty() {
        let first;
        (first, text) = text.split_at(first_block(text));
        nodes.push(dag.intern(block, first, &[]));
    }
    if nodes.len() > WIDEST {
        let groups = nodes.split_inclusive(|&node| dag.node(node).hash().is_multiple_of(2 * ODDS));
        nodes = groups.map(|members| dag.intern(group, b"", members)).collect();
    }
    dag.intern(group, b"", &nodes)
}
