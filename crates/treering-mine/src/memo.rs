//! Reuses a diff when the very same change comes up again, as in a cherry-pick or a merge.
//!
//! Matching looks across all of a commit's files, and ties fall by position. So only a commit
//! with the same files, paths and bytes is sure to get the same answer.

use std::collections::VecDeque;
use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use treering_change::FileChange;

use crate::differ::Results;
use crate::work::Wanted;

/// The parsed files, each with its index among all of the commit's files, and what is wanted of them.
type Key = Arc<(Vec<(usize, FileChange)>, Wanted)>;

#[derive(Default)]
struct Recent {
    rows: HashMap<Key, Results>,
    order: VecDeque<(Key, usize)>,
    weight: usize,
    hits: u64,
}

pub(crate) struct Memo {
    recent: Mutex<Recent>,
    /// The most edits and files that are remembered. The oldest go first.
    capacity: usize,
}

impl Memo {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { recent: Mutex::default(), capacity }
    }

    pub(crate) fn get_or(&self, files: &[FileChange], wanted: &Wanted, compute: impl FnOnce() -> Results) -> Results {
        let parsed = files.iter().enumerate().filter(|(_, file)| file.is_parsed());
        let key: Key = Arc::new((parsed.map(|(at, file)| (at, file.clone())).collect(), wanted.clone()));
        let mut recent = self.recent.lock();
        if let Some(rows) = recent.rows.get(&key).cloned() {
            recent.hits += u64::from(!key.0.is_empty());
            return rows;
        }
        drop(recent);
        let rows = compute();
        let weight = rows.weight() + key.0.len();
        let mut recent = self.recent.lock();
        recent.weight += weight;
        recent.rows.insert(key.clone(), rows.clone());
        recent.order.push_back((key, weight));
        while recent.weight > self.capacity
            && let Some((oldest, weight)) = recent.order.pop_front()
        {
            recent.rows.remove(&oldest);
            recent.weight -= weight;
        }
        rows
    }

    /// How many diffs were reused.
    pub(crate) fn hits(&self) -> u64 {
        self.recent.lock().hits
    }
}
