//! Why two inputs could not be compared.

use std::path::PathBuf;

use thiserror::Error;

/// Why two inputs could not be diffed.
#[derive(Debug, Error)]
pub enum DiffError {
    /// An input cannot be read, or is no tree.
    #[error("cannot read {path}: {cause}")]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong.
        cause: String,
    },
    /// One input is a file and the other a folder.
    #[error("{0} is a folder and {1} is not; give two files or two folders")]
    Mixed(PathBuf, PathBuf),
}
