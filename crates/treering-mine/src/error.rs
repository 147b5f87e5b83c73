//! What stops a run. A bad file or commit does not: it becomes a row in `problems`.

use std::path::PathBuf;

use thiserror::Error;
use treering_db::DbError;

/// Why a repository could not be mined.
#[derive(Debug, Error)]
pub enum MineError {
    /// There is nothing at that path.
    #[error("{0} does not exist; give the path or URL of a git repository")]
    NotFound(PathBuf),
    /// The path is no repository, nor inside one.
    #[error("{0} is not a git repository, nor inside one")]
    NotARepository(PathBuf),
    /// The repository cannot be read.
    #[error("cannot read the repository {repo}: {cause}")]
    Unreadable {
        /// The repository.
        repo: String,
        /// What is wrong, and the way out if there is one.
        cause: String,
    },
    /// The repository has no history.
    #[error("{0} has no commits yet")]
    Empty(String),
    /// A revision names no commit.
    #[error("unknown revision `{revision}` in {repo}: {cause}")]
    Revision {
        /// The repository.
        repo: String,
        /// What the user gave.
        revision: String,
        /// Why it names no commit.
        cause: String,
    },
    /// git could not clone or fetch.
    #[error("cannot fetch {url}: {cause}")]
    Fetch {
        /// The URL, without any password.
        url: String,
        /// What git said.
        cause: String,
    },
    /// The stored rows were made with other settings, and would not fit together with new ones.
    #[error(
        "{repo} is stored with {stored}, and this run has {wanted}; use the same settings or give none, \
         store it a second time with --name, or replace its rows with --fresh"
    )]
    Scope {
        /// The repository's name.
        repo: String,
        /// The stored settings that differ.
        stored: String,
        /// The same in this run.
        wanted: String,
    },
    /// A list of repositories cannot be used.
    #[error("cannot use the list {file}: {cause}")]
    List {
        /// The list.
        file: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The system would not start the threads.
    #[error("cannot start threads: {0}; try a lower --jobs")]
    Threads(String),
    /// The database failed.
    #[error(transparent)]
    Database(#[from] DbError),
}

pub(crate) type Result<T, E = MineError> = std::result::Result<T, E>;

/// An error with its causes, on one line.
pub(crate) fn describe(error: &dyn std::error::Error) -> String {
    let mut causes: Vec<_> =
        std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect();
    causes.dedup();
    causes.join(": ").replace('\n', " ")
}
