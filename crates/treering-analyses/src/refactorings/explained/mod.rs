//! Which edits are explained by refactorings, or by formatting alone.
//!
//! That a refactoring was found explains nothing yet, since its code may have changed on the way. So both versions of each member
//! are brought into a *plain form*, with the refactorings undone: an extracted method's statements stand in place of its call, and
//! an extracted variable's value in place of its name. An edit is explained if all of its nodes are in statements whose plain forms
//! are the same, and in the same order. Whatever is in doubt is not.

mod alignment;
mod calls;
mod files;
mod marks;
mod names;
mod order;
mod passing;
mod plain;
mod receivers;
mod stand_ins;
mod supertypes;
#[cfg(test)]
mod tests;
mod units;

use std::collections::BTreeSet;

use treering_change::Compared;
use treering_dag::{Kind, Place, Role};
use treering_diff::{Change, Edit, Op, Pair};
use treering_syntax::{Meant, Tag};

use super::bodies::statement_around;
use super::findings::Findings;
use super::refactoring::Refactoring;
use super::side::Side;
use super::tokens::is_apart;
use alignment::Verifier;
pub use marks::Cause;
use marks::Marks;
use names::Names;

/// What explains a change, as far as anything does.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// For each edit.
    pub edits: Vec<Option<Cause>>,
    /// For each changed declaration, whether all edits in it are explained.
    pub declarations: Vec<bool>,
    /// For each file, whether that is so of its edits, and nothing else changed in it.
    pub files: Vec<bool>,
}

impl Explanation {
    /// Whether a file changed, and all of the change is explained.
    pub fn is_whole(&self) -> bool {
        !self.files.is_empty() && !self.files.contains(&false)
    }
}

pub(super) fn explain(found: &Findings<'_, '_>, list: &[Refactoring]) -> Explanation {
    let change = found.old.change;
    let (edits, names) = (change.diff.edits(), Names::new(found, list));
    let renamed =
        |edit: &Edit| edit.old.zip(edit.new).filter(|_| edit.op == Op::Update).and_then(|pair| names.renamed(pair));
    let mut causes = Vec::from_iter(edits.iter().map(renamed));
    let open = || edits.iter().zip(&causes).filter(|(_, cause)| cause.is_none()).map(|(edit, _)| edit);
    let (mut old, mut new) =
        (Marks::new(open().map(|edit| (edit, edit.old))), Marks::new(open().map(|edit| (edit, edit.new))));
    let mut verifier = Verifier::new(found, list, &names);
    let olds = worth_a_look(&found.old, &names, open().map(|edit| (edit, edit.old)));
    let news = worth_a_look(&found.new, &names, open().map(|edit| (edit, edit.new)));
    for kept in &found.kept {
        let (a, b) = (found.old.place(kept.old), found.new.place(kept.new));
        let is_edited = old.has_edit_in(found.old.code_at(a)) || new.has_edit_in(found.new.code_at(b));
        if olds.contains(&a) || news.contains(&b) || (is_edited && verifier.is_refactored((a, b))) {
            verifier.verify((a, b), &mut old, &mut new);
        }
    }
    for (a, b) in file_roots(change).flat_map(|(a, b)| a.zip(b)).filter(|(a, b)| olds.contains(a) || news.contains(b)) {
        verifier.verify((a, b), &mut old, &mut new);
    }
    supertypes::clear(found, list, &mut old, &mut new);
    files::clear(found, list, &mut old, &mut new);

    for (edit, cause) in edits.iter().zip(&mut causes).filter(|(_, cause)| cause.is_none()) {
        let size = if edit.op == Op::Move { 1 } else { edit.size };
        *cause = match (edit.old, edit.new) {
            (Some(a), Some(b)) if edit.op == Op::Move && is_member_part(found, (a, b)) => {
                verifier.cause_of_move((a, b))
            }
            (Some(a), Some(b)) => old.cause(a.0, 1).and(new.cause(b.0, 1)),
            (Some(a), None) => old.cause(a.0, size),
            (None, b) => b.and_then(|b| new.cause(b.0, size)),
        };
    }
    summed_up(found, causes)
}

