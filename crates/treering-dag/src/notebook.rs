//! A table of fixed size from hashes to nodes, which threads share with no lock. It forgets when it is full.
//!
//! An entry is two words: a value, and that value's exclusive or with half of the key. A reader that meets a write half done
//! finds the two at odds, and so finds nothing (Hyatt and Mann's lockless hashing).

use std::num::NonZeroU32;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Dag, NodeId};

/// The entries that share a cache line, and that a key may be in.
const WAYS: usize = 4;

/// For each key, a node if there is one, and a number that is not zero.
pub struct Notebook {
    lines: Box<[[[AtomicU64; 2]; WAYS]]>,
    /// The number of the one DAG that it is used with.
    dag: OnceLock<u32>,
}

impl Notebook {
    /// One of about this many bytes.
    pub fn new(bytes: usize) -> Self {
        Self { lines: bytemuck::zeroed_slice_box((bytes / (WAYS * 16)).max(1)), dag: OnceLock::new() }
    }

    /// A key's entries, and the half that they are checked by.
    #[inline]
    fn line(&self, dag: &Dag, key: u128) -> (&[[AtomicU64; 2]; WAYS], u64) {
        assert!(*self.dag.get_or_init(|| dag.store.number) == dag.store.number, "a notebook serves one DAG");
        let index = ((key >> 64) * self.lines.len() as u128) >> 64;
        (&self.lines[index as usize], key as u64)
    }

    /// Notes a value under a key, which must be a good hash.
    #[inline]
    pub fn put(&self, dag: &Dag, key: u128, node: Option<NodeId>, number: NonZeroU32) {
        let (line, check) = self.line(dag, key);
        let value = u64::from(number.get()) << 32 | u64::from(node.map_or(0, |node| node.offset_in(dag.store.number)));
        let free = line.iter().find(|entry| entry[0].load(Ordering::Relaxed) == 0);
        let entry = free.unwrap_or(&line[(key >> 64) as usize % WAYS]);
        entry[1].store(value ^ check, Ordering::Relaxed);
        entry[0].store(value, Ordering::Release);
    }

    /// What was noted under a key, unless that is forgotten.
    #[inline]
    pub fn get(&self, dag: &Dag, key: u128) -> Option<(Option<NodeId>, NonZeroU32)> {
        let (line, check) = self.line(dag, key);
        let mut entries = line.iter().map(|entry| (entry[0].load(Ordering::Acquire), entry[1].load(Ordering::Relaxed)));
        let (value, _) = entries.find(|(value, checked)| value ^ checked == check)?;
        let node = (value as u32 != 0).then(|| NodeId::at(dag.store.number, value as u32));
        Some((node, NonZeroU32::new((value >> 32) as u32)?))
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU32;

    use super::Notebook;
    use crate::{Dag, Kind};

    #[test]
    fn a_full_one_forgets() {
        let (dag, book) = (Dag::default(), Notebook::new(64));
        let node = Some(dag.intern(Kind::FILE, b"a", &[]));
        let key = |number: u32| u128::from(number) << 32;
        for number in 1..=5 {
            book.put(&dag, key(number), node.filter(|_| number != 3), NonZeroU32::new(number).unwrap());
        }
        let found = [1, 2, 3, 5, 6].map(|number| book.get(&dag, key(number)).map(|(node, own)| (node, own.get())));
        assert_eq!(found, [None, Some((node, 2)), Some((None, 3)), Some((node, 5)), None]);
    }
}
