//! What an analysis says of itself.

use std::cell::OnceCell;

use treering_change::Compared;

use crate::Fact;
use crate::refactorings::Study;

/// One change, with what several analyses need of it.
pub(crate) struct Subject<'a, 'd> {
    pub change: &'a Compared<'a, 'd>,
    study: OnceCell<Study<'a, 'd>>,
}

impl<'a, 'd> Subject<'a, 'd> {
    pub(crate) fn new(change: &'a Compared<'a, 'd>) -> Self {
        Self { change, study: OnceCell::new() }
    }

    pub(crate) fn study(&self) -> &Study<'a, 'd> {
        self.study.get_or_init(|| Study::of(self.change))
    }
}

/// Finds the facts of one change. Threads share it for a whole run, so it may keep what it has worked out.
pub(crate) type Finder = Box<dyn Fn(&Subject<'_, '_>) -> Vec<Fact> + Sync>;

/// One kind of fact, and the way to find it.
pub struct Analysis {
    /// What users call its facts.
    pub name: &'static str,
    /// Whether every run stores it.
    pub(crate) is_default: bool,
    /// Whether a merge may have any: only a fact that is [about](Fact::about) a declaration can be its own work.
    pub(crate) is_for_merges: bool,
    /// The name of its records.
    pub records: &'static str,
    /// The names of their values.
    pub fields: &'static [&'static str],
    /// The smaller records that each one has.
    pub parts: Option<Parts>,
    /// Sets it up for the changes of one DAG.
    pub(crate) start: fn() -> Finder,
}

/// Records that belong to another.
pub struct Parts {
    /// Their name.
    pub records: &'static str,
    /// The field by which each names its owner.
    pub owner: &'static str,
    /// The names of their values.
    pub fields: &'static [&'static str],
}
