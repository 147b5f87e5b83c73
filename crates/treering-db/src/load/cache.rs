//! Nodes that readers share, so that a file's unchanged parts are fetched once.

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use treering_code::Summary;
use treering_dag::{Cache, Dag, NodeId};
use treering_syntax::{Language, ParseSettings, Parser, Source};

use super::fetcher::Fetcher;
use super::sources::StoredSource;
use crate::error::{DbError, Result};
use crate::{CommitId, Database, Reading};

/// What was fetched of one repository. A stored node never changes: a repository that is mined
/// afresh gets a new id.
pub struct Nodes {
    /// Holds them.
    pub dag: Arc<Dag>,
    fetcher: Mutex<Fetcher>,
}

impl Nodes {
    /// A blob's tree in one reading, or with no language its plain text.
    pub fn source(
        &self,
        db: &Database,
        blob: &str,
        language: Option<&Language>,
        reading: Reading,
    ) -> Result<Option<Source>> {
        self.fetcher.lock().source(db, &self.dag, blob, language, reading)
    }

    /// The node of one of its records.
    pub fn node(&self, db: &Database, record: u32) -> Result<NodeId> {
        self.fetcher.lock().node(db, &self.dag, record)
    }

    /// One of this repository's trees, as it is stored.
    pub fn stored(&self, db: &Database, stored: &StoredSource) -> Result<Source> {
        Ok(stored.with_root(self.fetcher.lock().node(db, &self.dag, stored.root)?))
    }

    /// The same text as this build reads it, so that trees of any readings can be compared.
    /// `None` if this build gives it up.
    pub fn current(&self, db: &Database, stored: &StoredSource) -> Result<Option<Source>> {
        let source = self.stored(db, stored)?;
        let Some(language) = stored.language.filter(|_| !stored.is_current) else { return Ok(Some(source)) };
        let mut parser = Parser::new(&self.dag, ParseSettings { max_file_size: u64::MAX, ..ParseSettings::default() });
        let fresh = parser.parse(language, source.text(&self.dag).as_bytes());
        Ok(fresh.ok().map(|fresh| Source { encoding: source.encoding, ..fresh }))
    }

    /// The root folder of a commit.
    pub fn root(&self, db: &Database, commit: CommitId) -> Result<NodeId> {
        self.fetcher.lock().node(db, &self.dag, db.root_number(commit)?)
    }

    /// The name and blob of each file at the top of a commit. It costs less than the root folder.
    pub fn top_files(&self, db: &Database, commit: CommitId) -> Result<Vec<(String, String)>> {
        self.fetcher.lock().files_in(db, db.root_number(commit)?)
    }

    /// The blob that a commit has at a path. It costs less than the root folder.
    pub fn blob_at(&self, db: &Database, commit: CommitId, path: &str) -> Result<Option<String>> {
        self.fetcher.lock().blob_at(db, db.root_number(commit)?, path)
    }
}

impl Database {
    /// The record of a commit's root folder.
    pub fn root_number(&self, commit: CommitId) -> Result<u32> {
        let root =
            self.first("SELECT root FROM _commits WHERE id = ?1", [commit.id], |row| row.get::<_, Option<u32>>(0))?;
        root.flatten().ok_or_else(|| DbError::Lookup("part of that commit's tree was missing when it was mined".into()))
    }
}

/// The summaries of file versions, by their path and blob.
pub type Summaries = Cache<(String, String), Arc<Summary>>;

/// The fetched nodes of one database file, by repository, and what was worked out of them.
#[derive(Clone)]
pub struct NodeCache {
    repos: Arc<Mutex<HashMap<i64, Arc<Nodes>>>>,
    summaries: Arc<Summaries>,
    bytes: usize,
}

impl Default for NodeCache {
    fn default() -> Self {
        Self::of_size(200 << 20)
    }
}

impl NodeCache {
    /// What a fetcher keeps for each node, beside the DAG's own bytes.
    const NODE_BYTES: usize = 80;
    /// What an empty DAG takes.
    const REPO_BYTES: usize = 1 << 20;

    /// A cache that drops all it has when that takes about this many bytes. Its summaries may take as many again.
    pub fn of_size(bytes: usize) -> Self {
        Self { repos: Arc::default(), summaries: Arc::new(Cache::new(bytes)), bytes }
    }

    /// One with nodes of its own, which shares its summaries with this one.
    #[must_use]
    pub fn beside(&self) -> Self {
        Self { summaries: self.summaries.clone(), ..Self::default() }
    }

    /// The summaries, which outlive the nodes.
    pub fn summaries(&self) -> &Summaries {
        &self.summaries
    }

    /// The nodes of the repository with this id. They stay valid for as long as they are held.
    pub fn nodes(&self, repo: i64) -> Arc<Nodes> {
        let size = |nodes: &Arc<Nodes>| {
            Self::REPO_BYTES + nodes.dag.record_bytes() + Self::NODE_BYTES * nodes.fetcher.lock().nodes.len()
        };
        let mut repos = self.repos.lock();
        if repos.values().map(size).sum::<usize>() > self.bytes {
            repos.clear();
        }
        let new = || Arc::new(Nodes { dag: Arc::default(), fetcher: Fetcher::new(repo).into() });
        repos.entry(repo).or_insert_with(new).clone()
    }
}
