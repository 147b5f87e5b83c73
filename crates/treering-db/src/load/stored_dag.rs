//! Loads what a run builds on: a repository's whole DAG, or each part as it is wanted.

use hashbrown::HashMap;
use treering_dag::{Dag, Encoder, NodeId, Record, Records};
use treering_syntax::{Language, Source};

use super::fetcher::Fetcher;
use super::kinds::{Kinds, lost};
use super::sources::StoredSource;
use crate::error::Result;
use crate::{Database, Reading, Repo};

/// A blob's id and the language that it was parsed as. Plain text has none.
pub type BlobKey = (String, Option<&'static Language>);

/// What was loaded of one repository.
pub struct StoredDag {
    /// Knows the stored number of each loaded node.
    pub(crate) encoder: Encoder,
    pub(crate) loader: Loader,
    /// The trees of blobs.
    pub sources: Vec<(StoredSource, Source)>,
}

/// Brings back the stored trees that are not in the DAG. The encoder learns their numbers, so they are not stored again.
pub(crate) struct Loader {
    repo: i64,
    /// `None` if all is loaded.
    fetcher: Option<Fetcher>,
    /// The root folders of commits, by id.
    pub roots: HashMap<String, NodeId>,
}

impl Loader {
    pub(crate) fn has_all(&self) -> bool {
        self.fetcher.is_none()
    }

    /// The tree of a blob that was not loaded, if it is stored.
    pub(crate) fn source(
        &mut self,
        db: &Database,
        dag: &Dag,
        encoder: &mut Encoder,
        (blob, language): &BlobKey,
        reading: Reading,
    ) -> Result<Option<Source>> {
        let Some(fetcher) = &mut self.fetcher else { return Ok(None) };
        let Some(stored) = db.source_row(self.repo, blob, *language, reading)? else { return Ok(None) };
        let root = fetcher.node_observed(db, dag, stored.root, |node, number| encoder.set_number(node, number))?;
        Ok(Some(stored.with_root(root)))
    }

    /// A commit's root folder, if it is stored.
    pub(crate) fn root(
        &mut self,
        db: &Database,
        dag: &Dag,
        encoder: &mut Encoder,
        sha: &str,
    ) -> Result<Option<NodeId>> {
        let known = self.roots.get(sha).copied();
        let (None, Some(fetcher)) = (known, &mut self.fetcher) else { return Ok(known) };
        let sql = "SELECT root FROM _commits WHERE sha = ?1 AND repo_id = ?2 AND root IS NOT NULL";
        let Some(root) = db.first(sql, (sha, self.repo), |row| row.get(0))? else { return Ok(None) };
        let root = fetcher.node_observed(db, dag, root, |node, number| encoder.set_number(node, number))?;
        self.roots.insert(sha.into(), root);
        Ok(Some(root))
    }
}

impl Database {
    /// The number of a repository's stored nodes.
    pub fn node_count(&self, repo: &Repo) -> Result<u32> {
        Fetcher::new(repo.id).fetch_chunk(self, u32::MAX)
    }

    /// Passes over a repository's stored nodes, children first. It fails if one is missing or malformed.
    pub fn for_each_record(&self, repo: &Repo, mut visit: impl FnMut(&Record<'_>) -> Result<()>) -> Result<()> {
        let mut count = 0;
        self.all_chunks(repo.id, |first, bytes| {
            if first != count {
                return Err(lost(count));
            }
            for record in Records::new(first, bytes)? {
                visit(&record?)?;
                count += 1;
            }
            Ok(true)
        })?;
        Ok(())
    }
}

impl StoredDag {
    /// Loads everything into `dag`.
    pub fn load(db: &Database, repo: &Repo, dag: &Dag) -> Result<Self> {
        let mut kinds = Kinds::default();
        let (mut nodes, mut children) = (Vec::new(), Vec::new());
        db.for_each_record(repo, |record| {
            children.clear();
            children.extend(record.children().map(|child| nodes[child as usize]));
            nodes.push(kinds.intern(db, dag, record, &children)?);
            Ok(())
        })?;
        let node = |number: u32| nodes.get(number as usize).copied().ok_or_else(|| lost(number));
        let mut sources = Vec::new();
        for stored in db.sources_in(repo)? {
            let source = stored.with_root(node(stored.root)?);
            sources.push((stored, source));
        }
        let sql = "SELECT sha, root FROM _commits WHERE repo_id = ?1 AND root IS NOT NULL";
        let roots: Vec<(String, u32)> = db.all(sql, [repo.id], |row| row.try_into())?;
        let roots = roots.into_iter().map(|(sha, root)| Ok((sha, node(root)?))).collect::<Result<_>>()?;
        let loader = Loader { repo: repo.id, fetcher: None, roots };
        Ok(Self { encoder: Encoder::resume(nodes.len() as u32, (0..).zip(nodes)), loader, sources })
    }

    /// Loads nothing until a writer wants it, and keeps about `chunk_bytes` of the records that it has read.
    ///
    /// The writer then stores again any new subtree that equals one it has not loaded. That costs
    /// some bytes, and the two are one node whenever both are loaded.
    pub fn on_demand(db: &Database, repo: &Repo, chunk_bytes: usize) -> Result<Self> {
        let fetcher = Fetcher::keeping(repo.id, chunk_bytes);
        let loader = Loader { repo: repo.id, fetcher: Some(fetcher), roots: HashMap::new() };
        Ok(Self { encoder: Encoder::resume(db.node_count(repo)?, []), loader, sources: Vec::new() })
    }
}
