//! Refactorings, and what they explain, as records.

use treering_change::Compared;
use treering_diff::Changed;

use crate::analysis::Subject;
use crate::refactorings::{Cause, Refactoring};
use crate::{Analysis, Fact, Value};

/// Each refactoring, with its two ends.
#[rustfmt::skip]
pub static REFACTORINGS: Analysis = Analysis {
    name: "refactorings",
    is_default: true,
    is_for_merges: true,
    records: "refactorings",
    fields: &[
        "seq", "type", "detail",
        "old_class", "old_member", "old_name", "old_file", "old_start", "old_end", "old_line",
        "new_class", "new_member", "new_name", "new_file", "new_start", "new_end", "new_line",
    ],
    parts: None,
    start: || Box::new(|subject| (0..).zip(&subject.study().refactorings).map(fact).collect()),
};

fn fact((seq, found): (u32, &Refactoring)) -> Fact {
    let mut values = vec![seq.into(), Value::Text(found.kind.name().into()), found.detail().into()];
    for end in [&found.old, &found.new] {
        values.extend([&end.class, &end.member, &end.name].map(|name| Value::from(name.clone())));
        values.extend(Value::of_location(&end.location));
    }
    Fact { about: found.about, values, parts: Vec::new() }
}

/// The runs of edits, the changed declarations, the files and the commits that refactorings or formatting explain.
pub static EXPLANATIONS: Analysis = Analysis {
    name: "explanations",
    is_default: true,
    is_for_merges: false,
    records: "explanations",
    fields: &["scope", "file", "first", "last", "cause"],
    parts: None,
    start: || Box::new(explanations),
};

/// What a record is about, by its number in the table.
#[derive(Clone, Copy)]
enum Scope {
    Commit,
    File,
    /// A changed declaration, by the file and the start of its new side.
    Declaration,
    /// The same by its old side, if it has no other.
    Removal,
    /// The edits from one index to another.
    Edits,
}

fn record(scope: Scope, file: Option<u32>, (first, last): (u32, u32), cause: Option<&'static str>) -> Fact {
    let (file, cause) =
        (file.map_or(Value::Integer(0), Value::File), cause.map_or(Value::Null, |own| Value::Text(own.into())));
    Fact { about: None, values: vec![(scope as u32).into(), file, first.into(), last.into(), cause], parts: Vec::new() }
}

/// Whether a changed declaration is known by its old side, and the file and the start of that side.
fn key(change: &Compared<'_, '_>, changed: &Changed) -> Option<(bool, u32, u32)> {
    let all = &change.declarations;
    let new = changed.new.map(|j| change.span_new(all.new.all[j].place));
    let own = new.or_else(|| Some(change.span_old(all.old.all[changed.old?].place)))?;
    Some((changed.new.is_none(), own.file, own.start))
}

fn explanations(subject: &Subject<'_, '_>) -> Vec<Fact> {
    let (change, study) = (subject.change, subject.study());
    let explanation = study.explanation();
    let mut facts = Vec::new();
    let name = |cause: &Option<Cause>| cause.map(|own| own.name(&study.refactorings));
    let mut first = 0;
    for run in explanation.edits.chunk_by(|a, b| name(a) == name(b)) {
        let end = first + run.len() as u32;
        facts.extend(name(&run[0]).map(|cause| record(Scope::Edits, None, (first, end - 1), Some(cause))));
        first = end;
    }
    // A declaration that was made from several is explained only if each of its rows is.
    let mut declarations = std::collections::BTreeMap::new();
    if explanation.declarations.contains(&true) {
        for (changed, &is_explained) in change.declarations.changed.iter().zip(&explanation.declarations) {
            *declarations.entry(key(change, changed)).or_insert(true) &= is_explained;
        }
    }
    for (is_removed, file, start) in
        declarations.into_iter().filter_map(|(key, is_explained)| key.filter(|_| is_explained))
    {
        facts.push(record(
            if is_removed { Scope::Removal } else { Scope::Declaration },
            Some(file),
            (start, start),
            None,
        ));
    }
    let files = (0..).zip(&explanation.files).filter(|own| *own.1);
    facts.extend(files.map(|(file, _)| record(Scope::File, Some(file), (0, 0), None)));
    facts.extend(explanation.is_whole().then(|| record(Scope::Commit, None, (0, 0), None)));
    facts
}
