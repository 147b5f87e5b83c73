//! A database that is open for questions.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use treering_change::Version;
use treering_db::{CommitId, Database, DbError, NodeCache, Nodes, Reading, Result, StoredSource};
use treering_syntax::Language;

use crate::patience::Patience;

/// A database with the nodes that were read of it.
pub struct Queries {
    db: Database,
    pub(crate) cache: NodeCache,
    pub(crate) patience: Patience,
}

impl std::ops::Deref for Queries {
    type Target = Database;

    fn deref(&self) -> &Database {
        &self.db
    }
}

/// The first line of a commit's message.
pub(crate) fn subject_of(message: &str) -> String {
    message.lines().next().unwrap_or_default().into()
}

impl Queries {
    /// Opens a database to read it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::sharing(path, &NodeCache::default())
    }

    /// The same, keeping the nodes that it reads in `cache`, which all must be of this file.
    pub fn sharing(path: impl AsRef<Path>, cache: &NodeCache) -> Result<Self> {
        let db = Database::open(path)?;
        db.keep_plans()?;
        crate::folding::register(db.connection())?;
        Ok(Self { db, cache: cache.clone(), patience: Patience::default() })
    }

    /// The same, with something that ends its questions early.
    pub fn waiting(mut self, patience: &Patience) -> Result<Self> {
        let cancel = patience.cancel.clone();
        self.db.connection_mut().progress_handler(10_000, Some(move || cancel.load(Ordering::Relaxed)))?;
        Ok(Self { patience: patience.clone(), ..self })
    }

    /// An error once nobody waits for the answer.
    pub(crate) fn goes_on(&self) -> Result<()> {
        self.patience.check()
    }

    /// A second connection, which shares the summaries of files with this one.
    pub(crate) fn beside(&self) -> Result<Self> {
        let mut other = Self::sharing(self.path(), &self.cache.beside())?.waiting(&self.patience)?;
        other.db.keep_to(self.only())?;
        Ok(other)
    }

    /// A second connection that knows only these repositories, in its questions and in users' SQL. With none it knows all.
    pub fn only_of(&self, repos: &[String]) -> Result<Self> {
        let mut other = Self::sharing(self.path(), &self.cache)?.waiting(&self.patience)?;
        other.db.keep_to(repos)?;
        Ok(other)
    }

    /// What mining said of whether a file is generated, unless it has not seen that.
    pub(crate) fn was_generated(&self, path: &str, blob: Option<&str>) -> Result<Option<bool>> {
        let sql = "SELECT is_generated FROM _files WHERE new_path = (SELECT id FROM _paths WHERE path = ?1)
                   AND new_blob = coalesce(?2, new_blob) AND is_generated IS NOT NULL ORDER BY id DESC";
        self.first(sql, (path, blob), |row| row.get(0))
    }

    pub(crate) fn nodes(&self, repo: i64) -> Arc<Nodes> {
        self.cache.nodes(repo)
    }

    pub(crate) fn repo_name(&self, repo: i64) -> Result<String> {
        Ok(self.first("SELECT name FROM _repos WHERE id = ?1", [repo], |row| row.get(0))?.unwrap_or_default())
    }

    /// The identity of the declaration with this row, if it has one.
    pub(crate) fn declaration_key(&self, id: Option<u32>) -> Result<Option<String>> {
        self.first("SELECT key FROM _declarations WHERE id = ?1", [id], |row| row.get(0))
    }

    /// The path as given, or else that of a commit's one file which ends in it.
    pub(crate) fn full_path(&self, nodes: &Nodes, commit: CommitId, path: &str) -> Result<String> {
        let path = path.trim_start_matches("./").replace('\\', "/");
        if nodes.blob_at(self, commit, &path)?.is_some() {
            return Ok(path);
        }
        let (ending, all) = (format!("/{path}"), nodes.dag.node(nodes.root(self, commit)?).entries());
        let mut paths: Vec<_> = all.into_iter().map(|entry| entry.0).filter(|full| full.ends_with(&ending)).collect();
        match paths.len() {
            0 => Err(DbError::Lookup(format!("there is no file {path} at that commit"))),
            1 => Ok(paths.remove(0)),
            _ => Err(DbError::Lookup(format!("{path} could be any of:\n  {}", paths.join("\n  ")))),
        }
    }

    /// A file version's tree with the ids of its declarations, which belong to one reading's outline.
    /// `reading` is the best of those that have any.
    pub(crate) fn outlined(
        &self,
        repo: i64,
        reading: Reading,
        path: &str,
        blob: &str,
    ) -> Result<Option<(StoredSource, Arc<[u32]>)>> {
        let outlines = self.outlines(repo, path, blob)?;
        let ids_in = |reading| outlines.iter().find(|outline| outline.0 == reading).map(|outline| outline.1.clone());
        let sources = self.sources_at(repo, path, blob)?.into_iter().map(|stored| (ids_in(stored.reading), stored));
        let best = sources.min_by_key(|(ids, stored)| (ids.is_none(), stored.reading != reading));
        Ok(best.map(|(ids, stored)| (stored, ids.unwrap_or_default())))
    }

    /// A file version as this build reads it, with the language that mining gave it.
    pub(crate) fn version(
        &self,
        nodes: &Nodes,
        repo: i64,
        path: &str,
        blob: String,
    ) -> Result<(Version, Option<&'static Language>)> {
        let sources = self.sources_at(repo, path, &blob)?;
        let stored = sources.iter().find(|stored| stored.is_current).or(sources.first());
        let source = stored.map(|stored| nodes.current(self, stored)).transpose()?.flatten();
        let text = if stored.is_none() { nodes.source(self, &blob, None, Reading::default())? } else { None };
        Ok((
            Version { source, text, ..Version::new(path.into(), blob, None) },
            stored.and_then(|stored| stored.language),
        ))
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
