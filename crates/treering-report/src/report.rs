//! A change, with what is to be said of it.

use treering_analyses::{Judged, judge_methods};
use treering_change::{Changeset, Compared, DeclarationName};
use treering_semantic::Correspondence;

/// A change that can be printed.
pub struct Report {
    pub(crate) change: Changeset,
    pub(crate) judged: Vec<Judged>,
    /// The one declaration to print, before and after.
    pub(crate) focus: Option<(Option<DeclarationName>, Option<DeclarationName>)>,
}

impl From<Changeset> for Report {
    fn from(change: Changeset) -> Self {
        Self::from((change, Vec::new()))
    }
}

impl From<(Changeset, Vec<Judged>)> for Report {
    fn from((change, judged): (Changeset, Vec<Judged>)) -> Self {
        Self { change, judged, focus: None }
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

    /// The same report, with a verdict on each Java method that was changed, added or removed.
    #[must_use]
    pub fn with_semantics(self, correspondence: Correspondence) -> Self {
        let judged = judge_methods(&Compared::new(&self.change.diff(), self.change.files()), correspondence);
        Self { judged, ..self }
    }
}
