//! Why an export failed. None of these leaves a dataset behind.

use std::path::PathBuf;

use thiserror::Error;
use treering_db::DbError;

/// Why a dataset could not be written.
#[derive(Debug, Error)]
pub enum ExportError {
    /// The recipe is unknown or malformed, or lacks a column that a setting needs.
    #[error("{0}")]
    Recipe(String),
    /// The folder is in use.
    #[error("{0} exists already; give --force to replace a dataset, or name another folder")]
    Exists(PathBuf),
    /// The folder holds something other than a dataset.
    #[error("{0} is not a treering dataset, so it was left as it is; name another folder")]
    Foreign(PathBuf),
    /// A file could not be written.
    #[error("cannot write the dataset: {0}")]
    Write(String),
    /// It was told to stop.
    #[error("the export was stopped, and left no files")]
    Cancelled,
    /// The database or the query failed.
    #[error(transparent)]
    Database(#[from] DbError),
}

pub(crate) type Result<T, E = ExportError> = std::result::Result<T, E>;

impl From<std::io::Error> for ExportError {
    fn from(error: std::io::Error) -> Self {
        Self::Write(error.to_string())
    }
}

impl From<rusqlite::Error> for ExportError {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error.into())
    }
}
