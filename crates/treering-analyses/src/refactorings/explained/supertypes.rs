//! The head of an extracted type, and the clauses that name it.

use treering_code::{Code, annotations, blocks, supertypes};
use treering_dag::{Place, Role};

use super::super::RefactoringType::*;
use super::super::findings::Findings;
use super::super::refactoring::Refactoring;
use super::marks::{Cause, Marks};
use super::names::is_name;

/// The children of a type's node that name supertypes, and then all below them that passes a test by its names.
fn clear_clauses(class: Code<'_>, is_known: impl Fn(&[u8]) -> bool, marks: &mut Marks, cause: Cause) {
    let head = class.walk_in(|part| !matches!(part.role(), Role::Members | Role::Annotation | Role::Modifiers)).skip(1);
    for code in head.filter(|code| code.walk().any(is_name)) {
        if code.walk().filter(|leaf| leaf.size() == 1).all(|leaf| is_name(leaf) && is_known(leaf.raw_label())) {
            marks.clear([code.place], cause);
        }
    }
}

pub(super) fn clear(found: &Findings<'_, '_>, list: &[Refactoring], old_marks: &mut Marks, new_marks: &mut Marks) {
    let (old, new) = (&found.old, &found.new);
    for (at, one) in list.iter().enumerate() {
        let is_above = matches!(one.kind, ExtractSuperclass | ExtractInterface);
        let both = || {
            old.outline
                .index_of(Place::new(one.old.declaration))
                .zip(new.outline.index_of(Place::new(one.new.declaration)))
        };
        let Some((i, j)) = (is_above || one.kind == ExtractClass).then(both).flatten() else { continue };
        let (cause, had, has) = (Cause::Refactoring(at), supertypes(old.node(i)), supertypes(new.node(j)));
        let is_marked = new.outline.annotations(j).next().is_some() || !annotations(new.code(j)).is_empty();
        let has_values = new.node(j).children().any(|part| part.role() == Role::Parameters);
        if is_marked || has_values || has.iter().any(|name| !had.contains(name)) {
            continue;
        }
        let head = new.code(j).walk_in(|part| {
            !part.role().is_declaration() && !part.role().is_statement() && part.role() != Role::Comment
        });
        new_marks.clear(head.map(|code| code.place), cause);
        new.outline.above(j).for_each(|place| new_marks.clear_all(new.code_at(place), cause));
        let Some(heir) = old.partners[i].filter(|_| is_above) else { continue };
        let name = new.outline.simple_name(j);
        clear_clauses(new.code(heir), |own| own == name || had.contains(&own), new_marks, cause);
        clear_clauses(old.code(i), |own| has.contains(&own), old_marks, cause);
        // A method without code only says what the type that it came from has.
        for member in new.members(j).filter(|&at| new.role(at) == Role::Method && blocks(new.node(at)).next().is_none())
        {
            let is_same = |at: usize| {
                old.outline.simple_name(at) == new.outline.simple_name(member)
                    && old.outline.signature(at) == new.outline.signature(member)
            };
            if annotations(new.code(member)).is_empty() && old.members(i).any(is_same) {
                new.outline
                    .above(member)
                    .chain([new.place(member)])
                    .for_each(|place| new_marks.clear_all(new.code_at(place), cause));
            }
        }
    }
}
