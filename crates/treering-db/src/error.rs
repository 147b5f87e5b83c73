//! What can go wrong with a database, in words that say what to do.

use std::path::PathBuf;

use rusqlite::ErrorCode;
use thiserror::Error;

/// Why a database could not be opened, read or written.
#[derive(Debug, Error)]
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
    /// A search's pattern or options are wrong, or it met a limit.
    #[error("the search failed: {0}")]
    Search(String),
    /// SQLite failed in another way.
    #[error("the database failed: {0}")]
    Sqlite(String),
}

/// What a step on a database gives.
pub type Result<T, E = DbError> = std::result::Result<T, E>;

impl From<rusqlite::Error> for DbError {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType};
        let cause = error.to_string();
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => Self::Full(cause),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(cause),
            None if matches!(
                error,
                FromSqlConversionFailure(..) | IntegralValueOutOfRange(..) | InvalidColumnType(..)
            ) =>
            {
                Self::Damaged(cause)
            }
            _ => Self::Sqlite(cause),
        }
    }
}

impl From<treering_dag::DecodeError> for DbError {
    fn from(error: treering_dag::DecodeError) -> Self {
        Self::Damaged(error.to_string())
    }
}
