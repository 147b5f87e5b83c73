//! Reuses a diff when the very same change comes up again, as in a cherry-pick.
//!
//! Matching looks across all of a commit's files, and ties fall by position. So only a commit
//! with the same files, paths and bytes is sure to get the same answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use treering_change::FileChange;
use treering_dag::Cache;

use crate::differ::Results;
use crate::work::Wanted;

/// The parsed files, each with its index among all of the commit's files, and what is wanted of them.
type Key = Arc<(Vec<(usize, FileChange)>, Wanted)>;

pub(crate) struct Memo {
    recent: Cache<Key, Results>,
    hits: AtomicU64,
}

impl Memo {
    /// One that remembers up to so many edits and files.
    pub(crate) fn new(capacity: usize) -> Self {
        Self { recent: Cache::new(capacity), hits: AtomicU64::new(0) }
    }

    pub(crate) fn get_or(&self, files: &[FileChange], wanted: &Wanted, compute: impl FnOnce() -> Results) -> Results {
        let parsed = files.iter().enumerate().filter(|(_, file)| file.is_parsed());
        let key: Key = Arc::new((parsed.map(|(at, file)| (at, file.clone())).collect(), wanted.clone()));
        if let Some(rows) = self.recent.get(&key) {
            self.hits.fetch_add(u64::from(!key.0.is_empty()), Ordering::Relaxed);
            return rows;
        }
        let rows = compute();
        let weight = rows.weight() + key.0.len();
        self.recent.put(key, rows.clone(), weight);
        rows
    }

    /// How many diffs were reused.
    pub(crate) fn hits(&self) -> u64 {
        self.hits.load(Ordering::Relaxed)
    }
}
