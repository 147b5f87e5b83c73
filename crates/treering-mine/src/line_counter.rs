//! Diffs files by lines, from the hashes that were taken while their bytes were at hand.

use std::sync::Arc;

use parking_lot::Mutex;
use treering_change::{FileChange, LineDiff, Lines};
use treering_dag::Dag;
use treering_syntax::{Encoding, Source};

use crate::recent::Recent;

pub(crate) struct LineCounter(Mutex<Recent<Arc<Lines>>>);

impl LineCounter {
    pub(crate) fn new(most_bytes: usize) -> Self {
        Self(Recent::new(most_bytes).into())
    }

    /// Notes the lines of a file that was just read.
    pub(crate) fn note(&self, source: &Source, bytes: &[u8]) {
        if source.encoding == Encoding::UTF_8 {
            let lines = Arc::new(Lines::of(bytes));
            self.0.lock().put(source.root, lines.clone(), lines.bytes());
        }
    }

    /// Each file's changed lines, where its text is known.
    pub(crate) fn diffs(&self, dag: &Dag, files: &[FileChange]) -> Vec<Option<LineDiff>> {
        let lines = |source: &Source| {
            let known = self.0.lock().get(source.root).cloned();
            known.unwrap_or_else(|| Lines::of_source(dag, source).into())
        };
        let diffs = files.iter().map(|file| LineDiff::of_file(file, lines)).collect();
        // Few old sides are wanted again, and they would push out the new ones.
        let replaced = files.iter().filter_map(|file| {
            let [old, new] = [&file.old, &file.new].map(|side| Some(side.as_ref()?.content()?.root));
            old.filter(|_| old != new)
        });
        for root in replaced {
            self.0.lock().take(root);
        }
        diffs
    }
}
