//! Names the refactorings in a change, as RefactoringMiner names them.
//!
//! All is read off the mapping and the roles, so it holds for a stored diff and in every language.
//! Nothing checks that behaviour stayed the same.

mod attributes;
mod bodies;
mod classes;
mod conditions;
mod constants;
mod conversions;
mod evidence;
mod extractions;
mod findings;
mod heads;
mod hierarchies;
#[cfg(test)]
mod kit;
mod locals;
mod members;
mod merges;
mod miner;
mod moved_code;
mod packages;
mod parameters;
mod qualifiers;
mod reach;
mod refactoring;
mod replacements;
mod side;
mod tokens;
mod types;
mod values;
mod variables;
mod wording;

use treering_change::Compared;
use treering_dag::Role;
use treering_diff::Change;

use crate::{Analysis, Fact, Value};
use bodies::Body;
use extractions::Extractions;
use findings::Findings;
pub use miner::{MinerPlace, MinerReport, miner_reports};
pub use refactoring::{End, Refactoring};
pub use types::RefactoringType;

/// Each refactoring, with its two ends.
#[rustfmt::skip]
pub static REFACTORINGS: Analysis = Analysis {
    name: "refactorings",
    is_default: true,
    records: "refactorings",
    fields: &[
        "seq", "type", "detail",
        "old_class", "old_member", "old_name", "old_file", "old_start", "old_end", "old_line",
        "new_class", "new_member", "new_name", "new_file", "new_start", "new_end", "new_line",
    ],
    parts: None,
    start: || Box::new(|change| (0..).zip(refactorings(change)).map(fact).collect()),
};

fn fact((seq, found): (u32, Refactoring)) -> Fact {
    let mut values = vec![seq.into(), Value::Text(found.kind.name().into()), found.detail().into()];
    for end in [found.old, found.new] {
        values.extend([end.class, end.member, end.name].map(Value::from));
        values.extend(Value::of_location(&end.location));
    }
    Fact { about: found.about, values, parts: Vec::new() }
}

/// The refactorings of a change: those of packages and types first, then of members, then of variables.
pub fn refactorings(change: &Compared<'_, '_>) -> Vec<Refactoring> {
    if !change.declarations.changed.iter().any(|changed| changed.old.is_some() && changed.new.is_some()) {
        return Vec::new();
    }
    let found = Findings::new(change);
    packages::find(&found);
    classes::find_changed(&found);
    qualifiers::find(&found);
    let moves = members::find(&found);
    hierarchies::find(&found, &moves);
    attributes::find_renamed(&found);
    attributes::find_moved(&found);
    constants::find_encapsulated(&found);
    let extractions = extractions::find(&found);
    classes::find_extracted(&found, &moves, &extractions);
    moved_code::find(&found);
    find_in_bodies(&found, &extractions);
    found.take_list()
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
