//! Brings stored nodes back into a DAG: all of a repository's, or only those of one file.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use hashbrown::HashMap;
use rusqlite::Row;
use treering_dag::{Dag, Encoder, Kind, NodeId, Record, Records};
use treering_syntax::{Encoding, Language, Source};

use crate::error::{DbError, Result};
use crate::{Database, Repo};

/// A blob's id and the language that it was parsed as.
pub type BlobKey = (String, &'static Language);

/// The ids of a repository's chunks.
pub(crate) fn chunk_ids(repo: i64) -> RangeInclusive<i64> {
    repo << 32..=repo << 32 | i64::from(u32::MAX)
}

fn lost(number: u32) -> DbError {
    DbError::Damaged(format!("stored node {number} is missing"))
}

/// The stored kinds, registered in one DAG.
struct Kinds(HashMap<u32, Kind>);

impl Kinds {
    fn load(db: &Database, dag: &Dag) -> Result<Self> {
        let rows: Vec<(u32, String, String)> =
            db.all("SELECT id, language, name FROM _kinds", [], |row| row.try_into())?;
        let register = |(id, language, name): (u32, String, String)| {
            Some((id, dag.kind(&language, &name, Language::traits_of(&language, &name))?))
        };
        Ok(Self(rows.into_iter().filter_map(register).collect()))
    }

    fn intern(&self, dag: &Dag, record: &Record<'_>, children: &[NodeId]) -> Result<NodeId> {
        let damaged = |fault| DbError::Damaged(format!("stored node {} {fault}", record.number));
        let node =
            dag.intern(*self.0.get(&record.kind).ok_or_else(|| damaged("has an unknown kind"))?, record.text, children);
        // Sizes saturate, and no parser makes a tree that large.
        let sane = dag.node(node).size() < u32::MAX
            && (dag.node(node).text_len() < u32::MAX || dag.node(node).kind() == Kind::DIRECTORY);
        sane.then_some(node).ok_or_else(|| damaged("is impossibly large"))
    }
}

/// The root's number, the encoding and the line of the first error, from columns `at` and on.
fn source_row(row: &Row<'_>, at: usize) -> rusqlite::Result<(u32, Encoding, Option<u32>)> {
    let encoding = row.get::<_, Option<String>>(at + 1)?.and_then(|name| Encoding::named(&name));
    Ok((row.get(at)?, encoding.unwrap_or(Encoding::UTF_8), row.get(at + 2)?))
}

/// What was loaded of one repository.
pub struct StoredDag {
    /// Knows the stored number of each loaded node.
    pub(crate) encoder: Encoder,
    /// The root folders of commits, by id.
    pub(crate) roots: HashMap<String, NodeId>,
    /// The parsed blobs.
    pub sources: HashMap<BlobKey, Source>,
}

impl StoredDag {
    /// Loads everything into `dag`.
    pub fn load(db: &Database, repo: &Repo, dag: &Dag) -> Result<Self> {
        let kinds = Kinds::load(db, dag)?;
        let (mut nodes, mut children) = (Vec::new(), Vec::new());
        let mut statement =
            db.connection.prepare("SELECT id, bytes FROM _chunks WHERE id BETWEEN ?1 AND ?2 ORDER BY id")?;
        let mut chunks = statement.query(chunk_ids(repo.id).into_inner())?;
        while let Some(chunk) = chunks.next()? {
            let first = chunk.get::<_, i64>(0)? as u32;
            if first as usize != nodes.len() {
                return Err(lost(nodes.len() as u32));
            }
            for record in Records::new(first, chunk.get_ref(1)?.as_bytes().unwrap_or_default())? {
                let record = record?;
                children.clear();
                children.extend(record.children().map(|child| nodes[child as usize]));
                nodes.push(kinds.intern(dag, &record, &children)?);
            }
        }
        let rows: Vec<(String, String, _)> = db.all(
            "SELECT blob, language, root, encoding, error_line FROM _sources WHERE repo_id = ?1",
            [repo.id],
            |row| Ok((row.get(0)?, row.get(1)?, source_row(row, 2)?)),
        )?;
        let node = |number: u32| nodes.get(number as usize).copied().ok_or_else(|| lost(number));
        let mut sources = HashMap::with_capacity(rows.len());
        for (blob, language, (root, encoding, error_line)) in rows {
            let source = Source { root: node(root)?, encoding, error_line };
            sources.extend(Language::named(&language).map(|language| ((blob, language), source)));
        }
        let sql = "SELECT sha, root FROM _commits WHERE repo_id = ?1 AND root IS NOT NULL";
        let roots: Vec<(String, u32)> = db.all(sql, [repo.id], |row| row.try_into())?;
        let roots = roots.into_iter().map(|(sha, root)| Ok((sha, node(root)?))).collect::<Result<_>>()?;
        Ok(Self { encoder: Encoder::resume(nodes.len() as u32, (0..).zip(nodes)), roots, sources })
    }

    /// Loads only these blobs and the root folders of these commits, as far as they are stored.
    ///
    /// A writer then stores again any new subtree that equals one it has not loaded. That costs
    /// some bytes, and the two are one node whenever both are loaded.
    pub fn load_part(db: &Database, repo: &Repo, dag: &Dag, blobs: Vec<BlobKey>, commits: Vec<String>) -> Result<Self> {
        let mut fetcher = Fetcher::new(db, repo.id, dag)?;
        let (mut sources, mut roots) = (HashMap::new(), HashMap::new());
        for key in blobs {
            sources.extend(fetcher.source(db, dag, &key.0, key.1.name())?.map(|source| (key, source)));
        }
        for sha in commits {
            let sql = "SELECT root FROM _commits WHERE sha = ?1 AND repo_id = ?2 AND root IS NOT NULL";
            if let Some(root) = db.first(sql, (&sha, repo.id), |row| row.get(0))? {
                roots.insert(sha, fetcher.node(db, dag, root)?);
            }
        }
        let count = fetcher.fetch_chunk(db, u32::MAX)?;
        let mut known = Vec::from_iter(fetcher.nodes);
        known.sort_unstable_by_key(|entry| entry.0);
        Ok(Self { encoder: Encoder::resume(count, known), roots, sources })
    }
}

/// Fetches single trees of one repository, always into the same DAG.
pub(crate) struct Fetcher {
    repo: i64,
    kinds: Kinds,
    nodes: HashMap<u32, NodeId>,
    /// The chunks read so far, by first node, each with where its records start.
    chunks: BTreeMap<u32, (Vec<u8>, Vec<u32>)>,
}

impl Fetcher {
    pub(crate) fn new(db: &Database, repo: i64, dag: &Dag) -> Result<Self> {
        Ok(Self { kinds: Kinds::load(db, dag)?, repo, nodes: HashMap::new(), chunks: BTreeMap::new() })
    }

    /// Takes in the kinds that a writer has added since.
    pub(crate) fn learn_kinds(&mut self, db: &Database, dag: &Dag) -> Result<()> {
        if db.next_id("_kinds")? - 1 > self.kinds.0.len() as i64 {
            self.kinds = Kinds::load(db, dag)?;
        }
        Ok(())
    }

    /// The nodes fetched so far.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn source(&mut self, db: &Database, dag: &Dag, blob: &str, language: &str) -> Result<Option<Source>> {
        let sql = "SELECT root, encoding, error_line FROM _sources WHERE blob = ?1 AND repo_id = ?2 AND language = ?3";
        let Some((root, encoding, error_line)) =
            db.first(sql, (blob, self.repo, language), |row| source_row(row, 0))?
        else {
            return Ok(None);
        };
        Ok(Some(Source { root: self.node(db, dag, root)?, encoding, error_line }))
    }

    pub(crate) fn node(&mut self, db: &Database, dag: &Dag, root: u32) -> Result<NodeId> {
        let mut pending = vec![root];
        let mut children = Vec::new();
        while let Some(&number) = pending.last() {
            if self.nodes.contains_key(&number) {
                pending.pop();
                continue;
            }
            let Some(record) = self.record(number) else {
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
                let node = self.kinds.intern(dag, &record, &children)?;
                self.nodes.insert(number, node);
            }
        }
        Ok(self.nodes[&root])
    }

    fn record(&self, number: u32) -> Option<Record<'_>> {
        let (first, (bytes, starts)) = self.chunks.range(..=number).next_back()?;
        Record::read(number, &mut &bytes[*starts.get((number - first) as usize)? as usize..])
    }

    /// Fetches the last chunk that starts at or before `number`, and returns the number after its last node.
    fn fetch_chunk(&mut self, db: &Database, number: u32) -> Result<u32> {
        let start = *chunk_ids(self.repo).start();
        let sql = "SELECT id, bytes FROM _chunks WHERE id BETWEEN ?1 AND ?2 ORDER BY id DESC LIMIT 1";
        let chunk = db.first(sql, (start, start + i64::from(number)), |row| <(i64, Vec<u8>)>::try_from(row))?;
        let Some((id, bytes)) = chunk else { return Ok(0) };
        let starts = Records::new(id as u32, &bytes)?.starts()?;
        let end = (id as u32).saturating_add(starts.len() as u32);
        self.chunks.insert(id as u32, (bytes, starts));
        Ok(end)
    }
}
