//! Methods and fields that were moved or renamed, or got another type or visibility.

use treering_code::name_of;
use treering_code::written_type;
use treering_dag::Role;
use treering_diff::Change;

use super::RefactoringType::{self, *};
use super::findings::{Findings, Kept};
use super::heads::{is_function, is_other_type};

/// Which way a member went between two types.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Up,
    Down,
    Across,
}

fn way(found: &Findings<'_, '_>, i: usize, j: usize) -> Way {
    let (old, new) = (&found.old, &found.new);
    let Some((from, to)) = old.owner(i).zip(new.owner(j)) else { return Way::Across };
    let (from_name, to_name) = (old.outline.simple_name(from), new.outline.simple_name(to));
    let heir = old.partners[from];
    if heir.map_or_else(|| old.extends(from, to_name), |heir| new.extends(heir, to_name)) {
        Way::Up
    } else if new.extends(to, heir.map_or(from_name, |heir| new.outline.simple_name(heir))) {
        Way::Down
    } else {
        Way::Across
    }
}

fn move_type(way: Way, is_method: bool, is_renamed: bool) -> RefactoringType {
    let types = match (way, is_renamed) {
        (Way::Up, _) => [PullUpAttribute, PullUpMethod],
        (Way::Down, _) => [PushDownAttribute, PushDownMethod],
        (Way::Across, false) => [MoveAttribute, MoveMethod],
        (Way::Across, true) => [MoveAndRenameAttribute, MoveAndRenameMethod],
    };
    types[usize::from(is_method)]
}

/// Such a method is named by what the class implements. Under another name it implements something else.
fn is_in_anonymous_class(found: &Findings<'_, '_>, j: usize) -> bool {
    let (new, method) = (&found.new, &found.new.outline.all[j]);
    method.is_local
        && method.parent.is_some_and(|around| new.role(around) != Role::Type)
        && new.view.parent(new.place(j)).is_some_and(|list| new.view.role(list) == Role::Members)
}

/// Returns the members that went to another type.
pub(super) fn find(found: &mut Findings<'_, '_>) -> Vec<Kept> {
    let mut moves = Vec::new();
    for kept @ Kept { old: i, new: j, changes } in found.kept.clone() {
        let (old, new) = (&found.old, &found.new);
        let is_method = is_function(old.role(i)) && is_function(new.role(j));
        let is_field = (old.role(i), new.role(j)) == (Role::Field, Role::Field);
        if !(is_method || is_field) || !old.is_named(i) || !new.is_named(j) {
            continue;
        }
        let may_have_moved =
            changes.has(Change::Moved) || changes.has(Change::Renamed) || changes.has(Change::Signature);
        let has_moved =
            may_have_moved && !old.outline.is_nested(i) && !new.outline.is_nested(j) && !found.have_one_home(i, j);
        let is_renamed = changes.has(Change::Renamed) && old.name(i) != new.name(j);
        let is_constructor = new.role(j) == Role::Constructor
            || new.class_name(j).as_deref() == Some(new.name(j).trim_start_matches('~'));
        if is_renamed && is_method && is_in_anonymous_class(found, j) {
            continue;
        }
        let mut types = Vec::new();
        if has_moved {
            types.push(move_type(way(found, i, j), is_method, is_renamed));
            moves.push(kept);
        } else if is_renamed && !is_constructor {
            types.push(if is_method { RenameMethod } else { RenameAttribute });
        }
        if changes.has(Change::Signature) || changes.has(Change::Body) {
            let (was, is) = (written_type(old.node(i), None), written_type(new.node(j), None));
            types.extend(is_other_type(&was, &is).then_some(if is_method {
                ChangeReturnType
            } else {
                ChangeAttributeType
            }));
        }
        if changes.has(Change::Modifiers) && old.visibility(i) != new.visibility(j) {
            types.push(if is_method { ChangeMethodAccessModifier } else { ChangeAttributeAccessModifier });
        }
        for kind in types {
            found.add(kind, i, j);
            if is_field && kind != RenameAttribute {
                add_further_fields(found, kind, i, j);
            }
        }
    }
    moves
}

/// What happened to `int a, b` happened to `b` too.
fn add_further_fields(found: &mut Findings<'_, '_>, kind: RefactoringType, i: usize, j: usize) {
    let (old, new) = (found.old.view, found.new.view);
    let olds = Vec::from_iter(old.children(found.old.place(i)).filter(|&a| old.role(a) == Role::Declarator));
    for b in new.children(found.new.place(j)).filter(|&b| new.role(b) == Role::Declarator).skip(1) {
        let Some(name) = name_of(new.node(b)) else { continue };
        let Some(&a) = olds.iter().find(|&&a| name_of(old.node(a)).is_some_and(|own| own.syntax() == name.syntax()))
        else {
            continue;
        };
        let name = String::from_utf8_lossy(name.raw_label());
        let (was, is) = (found.old.end(i).of_field(&name), found.new.end(j).of_field(&name));
        found.add_ends(kind, j, found.old.placed(was, a), found.new.placed(is, b));
    }
}
