//! All stored records of one DAG, in memory and not interned.
//!
//! Reading a record costs a fraction of interning it. So a question about all of history passes over
//! the records, and makes nodes only of those that it must look into.

use std::cmp::Ordering;

use crate::{Dag, DecodeError, Kind, NodeId, Record, Records, name_and_blob};

/// Records by their numbers. A record's children have lower numbers than itself.
#[derive(Default)]
pub struct RecordTable {
    bytes: Vec<u8>,
    starts: Vec<usize>,
    /// By their stored numbers.
    kinds: Vec<Option<Kind>>,
    /// Those that were interned so far.
    nodes: Vec<std::cell::Cell<Option<NodeId>>>,
}

/// A path that differs between two root folders.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EntryDiff {
    /// Folder names and the file's name, joined by `/`.
    pub path: String,
    /// Its blob id before and after.
    pub blobs: [Option<String>; 2],
}

fn missing(number: u32) -> DecodeError {
    DecodeError { number, fault: "is missing" }
}

/// What a folder's children are sorted by.
fn sort_key<'a>(record: &Record<'a>) -> (&'a [u8], bool) {
    let (name, blob) = name_and_blob(record.text);
    (name, blob.is_empty())
}

impl RecordTable {
    /// Says which kind a stored number stands for.
    pub fn add_kind(&mut self, number: u16, kind: Kind) {
        self.kinds.resize(self.kinds.len().max(usize::from(number) + 1), None);
        self.kinds[usize::from(number)] = Some(kind);
    }

    /// Appends the chunk that starts at node `first`.
    pub fn add_chunk(&mut self, first: u32, bytes: &[u8]) -> Result<(), DecodeError> {
        if first != self.count() {
            return Err(missing(self.count()));
        }
        let (base, starts) = (self.bytes.len(), Records::new(first, bytes)?.starts()?);
        self.starts.extend(starts.into_iter().map(|start| base + start as usize));
        self.bytes.extend_from_slice(bytes);
        self.nodes.resize(self.starts.len(), None.into());
        Ok(())
    }

    /// The number of records.
    pub fn count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.bytes.len() + self.starts.len() * (size_of::<usize>() + size_of::<NodeId>())
    }

    /// The record with this number.
    #[inline]
    pub fn record(&self, number: u32) -> Result<Record<'_>, DecodeError> {
        let start = self.starts.get(number as usize).ok_or_else(|| missing(number))?;
        Record::read(number, &mut &self.bytes[*start..]).ok_or_else(|| missing(number))
    }

    /// A record's kind.
    #[inline]
    pub fn kind(&self, record: &Record<'_>) -> Result<Kind, DecodeError> {
        let kind = self.kinds.get(record.kind as usize).copied().flatten();
        kind.ok_or(DecodeError { number: record.number, fault: "has an unknown kind" })
    }

    /// Interns a record with all below it. `dag` is always the one that the kinds are of.
    pub fn node(&self, dag: &Dag, root: u32) -> Result<NodeId, DecodeError> {
        let known = |number: u32| self.nodes.get(number as usize).and_then(std::cell::Cell::get);
        let (mut pending, mut children) = (vec![root], Vec::new());
        while let Some(&number) = pending.last() {
            if known(number).is_some() {
                pending.pop();
                continue;
            }
            let record = self.record(number)?;
            children.clear();
            for child in record.children() {
                match known(child) {
                    Some(node) => children.push(node),
                    None => pending.push(child),
                }
            }
            if pending.last() == Some(&number) {
                let node = dag.node(dag.intern(self.kind(&record)?, record.text, &children));
                // Sizes saturate, and no parser makes a tree that large.
                if node.size() == u32::MAX || node.text_len() == u32::MAX {
                    return Err(DecodeError { number, fault: "is impossibly large" });
                }
                self.nodes[number as usize].set(Some(node.id()));
            }
        }
        known(root).ok_or_else(|| missing(root))
    }

    /// The files that differ between two root folders, by path. `None` is an empty one. Equal folders stay closed.
    pub fn changed_entries(&self, roots: [Option<u32>; 2]) -> Result<Vec<EntryDiff>, DecodeError> {
        self.changed_entries_in(roots, |_| true)
    }

    /// The same in only those folders that `is_wanted` passes. It gets their paths with a `/` at the end.
    pub fn changed_entries_in(
        &self,
        roots: [Option<u32>; 2],
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<EntryDiff>, DecodeError> {
        let mut found = Vec::new();
        let mut folders = vec![(String::new(), roots)];
        while let Some((folder, sides)) = folders.pop() {
            for records in self.changed_children(sides)? {
                let Some((name, is_folder)) = records[0].or(records[1]).as_ref().map(sort_key) else { continue };
                let path = [&*folder, &String::from_utf8_lossy(name)].concat();
                if is_folder {
                    let sides = records.map(|record| record.map(|record| record.number));
                    folders.extend(Some((path + "/", sides)).filter(|folder| is_wanted(&folder.0)));
                    continue;
                }
                let blob = |record: Record<'_>| String::from_utf8_lossy(name_and_blob(record.text).1).into_owned();
                let blobs = records.map(|record| record.map(blob));
                // A node may be stored twice.
                if blobs[0] != blobs[1] {
                    found.push(EntryDiff { path, blobs });
                }
            }
        }
        found.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        Ok(found)
    }

    /// The children of two folders that are not one record, paired by name.
    fn changed_children(&self, [old, new]: [Option<u32>; 2]) -> Result<Vec<[Option<Record<'_>>; 2]>, DecodeError> {
        let read = |number: Option<u32>| number.map(|number| self.record(number)).transpose();
        let (old, new) = (read(old)?, read(new)?);
        let mut olds = old.iter().flat_map(Record::children).peekable();
        let mut news = new.iter().flat_map(Record::children).peekable();
        let mut pairs = Vec::new();
        loop {
            while olds.peek().is_some() && olds.peek() == news.peek() {
                olds.next();
                news.next();
            }
            let (old, new) = (read(olds.peek().copied())?, read(news.peek().copied())?);
            let order = match (&old, &new) {
                (Some(old), Some(new)) => sort_key(old).cmp(&sort_key(new)),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (None, None) => return Ok(pairs),
            };
            pairs.push([olds.next_if(|_| order.is_le()).and(old), news.next_if(|_| order.is_ge()).and(new)]);
        }
    }
}
