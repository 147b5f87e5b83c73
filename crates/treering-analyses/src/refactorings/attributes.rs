//! Renamed fields that no declaration shows, such as those that a constructor assigns to `self`.

use std::collections::BTreeMap;

use treering_dag::{Node, Place, Role, View};
use treering_diff::Op;

use super::RefactoringType;
use super::findings::Findings;
use super::heads::is_assignment;

/// Whether a name is assigned as a member of the own object: `self.name = …`.
fn is_assigned_member<S: Ord>(view: &View<'_, S>, name: Place<S>) -> bool {
    let is_own = |owner: Place<S>| matches!(view.node(owner).raw_label(), b"self" | b"this");
    let is_target = |access: Place<S>| {
        view.index_in_parent(access) == 0 && view.parent(access).is_some_and(|above| is_assignment(view.node(above)))
    };
    view.role(name) == Role::Name
        && view.before(name).next().is_some_and(is_own)
        && view.parent(name).is_some_and(is_target)
}

fn has_member(class: Node<'_>, name: &[u8]) -> bool {
    let is_access =
        |node: Node<'_>| node.children().next().is_some_and(|owner| matches!(owner.raw_label(), b"self" | b"this"));
    class
        .walk()
        .any(|node| node.child_count() == 2 && is_access(node) && node.children().any(|part| part.raw_label() == name))
}

/// The assigned name was replaced, and the type neither had the new one nor keeps the old.
pub(super) fn find(found: &mut Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    let updates =
        old.change.diff.edits().iter().filter(|edit| edit.op == Op::Update).filter_map(|edit| edit.old.zip(edit.new));
    let mut renames = BTreeMap::new();
    for (a, b) in updates.filter(|&(a, b)| is_assigned_member(old.view, a) && is_assigned_member(new.view, b)) {
        let Some((i, j)) = old.outline.enclosing(a).zip(new.outline.enclosing(b)) else { continue };
        if let Some((from, to)) = old.owner(i).zip(new.owner(j)).filter(|&(from, to)| old.partners[from] == Some(to)) {
            renames.entry((from, to, old.view.node(a).raw_label(), new.view.node(b).raw_label())).or_insert((a, b, j));
        }
    }
    renames.retain(|&(from, to, was, is), _| {
        let is_declared = old.members(from).any(|at| old.outline.simple_name(at) == was)
            || new.members(to).any(|at| new.outline.simple_name(at) == is);
        !is_declared && !has_member(old.node(from), is) && !has_member(new.node(to), was)
    });
    for ((from, to, was, is), (a, b, method)) in renames {
        let old = found.old.placed(found.old.end(from).of_field(&String::from_utf8_lossy(was)), a);
        let new = found.new.placed(found.new.end(to).of_field(&String::from_utf8_lossy(is)), b);
        found.add_ends(RefactoringType::RenameAttribute, method, old, new);
    }
}
