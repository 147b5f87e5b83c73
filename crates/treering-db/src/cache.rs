//! Nodes that many readers share, so that a file's unchanged parts are fetched once.

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use treering_dag::{Dag, NodeId};
use treering_syntax::{Language, Source};

use crate::Database;
use crate::error::Result;
use crate::nodes::Fetcher;

/// What was fetched of one repository. A stored node never changes: a repository that is mined
/// afresh gets a new id.
pub(crate) struct Nodes {
    pub dag: Arc<Dag>,
    fetcher: Mutex<Fetcher>,
}

impl Nodes {
    pub(crate) fn source(&self, db: &Database, blob: &str, language: &Language) -> Result<Option<Source>> {
        self.fetcher.lock().source(db, &self.dag, blob, language.name())
    }

    pub(crate) fn node(&self, db: &Database, number: u32) -> Result<NodeId> {
        self.fetcher.lock().node(db, &self.dag, number)
    }
}

/// The fetched nodes of one database file, by repository.
#[derive(Clone, Default)]
pub struct NodeCache(Arc<Mutex<HashMap<i64, Arc<Nodes>>>>);

impl NodeCache {
    /// All is dropped at this many nodes, of about 150 bytes each.
    const NODES: usize = 2_500_000;
}

impl Database {
    /// Keeps the nodes that it reads in `cache`, which all must be of this file.
    #[doc(hidden)]
    #[must_use]
    pub fn sharing(mut self, cache: &NodeCache) -> Self {
        self.cache = Some(cache.clone());
        self
    }

    /// Of the languages that a path allows, the one in which its blob was parsed.
    pub(crate) fn language_of(&self, repo: i64, path: &str, blob: &str) -> Result<Option<&'static Language>> {
        let sql = "SELECT language FROM _sources WHERE blob = ?1 AND repo_id = ?2";
        let names: Vec<String> = self.all(sql, (blob, repo), |row| row.get(0))?;
        let parsed: Vec<_> = names.iter().filter_map(|name| Language::named(name)).collect();
        Ok(Language::of_path_among(path, &parsed).or_else(|| Language::of_path(path)))
    }

    pub(crate) fn nodes(&self, repo: i64) -> Result<Arc<Nodes>> {
        let cache = self.cache.clone().unwrap_or_default();
        let mut all = cache.0.lock();
        if all.values().map(|nodes| nodes.fetcher.lock().len()).sum::<usize>() > NodeCache::NODES {
            all.clear();
        }
        if let Some(nodes) = all.get(&repo) {
            nodes.fetcher.lock().learn_kinds(self, &nodes.dag)?;
            return Ok(nodes.clone());
        }
        let dag = Arc::new(Dag::default());
        let nodes = Arc::new(Nodes { fetcher: Fetcher::new(self, repo, &dag)?.into(), dag });
        all.insert(repo, nodes.clone());
        Ok(nodes)
    }
}
