//! Reading a database.

use std::path::{Path, PathBuf};

use thiserror::Error;

use crate::convert::Convert;
use crate::{Report, Value};

/// Why a database could not be opened, read or written.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum DbError {
    /// There is no such file.
    #[error("there is no database at {0}; make one with `treering mine`, or name another with --db")]
    NotFound(PathBuf),
    /// The file is something else.
    #[error("{0} is not a treering database, so it was left as it is; name another file with --db")]
    Foreign(PathBuf),
    /// The file comes from a later release.
    #[error("{path} has format {found}, and this treering knows formats up to {known}; upgrade treering")]
    Newer {
        /// The file.
        path: PathBuf,
        /// Its format.
        found: u32,
        /// The latest format of this release.
        known: u32,
    },
    /// The file or its folder cannot be written.
    #[error("cannot write {path}: {cause}")]
    Unwritable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: String,
    },
    /// Another writer has the file.
    #[error("{path} is being written by {holder}; try again when that has ended, or use --wait")]
    Locked {
        /// The file.
        path: PathBuf,
        /// Who has it.
        holder: String,
    },
    /// The disk is full or failing.
    #[error("cannot store more: {0}; what was stored is intact, so free some space and run the command again")]
    Full(String),
    /// The file's content is broken.
    #[error("the database is damaged: {0}; restore it from a copy, or mine again into a new file")]
    Damaged(String),
    /// What was asked for is not stored, or the question has several answers.
    #[error("{0}")]
    Lookup(String),
    /// A user's query is wrong or not allowed.
    #[error("the query failed: {0}")]
    Query(String),
    /// SQLite failed in another way.
    #[error("the database failed: {0}")]
    Sqlite(String),
    /// A search's pattern or options are wrong, or it met a limit.
    #[error("the search failed: {0}")]
    Search(String),
}

impl Convert<DbError> for treering_db::DbError {
    fn convert(self) -> DbError {
        match self {
            Self::NotFound(path) => DbError::NotFound(path),
            Self::Foreign(path) => DbError::Foreign(path),
            Self::Newer { path, found, known } => DbError::Newer { path, found, known },
            Self::Unwritable { path, cause } => DbError::Unwritable { path, cause },
            Self::Locked { path, holder } => DbError::Locked { path, holder },
            Self::Full(cause) => DbError::Full(cause),
            Self::Damaged(cause) => DbError::Damaged(cause),
            Self::Lookup(cause) => DbError::Lookup(cause),
            Self::Query(cause) => DbError::Query(cause),
            Self::Search(cause) => DbError::Search(cause),
            Self::Sqlite(cause) => DbError::Sqlite(cause),
        }
    }
}

impl From<rusqlite::Error> for DbError {
    fn from(error: rusqlite::Error) -> Self {
        treering_db::DbError::from(error).convert()
    }
}

/// An open treering database.
pub struct Database(pub(crate) treering_query::Queries);

impl Database {
    /// Opens a database to read it, which is possible while another process mines into it. One of
    /// an older format is migrated first.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, DbError> {
        treering_query::Queries::open(path).map(Self).map_err(Convert::convert)
    }

    /// One stored commit with its diff. `revision` is a ref or the start of an id, with any `~n`
    /// and `^n`. `repo` and `matcher` choose where several are stored.
    pub fn show(&self, revision: &str, repo: Option<&str>, matcher: Option<&str>) -> Result<Report, DbError> {
        self.0.show(revision, repo, matcher).map(Report::new).map_err(Convert::convert)
    }

    /// Runs one read-only SQL statement and hands its rows to `read`.
    ///
    /// It has the functions of `treering sql`, such as `source(blob, start, end)`.
    pub fn query_with<T, E: From<DbError>>(
        &self,
        sql: &str,
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let answer = self.0.query_with(sql, |rows| Ok(read(Rows(rows))));
        answer.unwrap_or_else(|error: treering_db::DbError| Err(E::from(error.convert())))
    }

    /// All rows of one read-only SQL statement.
    pub fn query(&self, sql: &str) -> Result<Vec<Vec<Value>>, DbError> {
        self.query_with(sql, |rows| rows.collect())
    }
}

/// The rows of a running query, fetched one by one.
pub struct Rows<'a>(treering_query::Rows<'a>);

impl Rows<'_> {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        self.0.columns()
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Vec<Value>, DbError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().convert()
    }
}
