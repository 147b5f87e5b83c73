//! All analyses, and running some of them.

use treering_change::{Compared, DeclarationChanges};

use crate::analysis::{Finder, Subject};
use crate::{Analysis, EXPLANATIONS, Fact, PATTERNS, REFACTORINGS, VERDICTS};

/// Each one's index is its bit in a stored set, so a new one goes last.
static ALL: &[&Analysis] = &[&PATTERNS, &VERDICTS, &REFACTORINGS, &EXPLANATIONS];

/// A set of analyses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Analyses(pub u32);

impl Analyses {
    fn such_that(wanted: impl Fn(&Analysis) -> bool) -> Self {
        Self((0..ALL.len()).filter(|&bit| wanted(ALL[bit])).map(|bit| 1 << bit).sum())
    }

    /// Every one.
    pub fn all() -> Self {
        Self::such_that(|_| true)
    }

    /// Those that every run stores.
    pub fn by_default() -> Self {
        Self::such_that(|analysis| analysis.is_default)
    }

    /// Just this one.
    pub fn only(analysis: &Analysis) -> Self {
        Self::such_that(|other| other.name == analysis.name)
    }

    /// Those of either set.
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Those that the other set lacks.
    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Whether it has none.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Its members, in order.
    pub fn iter(self) -> impl Iterator<Item = &'static Analysis> {
        self.bits().map(|bit| ALL[bit])
    }

    fn bits(self) -> impl Iterator<Item = usize> {
        (0..ALL.len()).filter(move |bit| self.0 >> bit & 1 == 1)
    }
}

/// What some analyses found in one change.
#[derive(Clone, Debug)]
pub struct Facts {
    analyses: Analyses,
    /// For each of them in order.
    found: Vec<Vec<Fact>>,
}

impl Facts {
    /// The analyses that were run.
    pub fn analyses(&self) -> Analyses {
        self.analyses
    }

    /// Each of them with its facts.
    pub fn iter(&self) -> impl Iterator<Item = (&'static Analysis, &[Fact])> {
        self.analyses.iter().zip(self.found.iter().map(Vec::as_slice))
    }

    /// The number of records, parts included.
    pub fn count(&self) -> usize {
        self.found.iter().flatten().map(|fact| 1 + fact.parts.len()).sum()
    }
}

/// Runs analyses on the changes of one DAG. Threads share it.
pub struct Analyser(Vec<Finder>);

impl Default for Analyser {
    fn default() -> Self {
        Self(ALL.iter().map(|analysis| (analysis.start)()).collect())
    }
}

impl Analyser {
    /// The facts of a change, which the default matcher must have diffed.
    pub fn run(&self, analyses: Analyses, change: &Compared<'_, '_>) -> Facts {
        let subject = Subject::new(change);
        Facts { analyses, found: analyses.bits().map(|bit| self.0[bit](&subject)).collect() }
    }

    /// The same for a merge, which has only the facts about the declarations that it changed itself.
    pub fn run_for_merge(&self, analyses: Analyses, change: &Compared<'_, '_>, own: &DeclarationChanges) -> Facts {
        let subject = Subject::new(change);
        let is_own = |index| own.changed.binary_search_by_key(&index, |changed| changed.index).is_ok();
        let find = |bit: usize| {
            let mut facts =
                if ALL[bit].is_for_merges && !own.changed.is_empty() { self.0[bit](&subject) } else { Vec::new() };
            facts.retain(|fact| fact.about.is_some_and(is_own));
            facts
        };
        Facts { analyses, found: analyses.bits().map(find).collect() }
    }
}
