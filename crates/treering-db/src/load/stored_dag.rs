//! Loads what a run builds on: a repository's whole DAG, or the part that a few commits need.

use hashbrown::HashMap;
use treering_dag::{Dag, Encoder, NodeId, Records};
use treering_syntax::{Language, Source};

use super::fetcher::Fetcher;
use super::kinds::{Kinds, lost};
use super::sources::StoredSource;
use crate::error::Result;
use crate::schema::chunk_ids;
use crate::{Database, Repo};

/// A blob's id and the language that it was parsed as. Plain text has none.
pub type BlobKey = (String, Option<&'static Language>);

/// What was loaded of one repository.
pub struct StoredDag {
    /// Knows the stored number of each loaded node.
    pub(crate) encoder: Encoder,
    /// The root folders of commits, by id.
    pub(crate) roots: HashMap<String, NodeId>,
    /// The trees of blobs.
    pub sources: Vec<(StoredSource, Source)>,
}

impl StoredDag {
    /// Loads everything into `dag`.
    pub fn load(db: &Database, repo: &Repo, dag: &Dag) -> Result<Self> {
        let mut kinds = Kinds::default();
        let (mut nodes, mut children) = (Vec::new(), Vec::new());
        let mut statement =
            db.connection.prepare("SELECT id, bytes FROM _chunks WHERE id BETWEEN ?1 AND ?2 ORDER BY id")?;
        let mut chunks = statement.query(chunk_ids(repo.id).into_inner())?;
        while let Some(chunk) = chunks.next()? {
            let first = chunk.get::<_, i64>(0)? as u32;
            if first as usize != nodes.len() {
                return Err(lost(nodes.len() as u32));
            }
            let bytes = crate::chunks::unpack(first, chunk.get_ref(1)?.as_bytes().unwrap_or_default())?;
            for record in Records::new(first, &bytes)? {
                let record = record?;
                children.clear();
                children.extend(record.children().map(|child| nodes[child as usize]));
                nodes.push(kinds.intern(db, dag, &record, &children)?);
            }
        }
        let node = |number: u32| nodes.get(number as usize).copied().ok_or_else(|| lost(number));
        let mut sources = Vec::new();
        for stored in db.sources_where("s.repo_id = ?1", [repo.id])? {
            let source = stored.with_root(node(stored.root)?);
            sources.push((stored, source));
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
        let mut fetcher = Fetcher::new(repo.id);
        let (mut sources, mut roots) = (Vec::new(), HashMap::new());
        let reading = db.current_reading(repo)?;
        for (blob, language) in blobs {
            if let Some(stored) = db.source_row(repo.id, &blob, language, reading)? {
                let source = stored.with_root(fetcher.node(db, dag, stored.root)?);
                sources.push((stored, source));
            }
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
