//! Diffs of texts, files and folders, with no repository.

use std::path::{Path, PathBuf};

use thiserror::Error;
use treering_files as inner;

use crate::convert::{Convert, settings};
use crate::{Language, MatchSettings, ParseSettings, Report};

settings! {
    /// The settings of a diff.
    #[derive(Clone, Copy, Debug)]
    #[non_exhaustive]
    pub struct DiffOptions = inner::DiffOptions {
        /// The language of two files, whatever their names. In folders, the only one to parse.
        pub language: Option<&'static Language>,
        /// How files are read.
        pub parsing: ParseSettings,
        /// The matcher and its limits.
        pub matching: MatchSettings,
    }
}

/// Why two inputs could not be diffed.
#[derive(Debug, Error)]
#[non_exhaustive]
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
    /// No function gives this: a file of no known language is diffed by lines.
    #[error("cannot tell the language of {0}; name it with --lang ({names})", names = Language::all().iter().map(|l| l.name()).collect::<Vec<_>>().join(", "))]
    Language(String),
}

impl Convert<DiffError> for inner::DiffError {
    fn convert(self) -> DiffError {
        match self {
            Self::Read { path, cause } => DiffError::Read { path, cause },
            Self::Mixed(first, second) => DiffError::Mixed(first, second),
        }
    }
}

/// Diffs two texts. Their spans have the paths `old` and `new`.
pub fn diff_texts(
    language: &'static Language,
    old: impl AsRef<[u8]>,
    new: impl AsRef<[u8]>,
    options: &DiffOptions,
) -> Report {
    Report::new(inner::diff_texts(language.convert(), old, new, &(*options).convert()))
}

/// Diffs two files by their content, or two folders with their renames and moves.
pub fn diff_paths(old: impl AsRef<Path>, new: impl AsRef<Path>, options: &DiffOptions) -> Result<Report, DiffError> {
    inner::diff_paths(old, new, &(*options).convert()).map(Report::new).map_err(Convert::convert)
}

/// Diffs two trees in GumTree's JSON format.
pub fn diff_trees(old: impl AsRef<Path>, new: impl AsRef<Path>, settings: &MatchSettings) -> Result<Report, DiffError> {
    inner::diff_trees(old, new, &(*settings).convert()).map(Report::new).map_err(Convert::convert)
}
