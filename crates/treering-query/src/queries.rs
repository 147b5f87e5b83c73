//! A database that is open for questions.

use std::path::Path;
use std::sync::Arc;

use treering_db::{Database, NodeCache, Nodes, Result, StoredSource};
use treering_syntax::Language;

/// A database with the nodes that were read of it.
pub struct Queries {
    db: Database,
    cache: NodeCache,
}

impl std::ops::Deref for Queries {
    type Target = Database;

    fn deref(&self) -> &Database {
        &self.db
    }
}

impl Queries {
    /// Opens a database to read it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::sharing(path, &NodeCache::default())
    }

    /// The same, keeping the nodes that it reads in `cache`, which all must be of this file.
    pub fn sharing(path: impl AsRef<Path>, cache: &NodeCache) -> Result<Self> {
        Ok(Self { db: Database::open(path)?, cache: cache.clone() })
    }

    pub(crate) fn nodes(&self, repo: i64) -> Arc<Nodes> {
        self.cache.nodes(repo)
    }

    /// The trees of a file version in one language that its path allows, the latest reading first.
    pub(crate) fn sources_at(&self, repo: i64, path: &str, blob: &str) -> Result<Vec<StoredSource>> {
        let mut sources = self.sources_of(blob)?;
        sources.retain(|source| source.repo == repo);
        let parsed = Vec::from_iter(sources.iter().filter_map(|source| source.language));
        // A shebang line or an attribute may have named it.
        let language = Language::of_path_among(path, &parsed).or(parsed.first().copied());
        sources.retain(|source| language.is_some() && source.language == language);
        Ok(sources)
    }
}
