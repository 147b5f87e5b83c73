//! Runs the rules over one change.

use treering_change::Compared;
use treering_dag::Role;
use treering_diff::Change;

use super::bodies::Body;
use super::explained::{self, Explanation};
use super::extractions::{self, Extractions};
use super::findings::Findings;
use super::refactoring::Refactoring;
use super::{
    attributes, classes, conditions, constants, hierarchies, members, moved_code, objects, packages, ports, qualifiers,
    replacements, variables,
};

/// The refactorings of a change.
pub struct Study<'a, 'd> {
    found: Findings<'a, 'd>,
    /// Those of packages and types first, then of members, then of variables and statements.
    pub refactorings: Vec<Refactoring>,
}

impl<'a, 'd> Study<'a, 'd> {
    /// Finds them.
    pub fn of(change: &'a Compared<'a, 'd>) -> Self {
        let found = Findings::new(change);
        if !found.kept.is_empty() {
            packages::find(&found);
            classes::find_changed(&found);
            qualifiers::find(&found);
            let moves = members::find(&found, &objects::find(&found));
            hierarchies::find(&found, &moves);
            attributes::find_renamed(&found);
            attributes::find_moved(&found);
            constants::find_encapsulated(&found);
            let extractions = extractions::find(&found);
            classes::find_extracted(&found, &moves, &extractions);
            moved_code::find(&found);
            find_in_bodies(&found, &extractions);
        }
        ports::find(&found);
        Self { refactorings: found.take_list(), found }
    }

    /// The edits that they explain, and those that only change the format.
    pub fn explanation(&self) -> Explanation {
        explained::explain(&self.found, &self.refactorings)
    }
}

/// Compares the two versions of each member, each with the methods that were inlined into it or extracted from it.
fn find_in_bodies(found: &Findings<'_, '_>, extractions: &Extractions) {
    let (mut removed, mut added) = (constants::Lone::of(&found.old), constants::Lone::of(&found.new));
    for &kept in found.kept.iter().filter(|kept| found.new.role(kept.new) != Role::Type) {
        if !kept.changes.has(Change::Body) && !kept.changes.has(Change::Signature) {
            continue;
        }
        let inlined = extractions.inlined.iter().filter(|pair| pair.1 == kept.new).map(|pair| pair.0);
        let extracted = extractions.extracted.iter().filter(|pair| pair.0 == kept.old).map(|pair| pair.1);
        let old = Body::new(&found.old, found.new.view, [kept.old].into_iter().chain(inlined).collect());
        let new = Body::new(&found.new, found.old.view, [kept.new].into_iter().chain(extracted).collect());
        variables::find(found, kept, (&old, &new));
        removed.find(found, &old, &found.new);
        added.find(found, &new, &found.old);
        conditions::find(found, &old, &new);
        replacements::find(found, &old, &new);
    }
}
