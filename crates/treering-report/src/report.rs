//! A change, with what is to be said of it.

use treering_analyses::{Explanation, Judged, Study, judge_methods};
use treering_change::{Changeset, Compared, DeclarationName, FileChange, Status};
use treering_diff::Stats;
use treering_semantic::Correspondence;

/// A change that can be printed.
pub struct Report {
    pub(crate) change: Changeset,
    pub(crate) judged: Vec<Judged>,
    /// The one declaration to print, before and after.
    pub(crate) focus: Option<(Option<DeclarationName>, Option<DeclarationName>)>,
    /// What it leaves out.
    pub(crate) hidden: Explanation,
}

impl From<Changeset> for Report {
    fn from(change: Changeset) -> Self {
        Self::from((change, Vec::new()))
    }
}

impl From<(Changeset, Vec<Judged>)> for Report {
    fn from((change, judged): (Changeset, Vec<Judged>)) -> Self {
        Self { change, judged, focus: None, hidden: Explanation::default() }
    }
}

impl Report {
    /// The change itself.
    pub fn change(&self) -> &Changeset {
        &self.change
    }

    /// The same report, whose text shows only the lines of one declaration.
    #[must_use]
    pub fn focused(self, old: Option<DeclarationName>, new: Option<DeclarationName>) -> Self {
        Self { focus: Some((old, new)), ..self }
    }

    /// The same report without the edits and the declarations that refactorings or formatting explain.
    #[must_use]
    pub fn hiding_refactorings(self) -> Self {
        let explanation = |study: Study<'_, '_>| study.explanation();
        let hidden =
            self.study(&Compared::new(&self.change.diff(), self.change.files())).map(explanation).unwrap_or_default();
        Self { hidden, ..self }
    }

    /// The refactorings of a change of its files, unless those are bare trees.
    pub(crate) fn study<'a, 'd>(&self, change: &'a Compared<'a, 'd>) -> Option<Study<'a, 'd>> {
        (!self.change.is_bare()).then(|| Study::of(change))
    }

    /// Whether it leaves out the edit with this index.
    pub(crate) fn hides(&self, edit: usize) -> bool {
        self.hidden.edits.get(edit).is_some_and(Option::is_some)
    }

    /// How many edits it leaves out.
    pub(crate) fn hidden_count(&self) -> usize {
        self.hidden.edits.iter().flatten().count()
    }

    /// The actions of the others, counted.
    pub fn stats(&self) -> Stats {
        if self.hidden_count() == 0 {
            return self.change.stats();
        }
        let diff = self.change.diff();
        let shown = diff.edits().iter().enumerate().filter(|&(at, _)| !self.hides(at));
        Stats::of(&Vec::from_iter(shown.map(|(_, edit)| *edit)))
    }

    /// Whether it shows anything but layout: an edit, a file that came, went or changed unparsed, a mode, or a file that it could not read.
    pub fn has_changes(&self) -> bool {
        let differs = |(at, file): (usize, &FileChange)| {
            let is_same = file.old.as_ref().zip(file.new.as_ref()).is_some_and(|(old, new)| old.blob == new.blob);
            let is_edited = self.change.status(file) != Status::Modified || (!is_same && !file.is_parsed());
            file.mode_change().is_some() || (is_edited && self.hidden.files.get(at) != Some(&true))
        };
        let (files, mut problems) =
            (self.change.files(), self.change.problems().iter().filter_map(|own| own.path.as_ref()));
        self.stats().total() > 0
            || (!self.change.is_bare() && files.iter().enumerate().any(differs))
            || problems.any(|path| files.iter().flat_map(FileChange::versions).all(|version| version.path != *path))
    }

    /// The same report, with a verdict on each Java method that was changed, added or removed.
    #[must_use]
    pub fn with_semantics(self, correspondence: Correspondence) -> Self {
        let judged = judge_methods(&Compared::new(&self.change.diff(), self.change.files()), correspondence);
        Self { judged, ..self }
    }
}
