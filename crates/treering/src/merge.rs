//! The three-way merge.

use thiserror::Error;
use treering_patch as inner;

use crate::Language;
use crate::convert::{Convert, choice, record, settings};

choice! {
    /// What stands between a conflict's markers, as git's `merge.conflictStyle` names it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum ConflictStyle = inner::ConflictStyle {
        /// The lines in which the sides differ.
        #[default]
        Merge,
        /// All lines of both sides, and those of the base.
        Diff3,
        /// The same without the lines that both sides start or end with.
        Zdiff3,
    }
}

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
        /// What stands between the markers.
        pub style: ConflictStyle,
        /// Also merges inside a function or a statement where its lines conflict.
        pub fine: bool,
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
        /// Why syntax was not used, or why changes that do not overlap are marked as conflicts. Each reason has a line.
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
