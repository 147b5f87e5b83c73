//! Fetches only the nodes of the trees that are asked for.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use treering_dag::{Cache, Dag, NodeId, Record, Records, name_and_blob};
use treering_syntax::{Language, Source};

use super::kinds::{Kinds, lost};
use crate::error::Result;
use crate::schema::chunk_ids;
use crate::{Database, Reading};

/// What the chunks of a fetcher may take, unless it is told otherwise.
const CHUNK_BYTES: usize = 64 << 20;

/// An unpacked chunk, with where each of its records starts.
#[derive(Default)]
struct Chunk {
    first: u32,
    bytes: Vec<u8>,
    starts: Vec<u32>,
}

impl Chunk {
    fn has(&self, number: u32) -> bool {
        number.checked_sub(self.first).is_some_and(|index| (index as usize) < self.starts.len())
    }

    fn record(&self, number: u32) -> Result<Record<'_>> {
        let start = number.checked_sub(self.first).and_then(|index| self.starts.get(index as usize));
        start.and_then(|&start| Record::read(number, &mut &self.bytes[start as usize..])).ok_or_else(|| lost(number))
    }
}

/// Fetches single trees of one repository, always into the same DAG.
pub(crate) struct Fetcher {
    repo: i64,
    kinds: Kinds,
    /// The nodes fetched so far, by number.
    pub(super) nodes: HashMap<u32, NodeId>,
    /// By their first node.
    chunks: Cache<u32, Arc<Chunk>>,
    /// For each chunk that was ever read, its first node and the one after its last.
    extents: BTreeMap<u32, u32>,
    /// The chunk that was last read from.
    current: Arc<Chunk>,
}

impl Fetcher {
    pub(crate) fn new(repo: i64) -> Self {
        Self::keeping(repo, CHUNK_BYTES)
    }

    /// One that keeps about this many bytes of chunks.
    pub(crate) fn keeping(repo: i64, bytes: usize) -> Self {
        let (kinds, nodes, extents, current) = Default::default();
        Self { repo, kinds, nodes, chunks: Cache::new(bytes), extents, current }
    }

    /// Makes the chunk of a node the current one.
    fn turn_to(&mut self, db: &Database, number: u32) -> Result<()> {
        if !self.current.has(number) {
            let first = self.extents.range(..=number).next_back().filter(|(_, end)| number < **end);
            match first.and_then(|(first, _)| self.chunks.get(first)) {
                Some(chunk) => self.current = chunk,
                None => drop(self.fetch_chunk(db, number)?),
            }
        }
        Ok(())
    }

    pub(crate) fn source(
        &mut self,
        db: &Database,
        dag: &Dag,
        blob: &str,
        language: Option<&Language>,
        reading: Reading,
    ) -> Result<Option<Source>> {
        let Some(stored) = db.source_row(self.repo, blob, language, reading)? else { return Ok(None) };
        Ok(Some(stored.with_root(self.node(db, dag, stored.root)?)))
    }

    pub(crate) fn node(&mut self, db: &Database, dag: &Dag, root: u32) -> Result<NodeId> {
        self.node_observed(db, dag, root, |_, _| {})
    }

    /// The same, telling `fetched` of each node that is new to it, with its number.
    pub(super) fn node_observed(
        &mut self,
        db: &Database,
        dag: &Dag,
        root: u32,
        mut fetched: impl FnMut(NodeId, u32),
    ) -> Result<NodeId> {
        let mut pending = vec![root];
        let mut children = Vec::new();
        while let Some(&number) = pending.last() {
            if self.nodes.contains_key(&number) {
                pending.pop();
                continue;
            }
            self.turn_to(db, number)?;
            let record = self.current.record(number)?;
            children.clear();
            for child in record.children() {
                match self.nodes.get(&child) {
                    Some(&node) => children.push(node),
                    None => pending.push(child),
                }
            }
            if pending.last() == Some(&number) {
                let node = self.kinds.intern(db, dag, &record, &children)?;
                self.nodes.insert(number, node);
                fetched(node, number);
            }
        }
        Ok(self.nodes[&root])
    }

    /// A node's text and its children's numbers. Nothing below it is fetched.
    fn peek(&mut self, db: &Database, number: u32) -> Result<(Vec<u8>, Vec<u32>)> {
        self.turn_to(db, number)?;
        let record = self.current.record(number)?;
        Ok((record.text.into(), record.children().collect()))
    }

    /// The blob at a path below a stored root folder. Only the folders on the way are read.
    pub(super) fn blob_at(&mut self, db: &Database, root: u32, path: &str) -> Result<Option<String>> {
        let (mut children, mut parts) = (self.peek(db, root)?.1, path.split('/').peekable());
        'folders: while let Some(name) = parts.next() {
            let (mut rest, wanted) = (&children[..], (name.as_bytes(), parts.peek().is_some()));
            while let Some(&middle) = rest.get(rest.len() / 2) {
                let (label, below) = self.peek(db, middle)?;
                let (name, blob) = name_and_blob(&label);
                match (name, blob.is_empty()).cmp(&wanted) {
                    Ordering::Less => rest = &rest[rest.len() / 2 + 1..],
                    Ordering::Greater => rest = &rest[..rest.len() / 2],
                    Ordering::Equal if !blob.is_empty() => return Ok(Some(String::from_utf8_lossy(blob).into())),
                    Ordering::Equal => {
                        children = below;
                        continue 'folders;
                    }
                }
            }
            break;
        }
        Ok(None)
    }

    /// The name and blob of each file directly in a stored folder.
    pub(super) fn files_in(&mut self, db: &Database, folder: u32) -> Result<Vec<(String, String)>> {
        let mut files = Vec::new();
        for child in self.peek(db, folder)?.1 {
            let label = self.peek(db, child)?.0;
            let (name, blob) = name_and_blob(&label);
            if !blob.is_empty() {
                files.push((String::from_utf8_lossy(name).into(), String::from_utf8_lossy(blob).into()));
            }
        }
        Ok(files)
    }

    /// Fetches the last chunk that starts at or before `number`, and returns the number after its last node.
    pub(crate) fn fetch_chunk(&mut self, db: &Database, number: u32) -> Result<u32> {
        let start = *chunk_ids(self.repo).start();
        let sql = "SELECT id, bytes FROM _chunks WHERE id BETWEEN ?1 AND ?2 ORDER BY id DESC LIMIT 1";
        let chunk = db.first(sql, (start, start + i64::from(number)), |row| <(i64, Vec<u8>)>::try_from(row))?;
        let Some((id, bytes)) = chunk else { return Ok(0) };
        let bytes = crate::chunks::unpack(id as u32, &bytes)?.into_owned();
        let starts = Records::new(id as u32, &bytes)?.starts()?;
        let end = (id as u32).saturating_add(starts.len() as u32);
        let weight = bytes.capacity() + starts.capacity() * size_of::<u32>();
        self.current = Arc::new(Chunk { first: id as u32, bytes, starts });
        self.chunks.put(id as u32, self.current.clone(), weight);
        self.extents.insert(id as u32, end);
        Ok(end)
    }
}