/// The roots of the two versions of each file.
fn file_roots<'c>(
    change: &'c Compared<'_, '_>,
) -> impl Iterator<Item = (Option<Place<treering_dag::Old>>, Option<Place<treering_dag::New>>)> + 'c {
    let trees = change.diff.trees();
    (0..change.files.len()).map(|file| {
        (trees.old_file(file).map(|a| Place::new(a.0 - 1)), trees.new_file(file).map(|b| Place::new(b.0 - 1)))
    })
}

/// Whether two nodes are declarations, or the comments and annotations above some.
fn is_member_part(found: &Findings<'_, '_>, (a, b): Pair) -> bool {
    fn is_part<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, place: Place<S>) -> bool {
        side.outline
            .enclosing(place)
            .is_some_and(|at| side.place(at) == place || !side.view.contains(side.place(at), place))
    }
    is_part(&found.old, a) && is_part(&found.new, b)
}

/// The declarations and files with an edit that may only be of brackets, or that stands near a name which a refactoring is about.
fn worth_a_look<'e, S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    names: &Names<'_, '_, '_>,
    edits: impl Iterator<Item = (&'e Edit, Option<Place<S>>)>,
) -> BTreeSet<Place<S>> {
    let (mut found, mut last) = (BTreeSet::new(), None);
    for (edit, place) in edits.filter_map(|(edit, place)| Some((edit, place?))) {
        let node = side.view.node(place);
        if [Kind::FILE, Kind::DIRECTORY].contains(&node.kind()) {
            continue;
        }
        let is_bracket = edit.size == 1
            && node.size() > 1
            && (node.role() == Role::Block || node.is(Tag::Parentheses))
            && side.view.parent(place).is_some_and(|outer| side.partner(outer).is_some());
        let mut is_near_name = || {
            let statement = statement_around(side.view, place).filter(|own| last.replace(own.0) != Some(own.0));
            statement.is_some_and(|own| {
                side.code_at(own).walk_in(|part| !is_apart(part.node)).any(|part| names.is_involved(part.node))
            })
        };
        if is_bracket || (edit.op == Op::Move && node.role() == Role::Modifiers) || (names.has_any() && is_near_name())
        {
            let root = || side.file_of(place).map(|root| Place::new(root.place));
            found.extend(side.outline.enclosing(place).map(|at| side.place(at)).or_else(root));
        }
    }
    found
}

/// Adds what follows for declarations and files.
fn summed_up(found: &Findings<'_, '_>, edits: Vec<Option<Cause>>) -> Explanation {
    fn is_clear<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, open: &Marks, index: usize) -> bool {
        let above = side.outline.above(index).map(|place| side.code_at(place));
        !above.chain([side.code(index)]).any(|code| open.has_edit_in(code))
    }
    let change = found.old.change;
    let open = || change.diff.edits().iter().zip(&edits).filter(|(_, cause)| cause.is_none()).map(|(edit, _)| edit);
    let (old, new) = (Marks::new(open().map(|edit| (edit, edit.old))), Marks::new(open().map(|edit| (edit, edit.new))));
    let mut files = Vec::from_iter(change.files.iter().map(|file| {
        let is_same = file
            .old
            .as_ref()
            .zip(file.new.as_ref())
            .is_some_and(|(old, new)| old.blob == new.blob && old.path == new.path);
        let is_code = file.language.is_some() && file.is_parsed() && file.problems(None).is_empty();
        file.mode_change().is_none() && (is_code || is_same)
    }));
    for edit in open() {
        let trees = change.diff.trees();
        let both = [edit.old.map(|a| trees.locate_old(a).0), edit.new.map(|b| trees.locate_new(b).0)];
        both.into_iter().flatten().filter_map(|file| files.get_mut(file).map(|own| *own = false)).for_each(drop);
    }
    let has_cause = edits.iter().any(Option::is_some);
    let declarations = change.declarations.changed.iter().map(|changed| {
        // One that is moved with all around it has no edit of its own.
        let is_carried = |j: usize| !new.has_edit_around(found.new.view, found.new.place(j));
        has_cause
            && changed.old.is_none_or(|i| is_clear(&found.old, &old, i))
            && changed
                .new
                .is_none_or(|j| is_clear(&found.new, &new, j) && (!changed.changes.has(Change::Moved) || is_carried(j)))
    });
    Explanation { declarations: declarations.collect(), files, edits }
}
