//! Loads all of a repository's records, for a question about its whole history.

use hashbrown::HashMap;
use treering_dag::{Dag, RecordTable, Traits};
use treering_syntax::{Encoding, Language};

use crate::error::{DbError, Result};
use crate::schema::chunk_ids;
use crate::{Database, Reading};

/// One syntax tree of a blob.
#[derive(Clone, Copy, Debug)]
pub struct BlobTree {
    /// What it was parsed as.
    pub language: &'static Language,
    /// Whether this build's table gives the same tree.
    pub is_current: bool,
    /// The number of its root's record.
    pub root: u32,
    /// The encoding of the blob's bytes.
    pub encoding: Encoding,
}

/// A repository's records, and the way from blobs to them.
pub struct RepoRecords {
    /// The records.
    pub table: RecordTable,
    repo: i64,
    /// The version of each language's table in each reading.
    versions: HashMap<(Reading, &'static str), String>,
}

impl RepoRecords {
    /// Loads them, and registers their kinds in `dag`. `None` if they take more than `most_bytes`.
    pub fn load(db: &Database, repo: i64, dag: &Dag, most_bytes: usize) -> Result<Option<Self>> {
        let mut table = RecordTable::default();
        let kinds: Vec<(u16, String, String, String)> =
            db.all("SELECT id, language, name, traits FROM _kinds", [], |row| row.try_into())?;
        for (id, language, name, traits) in kinds {
            let kind = dag.kind(&language, &name, Traits::from_words(&traits));
            table.add_kind(id, kind.ok_or_else(|| DbError::Damaged("it has too many kinds of node".into()))?);
        }
        let fits = db.all_chunks(repo, |first, bytes| {
            table.add_chunk(first, bytes)?;
            Ok(table.bytes() <= most_bytes)
        })?;
        if !fits {
            return Ok(None);
        }
        Ok(Some(Self { table, ..Self::unloaded(db, repo)? }))
    }

    /// About how many records a repository has.
    pub fn count(db: &Database, repo: i64) -> Result<u32> {
        let sql = "SELECT id FROM _chunks WHERE id BETWEEN ?1 AND ?2 ORDER BY id DESC";
        Ok(db.first(sql, chunk_ids(repo).into_inner(), |row| row.get::<_, i64>(0))?.unwrap_or(0) as u32)
    }

    /// Only the way from blobs to records, with an empty table.
    pub fn unloaded(db: &Database, repo: i64) -> Result<Self> {
        let sql = "SELECT reading, key, value FROM _repos r, json_each(scope, '$.grammars') WHERE r.id = ?1
                   UNION ALL SELECT reading, key, value FROM _readings, json_each(grammars) WHERE repo_id = ?1";
        let versions: Vec<(Reading, String, String)> = db.all(sql, [repo], |row| row.try_into())?;
        let versions = versions
            .into_iter()
            .filter_map(|(reading, name, version)| Some(((reading, Language::named(&name)?.name()), version)));
        Ok(Self { table: RecordTable::default(), repo, versions: versions.collect() })
    }

    /// A blob's trees, in each language and reading.
    pub fn trees(&self, db: &Database, blob: &str) -> Result<Vec<BlobTree>> {
        let sql = "SELECT language, reading, root, encoding FROM _sources WHERE blob = ?1 AND repo_id = ?2";
        let trees: Vec<_> = db.all(sql, (blob, self.repo), |row| {
            let Some(language) = Language::named(row.get_ref(0)?.as_str()?) else { return Ok(None) };
            let version = self.versions.get(&(row.get(1)?, language.name()));
            Ok(Some(BlobTree {
                language,
                is_current: version.is_some_and(|version| version == language.version()),
                root: row.get(2)?,
                encoding: row.get_ref(3)?.as_str_or_null()?.and_then(Encoding::named).unwrap_or(Encoding::UTF_8),
            }))
        })?;
        Ok(trees.into_iter().flatten().collect())
    }
}
