//! Patches with holes.

use std::path::{Path, PathBuf};

use thiserror::Error;
use treering_patch as inner;

use crate::convert::{Convert, opaque, record, settings};
use crate::{DiffError, Language, Report};

settings! {
    /// How a patch is made.
    #[derive(Clone, Copy, Debug)]
    #[non_exhaustive]
    pub struct PatchOptions = inner::PatchOptions {
        /// The language, whatever the files' names. A file that has none is patched line by line.
        pub language: Option<&'static Language>,
        /// Lower subtrees are written out and must match, where higher ones become holes. A token has height 0.
        pub min_height: u32,
    }
}

settings! {
    /// Changes to any number of files. It prints as text, and parses from it.
    #[derive(Clone, Debug, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct Patch = inner::Patch {
        /// One for each file that differs.
        pub files: Vec<FilePatch>,
    }
}

impl std::fmt::Display for Patch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let patch: inner::Patch = self.clone().convert();
        patch.fmt(f)
    }
}

impl std::str::FromStr for Patch {
    type Err = PatchSyntaxError;

    fn from_str(text: &str) -> Result<Self, PatchSyntaxError> {
        text.parse::<inner::Patch>().convert()
    }
}

opaque! {
    /// The changes to one file.
    #[derive(Clone, Debug, Default, PartialEq, Eq)]
    pub struct FilePatch = inner::FilePatch;
}

impl FilePatch {
    /// The patch between two versions, each a path and its bytes. An added or a deleted file has only one.
    pub fn make(old: Option<(&str, &[u8])>, new: Option<(&str, &[u8])>, options: &PatchOptions) -> Self {
        Self(inner::FilePatch::make(old, new, &(*options).convert()))
    }

    /// The file's path before. An added one has none.
    pub fn old_path(&self) -> Option<&str> {
        self.0.old_path()
    }

    /// The file's path after. A deleted one has none.
    pub fn new_path(&self) -> Option<&str> {
        self.0.new_path()
    }

    /// The patched bytes. Those of a file that does not exist, before or after, are empty.
    pub fn apply(&self, bytes: &[u8]) -> Result<Vec<u8>, Misfit> {
        self.0.apply(bytes).map_err(Convert::convert)
    }
}

record! {
    /// Why a patch does not fit a file.
    #[derive(Clone, Debug, Error, PartialEq, Eq)]
    #[error("{}{reason}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    #[non_exhaustive]
    pub struct Misfit = inner::Misfit {
        /// The line of the file, from 1, if one is at fault.
        pub line: Option<usize>,
        /// What the patch expected there.
        pub reason: String,
    }
}

record! {
    /// Why a text is no patch.
    #[derive(Clone, Debug, Error, PartialEq, Eq)]
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    pub struct PatchSyntaxError = inner::PatchSyntaxError {
        /// The line of the patch, from 1.
        pub line: usize,
        /// What is wrong there.
        pub reason: String,
    }
}

/// Why a patch was not applied. No file has changed, unless writing failed.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum ApplyError {
    /// The patch does not fit.
    #[error("the patch does not fit {path}: {cause}")]
    Misfit {
        /// The file.
        path: PathBuf,
        /// The place, and what the patch expects there.
        cause: String,
    },
    /// The patch names a file that is not inside the folder.
    #[error("the patch names `{0}`, which leads out of the folder, through a link or into .git")]
    Outside(String),
    /// A file cannot be read or written.
    #[error("cannot use {path}: {cause}")]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
}

impl Convert<ApplyError> for treering_files::ApplyError {
    fn convert(self) -> ApplyError {
        match self {
            Self::Misfit { path, cause } => ApplyError::Misfit { path, cause },
            Self::Outside(cause) => ApplyError::Outside(cause),
            Self::File { path, cause } => ApplyError::File { path, cause },
        }
    }
}

/// The patch between two files or two folders.
pub fn patch_paths(old: impl AsRef<Path>, new: impl AsRef<Path>, options: &PatchOptions) -> Result<Patch, DiffError> {
    treering_files::patch_paths(old, new, &(*options).convert()).convert()
}

/// The patch of a stored commit, and the paths that it leaves out because their text is not stored.
pub fn patch_commit(commit: &Report, options: &PatchOptions) -> (Patch, Vec<String>) {
    let (patch, left_out) = treering_files::patch_commit(commit.inner.change(), &(*options).convert());
    (patch.convert(), left_out)
}

/// Patches the files of a folder, once all are known to fit. With `dry_run` it only finds that out.
pub fn apply_patch(patch: &Patch, folder: impl AsRef<Path>, dry_run: bool) -> Result<(), ApplyError> {
    treering_files::apply_patch(&patch.clone().convert(), folder, dry_run).convert()
}
