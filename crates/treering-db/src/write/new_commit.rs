//! What mining hands over.

use std::sync::Arc;

use treering_analyses::Facts;
use treering_change::CommitChange;
use treering_dag::EntryChange;

/// How a commit's root folder is made.
#[derive(Debug)]
pub struct Snapshot {
    /// The stored commit to start from, or `None` to start from nothing.
    pub base: Option<String>,
    /// What differs from there, over all files.
    pub changes: Vec<EntryChange>,
}

/// A commit on its way into the database. It replaces any stored version of itself.
#[derive(Debug)]
pub struct NewCommit {
    /// What it did.
    pub change: CommitChange,
    /// What analyses found in that.
    pub facts: Arc<Facts>,
    /// Its tree, unless part of that is missing.
    pub snapshot: Option<Snapshot>,
    /// The objects that it needs and the clone lacks.
    pub missing: Vec<String>,
}
