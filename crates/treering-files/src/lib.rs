//! Diffs and patches of files and folders, with no repository.
//!
//! Only this crate reads and writes users' files. A patch is staged beside its targets and takes
//! their names last, so one that does not fit changes nothing.

mod apply;
mod diff;
mod error;
mod folder;
mod inputs;
mod patch;
mod threads;

pub use apply::{ApplyError, apply_patch, replace_file};
pub use diff::{Changed, DiffOptions, LINK, diff_inputs, diff_many, diff_paths, diff_texts, diff_trees};
pub use error::DiffError;
pub use folder::interface_of;
pub use inputs::{Input, attributes_of};
pub use patch::{patch_commit, patch_paths};
pub use threads::in_parallel;

/// What the parsers of a folder remember.
const PARSED_BYTES: usize = 16 << 20;
