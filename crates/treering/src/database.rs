//! Reading a database.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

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

/// The settings of one query.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct QueryOptions {
    /// A value for each `?`.
    pub parameters: Vec<Value>,
    /// Once this is set the query ends with an error.
    pub cancel: Arc<AtomicBool>,
    notes: treering_query::Notes,
}

impl QueryOptions {
    /// What the rows of the queries with these options or a clone of them lack, such as files that were not mined. Each note is given once.
    pub fn take_notes(&self) -> Vec<String> {
        self.notes.take()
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
        self.query_given(sql, &QueryOptions::default(), read)
    }

    /// The same as [`query_with`](Self::query_with), with parameters and a way to stop it.
    pub fn query_given<T, E: From<DbError>>(
        &self,
        sql: &str,
        options: &QueryOptions,
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let parameters: Vec<treering_query::Value> = options.parameters.clone().convert();
        let cancel = &options.cancel;
        let sandbox = self.0.sandbox().and_then(|sandbox| sandbox.noting(&options.notes).until(cancel.clone()));
        let answer = sandbox.and_then(|sandbox| {
            sandbox.query_given(sql, &parameters, |rows| Ok(read(Rows { rows, cancel: cancel.clone() })))
        });
        answer.unwrap_or_else(|error: treering_db::DbError| Err(E::from(error.convert())))
    }

    /// All rows of one read-only SQL statement.
    pub fn query(&self, sql: &str) -> Result<Vec<Vec<Value>>, DbError> {
        self.query_with(sql, |rows| rows.collect())
    }

    /// The text of some of a stored file's bytes, as `source(blob, start, end)` gives it. They may reach past its end.
    pub fn source(&self, blob: &str, bytes: Range<u32>) -> Result<Option<String>, DbError> {
        let slice = treering_query::Slice { blob: blob.into(), start: bytes.start.into(), end: bytes.end.into() };
        self.0.text_of(&slice).convert()
    }
}

/// The rows of a running query, fetched one by one.
pub struct Rows<'a> {
    rows: treering_query::Rows<'a>,
    cancel: Arc<AtomicBool>,
}

impl Rows<'_> {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        self.rows.columns()
    }

    /// For each column that comes straight from a table, its type there, such as `INTEGER` or `TEXT`.
    pub fn declared_types(&self) -> &[Option<String>] {
        self.rows.declared_types()
    }

    /// Puts the next row into `row`, or returns false after the last. It is faster than the iterator, because it uses
    /// the memory of the values that `row` had.
    pub fn read_into(&mut self, row: &mut Vec<Value>) -> Result<bool, DbError> {
        row.resize(self.columns().len(), Value::Null);
        let raw = match self.rows.next_raw() {
            Ok(Some(raw)) => raw,
            Ok(None) => return Ok(false),
            Err(_) if self.cancel.load(Ordering::Relaxed) => return Err(DbError::Query("it was stopped".into())),
            Err(error) => return Err(error.convert()),
        };
        for (at, value) in row.iter_mut().enumerate() {
            value.set(raw.get_ref_unwrap(at));
        }
        Ok(true)
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Vec<Value>, DbError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut row = Vec::new();
        self.read_into(&mut row).map(|is_read| is_read.then_some(row)).transpose()
    }
}
