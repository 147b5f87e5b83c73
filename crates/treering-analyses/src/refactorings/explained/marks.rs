//! What is known of the nodes of one side: which are edited, and which are accounted for.

use hashbrown::{HashMap, HashSet};
use treering_code::Code;
use treering_dag::{Place, View};
use treering_diff::{Edit, Op};

use super::super::refactoring::Refactoring;

/// What explains an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// Brackets came or went, or what has no order changed places.
    Formatting,
    /// The refactoring with this index.
    Refactoring(usize),
}

impl Cause {
    /// `formatting`, or the type of the refactoring among `all`.
    pub fn name(self, all: &[Refactoring]) -> &'static str {
        match self {
            Self::Formatting => "formatting",
            Self::Refactoring(at) => all[at].kind.name(),
        }
    }
}

pub(super) struct Marks {
    /// The first and the last place of each open edit, sorted. A move or an update has only its own node.
    edited: Vec<(u32, u32)>,
    /// The nodes that are moved or updated, sorted.
    displaced: Vec<u32>,
    cleared: HashMap<u32, Cause>,
    /// Those that stay visible whatever clears them.
    flagged: HashSet<u32>,
}

impl Marks {
    /// Takes the edits that are still open, each with its place on this side.
    pub(super) fn new<'e, S>(edits: impl Iterator<Item = (&'e Edit, Option<Place<S>>)>) -> Self {
        let (mut edited, mut displaced) = (Vec::new(), Vec::new());
        for (edit, place) in edits.filter_map(|(edit, place)| Some((edit, place?.0))) {
            let is_whole = matches!(edit.op, Op::Insert | Op::Delete);
            edited.push((if is_whole { place + 1 - edit.size } else { place }, place));
            displaced.extend((!is_whole).then_some(place));
        }
        edited.sort_unstable();
        displaced.sort_unstable();
        Self { edited, displaced, cleared: HashMap::new(), flagged: HashSet::new() }
    }

    fn has_edit_between(&self, first: u32, last: u32) -> bool {
        self.edited.get(self.edited.partition_point(|own| own.1 < first)).is_some_and(|own| own.0 <= last)
    }

    pub(super) fn is_edited(&self, place: u32) -> bool {
        self.has_edit_between(place, place)
    }

    pub(super) fn has_edit_in(&self, code: Code<'_>) -> bool {
        self.has_edit_between(code.first(), code.place)
    }

    /// Whether a node around this one is moved, or is a file that has another path.
    pub(super) fn has_edit_around<S>(&self, view: &View<'_, S>, place: Place<S>) -> bool {
        view.ancestors(place).any(|above| self.displaced.binary_search(&above.0).is_ok())
    }

    pub(super) fn clear(&mut self, places: impl IntoIterator<Item = u32>, cause: Cause) {
        for place in places {
            // A refactoring says more than formatting.
            let known = self.cleared.entry(place).or_insert(cause);
            if *known == Cause::Formatting {
                *known = cause;
            }
        }
    }

    pub(super) fn clear_all(&mut self, code: Code<'_>, cause: Cause) {
        self.clear(code.first()..=code.place, cause);
    }

    pub(super) fn flag(&mut self, places: impl IntoIterator<Item = u32>) {
        self.flagged.extend(places);
    }

    /// What explains the `count` nodes up to a place, if each is accounted for.
    pub(super) fn cause(&self, last: u32, count: u32) -> Option<Cause> {
        let mut cause = Cause::Formatting;
        for place in (last + 1 - count..=last).rev() {
            let own = *self.cleared.get(&place).filter(|_| !self.flagged.contains(&place))?;
            if cause == Cause::Formatting {
                cause = own;
            }
        }
        Some(cause)
    }
}
