//! Names the refactorings in a change, as RefactoringMiner names them.
//!
//! All is read off the mapping and the roles, so it holds for a stored diff and in every language.
//! Nothing checks that behaviour stayed the same.

mod attributes;
mod classes;
mod extractions;
mod findings;
mod heads;
mod locals;
mod members;
mod packages;
mod parameters;
mod reach;
mod refactoring;
mod side;
mod tokens;
mod types;
mod variables;

use treering_change::Compared;

use crate::{Analysis, Fact, Value};
use findings::Findings;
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
    let mut findings = Findings::new(change);
    packages::find(&mut findings);
    classes::find_changed(&mut findings);
    let moves = members::find(&mut findings);
    attributes::find_renamed(&mut findings);
    attributes::find_moved(&mut findings);
    let extractions = extractions::find(&mut findings);
    classes::find_extracted(&mut findings, &moves, &extractions);
    variables::find(&mut findings, &extractions);
    findings.into_list()
}
