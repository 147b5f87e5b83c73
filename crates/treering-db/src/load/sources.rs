//! The rows that lead from a blob to its trees.

use rusqlite::{Params, Row};
use treering_dag::NodeId;
use treering_syntax::{Encoding, Language, Source};

use crate::error::Result;
use crate::{Database, Reading, Repo};

/// One stored tree of a blob.
#[derive(Clone, Debug)]
pub struct StoredSource {
    /// The blob's id.
    pub blob: String,
    /// The id of its repository.
    pub repo: i64,
    /// Its language, unless it has none or this build lacks that.
    pub language: Option<&'static Language>,
    /// Whether it is plain text, which is the same in every reading.
    pub is_plain: bool,
    /// The tables that made it.
    pub reading: Reading,
    /// Whether this build's table gives the same tree.
    pub is_current: bool,
    pub(super) root: u32,
    encoding: Encoding,
    error_line: Option<u32>,
}

impl StoredSource {
    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        let name = row.get_ref(2)?.as_str()?;
        let (language, is_plain) = (Language::named(name), name.is_empty());
        let (version, encoding) = (row.get_ref(4)?.as_str_or_null()?, row.get_ref(6)?.as_str_or_null()?);
        Ok(Self {
            blob: row.get(0)?,
            repo: row.get(1)?,
            language,
            is_plain,
            reading: row.get(3)?,
            is_current: is_plain || language.is_some_and(|language| Some(language.version()) == version),
            root: row.get(5)?,
            encoding: encoding.and_then(Encoding::named).unwrap_or(Encoding::UTF_8),
            error_line: row.get(7)?,
        })
    }

    pub(super) fn with_root(&self, root: NodeId) -> Source {
        Source { root, encoding: self.encoding, error_line: self.error_line }
    }
}

impl Database {
    pub(super) fn sources_where(&self, condition: &str, params: impl Params) -> Result<Vec<StoredSource>> {
        let sql = format!(
            "SELECT blob, s.repo_id, language, s.reading,
                    CASE WHEN language = '' THEN NULL WHEN e.grammars IS NULL THEN r.scope ->> ('$.grammars.' || language) ELSE e.grammars ->> language END,
                    root, encoding, error_line
             FROM _sources s CROSS JOIN _repos r ON r.id = s.repo_id
             LEFT JOIN _readings e ON (e.repo_id, e.reading) = (s.repo_id, s.reading) WHERE {condition}"
        );
        self.all(&sql, params, StoredSource::read)
    }

    /// A blob's tree in one reading, or with no language its plain text.
    pub(crate) fn source_row(
        &self,
        repo: i64,
        blob: &str,
        language: Option<&Language>,
        reading: Reading,
    ) -> Result<Option<StoredSource>> {
        let condition = "(blob, s.repo_id, language) = (?1, ?2, ?3) AND (s.reading = ?4 OR language = '')";
        Ok(self.sources_where(condition, (blob, repo, language.map_or("", Language::name), reading))?.pop())
    }

    /// All trees of a repository, in the order in which they were stored.
    pub fn sources_in(&self, repo: &Repo) -> Result<Vec<StoredSource>> {
        let mut sources = self.sources_where("s.repo_id = ?1", [repo.id])?;
        sources.sort_by_key(|source| source.root);
        Ok(sources)
    }

    /// A blob's trees in every repository, the latest reading of each first.
    pub fn sources_of(&self, blob: &str) -> Result<Vec<StoredSource>> {
        self.sources_where("blob = ?1 ORDER BY s.repo_id, language = '', s.reading DESC, language", [blob])
    }
}
