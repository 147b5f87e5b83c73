//! Fetches only the nodes of the trees that are asked for.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use hashbrown::HashMap;
use treering_dag::{Dag, NodeId, Record, Records, name_and_blob};
use treering_syntax::{Language, Source};

use super::kinds::{Kinds, lost};
use crate::error::Result;
use crate::schema::chunk_ids;
use crate::{Database, Reading};

/// The chunks read so far, by first node, each with where its records start.
type Chunks = BTreeMap<u32, (Vec<u8>, Vec<u32>)>;

/// What the chunks of a fetcher may take, unless it is told otherwise.
const CHUNK_BYTES: usize = 64 << 20;

fn record(chunks: &Chunks, number: u32) -> Option<Record<'_>> {
    let (first, (bytes, starts)) = chunks.range(..=number).next_back()?;
    Record::read(number, &mut &bytes[*starts.get((number - first) as usize)? as usize..])
}

/// Fetches single trees of one repository, always into the same DAG.
pub(crate) struct Fetcher {
    repo: i64,
    kinds: Kinds,
    /// The nodes fetched so far, by number.
    pub(super) nodes: HashMap<u32, NodeId>,
    chunks: Chunks,
    chunk_bytes: usize,
    /// Past this, the chunks are dropped and read again as they are wanted.
    pub(crate) most_chunk_bytes: usize,
}

impl Fetcher {
    pub(crate) fn new(repo: i64) -> Self {
        let (nodes, chunks) = (HashMap::new(), Chunks::new());
        Self { repo, kinds: Kinds::default(), nodes, chunks, chunk_bytes: 0, most_chunk_bytes: CHUNK_BYTES }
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
            let Some(record) = record(&self.chunks, number) else {
                if self.fetch_chunk(db, number)? <= number {
                    return Err(lost(number));
                }
                continue;
            };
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
        if record(&self.chunks, number).is_none() {
            self.fetch_chunk(db, number)?;
        }
        let record = record(&self.chunks, number).ok_or_else(|| lost(number))?;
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
        if self.chunk_bytes > self.most_chunk_bytes {
            self.chunks.clear();
            self.chunk_bytes = 0;
        }
        self.chunk_bytes += bytes.capacity() + starts.capacity() * size_of::<u32>();
        self.chunks.insert(id as u32, (bytes, starts));
        Ok(end)
    }
}
