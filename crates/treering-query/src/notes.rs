//! What a query's answer lacks.

use std::sync::Arc;

use parking_lot::Mutex;

/// The notes that a query leaves as it runs. Its clones are one list.
#[derive(Clone, Debug, Default)]
pub struct Notes(Arc<Mutex<Vec<String>>>);

impl Notes {
    /// A query over many revisions may have a note for each.
    const MOST: usize = 5;

    pub(crate) fn add(&self, notes: impl IntoIterator<Item = String>) {
        let mut all = self.0.lock();
        for note in notes {
            if all.len() < Self::MOST && !all.contains(&note) {
                all.push(note);
            }
        }
    }

    /// Those that were left since this was last called.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock())
    }
}
