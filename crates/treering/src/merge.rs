//! The three-way merge.

use thiserror::Error;
use treering_patch as inner;

use crate::Language;
use crate::convert::{Convert, record, settings};

settings! {
    /// How to merge.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct MergeOptions = inner::MergeOptions {
        /// The language. Without one, the merge is by lines.
        pub language: Option<&'static Language>,
        /// What the conflict markers call our side and theirs.
        pub labels: [String; 2],
        /// The length of a conflict marker.
        pub marker_size: u8,
    }
}

record! {
    /// A merged file.
    #[derive(Clone, Debug, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct Merged = inner::Merged {
        /// Its bytes, with git's markers around each conflict.
        pub bytes: Vec<u8>,
        /// The number of conflicts.
        pub conflicts: usize,
        /// Why syntax was not used, or why changes that do not overlap are marked as conflicts.
        pub note: Option<String>,
    }
}

/// Both sides changed a file that is not text.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("both sides changed binary data, which cannot be merged")]
#[non_exhaustive]
pub struct BinaryMerge;

/// Merges the changes from `base` to `ours` and from `base` to `theirs`.
pub fn merge(base: &[u8], ours: &[u8], theirs: &[u8], options: &MergeOptions) -> Result<Merged, BinaryMerge> {
    inner::merge(base, ours, theirs, &options.clone().convert()).map(Convert::convert).map_err(|_| BinaryMerge)
}
