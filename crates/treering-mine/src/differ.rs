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

    pub(crate) fn results(&self, files: &[FileChange], wanted: &Wanted) -> Results {
        self.results_with(files, wanted, |change, _| self.analyser.run(wanted.analyses, change))
    }

    /// Those of a merge. `confine` drops the changed declarations that are not its own work.
    pub(crate) fn of_merge(
        &self,
        files: &[FileChange],
        wanted: &Wanted,
        confine: impl FnOnce(&mut DeclarationChanges),
    ) -> Results {
        self.results_with(files, wanted, |change, declarations| {
            confine(declarations);
            self.analyser.run_for_merge(wanted.analyses, change, declarations)
        })
    }

    /// Declarations and analyses always follow the default matcher, so that they have one history.
    fn results_with(
        &self,
        files: &[FileChange],
        wanted: &Wanted,
        analyse: impl FnOnce(&Compared<'_, '_>, &mut DeclarationChanges) -> Facts,
    ) -> Results {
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
            let diffs = wanted.matchers.iter().map(diff).collect();
            let mut declarations = DeclarationChanges::new(change, &self.measurer);
            let facts = analyse(change, &mut declarations).into();
            Results { diffs, declarations: declarations.into(), facts }
        })
    }

    pub(crate) fn declarations(&self, files: &[FileChange]) -> DeclarationChanges {
        self.compare(files, &MatchSettings::default(), |change| DeclarationChanges::new(change, &self.measurer))
    }
}
