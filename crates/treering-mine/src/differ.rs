//! From a commit's parsed files to the results that it is to get.

use std::sync::Arc;

use treering_analyses::{Analyser, Facts};
use treering_change::{Compared, DeclarationChanges, FileChange, LocatedDiff, Measurer, trees_of};
use treering_dag::Dag;
use treering_diff::{Diff, MatchSettings};

use crate::work::Wanted;

/// What follows from a commit's files alone.
#[derive(Clone)]
pub(crate) struct Results {
    pub diffs: Vec<(MatchSettings, Arc<LocatedDiff>)>,
    pub declarations: Arc<DeclarationChanges>,
    pub facts: Arc<Facts>,
}

impl Results {
    /// The number of rows.
    pub(crate) fn weight(&self) -> usize {
        let edits: usize = self.diffs.iter().map(|(_, diff)| diff.edits.len()).sum();
        edits + self.declarations.changed.len() + self.facts.count()
    }
}

pub(crate) struct Differ<'a> {
    dag: &'a Dag,
    analyser: Analyser,
    measurer: Measurer,
}

impl<'a> Differ<'a> {
    pub(crate) fn new(dag: &'a Dag) -> Self {
        Self { dag, analyser: Analyser::default(), measurer: Measurer::default() }
    }

    fn compare<T>(
        &self,
        files: &[FileChange],
        settings: &MatchSettings,
        read: impl FnOnce(&Compared<'_, '_>) -> T,
    ) -> T {
        read(&Compared::new(&Diff::compute(trees_of(self.dag, files), settings), files))
    }

    /// Declarations and analyses always follow the default matcher, so that they have one history.
    pub(crate) fn results(&self, files: &[FileChange], wanted: &Wanted) -> Results {
        let default = MatchSettings::default();
        self.compare(files, &default, |change| {
            let diff = |settings: &MatchSettings| {
                let diff = if *settings == default {
                    LocatedDiff::new(change)
                } else {
                    self.compare(files, settings, LocatedDiff::new)
                };
                (*settings, diff.into())
            };
            Results {
                diffs: wanted.matchers.iter().map(diff).collect(),
                declarations: DeclarationChanges::new(change, &self.measurer).into(),
                facts: self.analyser.run(wanted.analyses, change).into(),
            }
        })
    }

    pub(crate) fn declarations(&self, files: &[FileChange]) -> DeclarationChanges {
        self.compare(files, &MatchSettings::default(), |change| DeclarationChanges::new(change, &self.measurer))
    }
}
