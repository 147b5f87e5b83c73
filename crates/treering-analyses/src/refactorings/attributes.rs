//! Renamed and moved fields that no declaration shows, such as those that a constructor assigns to `self`.

use std::collections::BTreeMap;

use treering_code::{Access, Assignment, Code};
use treering_dag::{New, Node, Place, Role, View};
use treering_diff::Op;
use treering_syntax::{Meant, Tag};

use super::RefactoringType;
use super::findings::Findings;
use super::side::Side;

/// The `name` of `self.name`.
pub(super) fn own_member(node: Code<'_>) -> Option<Code<'_>> {
    Access::of(node).filter(|access| access.is_own()).map(|access| access.name)
}

/// The own member that an assignment sets.
fn target(assignment: Code<'_>) -> Option<Code<'_>> {
    own_member(*Assignment::plain(assignment)?.targets().first()?)
}

/// Whether a name is assigned as a member of the own object: `self.name = …`.
fn is_assigned_member<S: Ord>(view: &View<'_, S>, name: Place<S>) -> bool {
    let mut around = view.ancestors(name).take(3);
    around.any(|above| target(Code::at(view, above)).is_some_and(|own| own.place == name.0))
}

/// The member that a node assigns, or the one in it if it is a statement.
fn assigned_member(node: Node<'_>) -> Option<&[u8]> {
    let inner = node.children().next().filter(|_| node.is(Tag::Statement));
    Some(target(Code::root(inner.unwrap_or(node)))?.node.raw_label())
}

fn assigns(class: Node<'_>, name: &[u8]) -> bool {
    class.walk().any(|node| assigned_member(node) == Some(name))
}

fn has_member(class: Node<'_>, name: &[u8]) -> bool {
    class.walk().any(|node| own_member(Code::root(node)).is_some_and(|own| own.raw_label() == name))
}

/// Whether a type declares a member. `attr_reader :a` declares `@a`.
fn declares<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, class: usize, name: &[u8]) -> bool {
    let is_behind = |at| side.role(at) == Role::Field && name.strip_prefix(b"@") == Some(side.name(at).as_bytes());
    side.members(class).any(|at| side.outline.simple_name(at) == name || is_behind(at))
}

/// The assigned name was replaced, and the type neither had the new one nor keeps the old.
pub(super) fn find_renamed(found: &Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    let updates =
        old.change.diff.edits().iter().filter(|edit| edit.op == Op::Update).filter_map(|edit| edit.old.zip(edit.new));
    let mut renames = BTreeMap::new();
    for (a, b) in updates.filter(|&(a, b)| is_assigned_member(old.view, a) && is_assigned_member(new.view, b)) {
        let Some((i, j)) = old.outline.enclosing(a).zip(new.outline.enclosing(b)) else { continue };
        if let Some((from, to)) = old.owner(i).zip(new.owner(j)).filter(|&(from, to)| old.partners[from] == Some(to)) {
            renames.entry((from, to, old.view.node(a).raw_label(), new.view.node(b).raw_label())).or_insert((a, b));
        }
    }
    renames.retain(|&(from, to, was, is), _| {
        let is_declared = declares(old, from, was) || declares(new, to, is);
        !is_declared && !has_member(old.node(from), is) && !has_member(new.node(to), was)
    });
    for ((from, to, was, is), (a, b)) in renames {
        let old = found.old.placed(found.old.end(from).of_field(&String::from_utf8_lossy(was)), a);
        let new = found.new.placed(found.new.end(to).of_field(&String::from_utf8_lossy(is)), b);
        found.add_ends(RefactoringType::RenameAttribute, old, new);
    }
}

/// A type no longer assigns a member, and one that did not now does: a relative, or another with that very statement.
pub(super) fn find_moved(found: &Findings<'_, '_>) {
    /// With more changed types in a commit, only the one that the statement went into is looked at.
    const TYPES: usize = 64;
    let (old, new) = (&found.old, &found.new);
    let changed = found.kept.iter().map(|kept| kept.new).chain(new.lone.iter().copied());
    let types = Vec::from_iter(changed.filter(|&j| new.role(j) == Role::Type).take(TYPES + 1));
    for edit in
        old.change.diff.edits().iter().filter(|edit| types.len() > 1 && matches!(edit.op, Op::Delete | Op::Move))
    {
        let Some((a, name)) = edit.old.and_then(|a| Some((a, assigned_member(old.view.node(a))?))) else { continue };
        let Some(from) = old.outline.enclosing(a).and_then(|i| old.owner(i)) else { continue };
        let Some(heir) = old.partners[from] else { continue };
        // A language with packages declares its fields, and then those declarations tell.
        if !old.is_placed_by_path(from)
            || old.members(from).any(|at| old.outline.simple_name(at) == name)
            || assigns(new.node(heir), name)
        {
            continue;
        }
        let taker = edit.new.and_then(|b| new.owner(new.outline.enclosing(b)?));
        for &to in types.iter().filter(|&&to| types.len() <= TYPES || Some(to) == taker) {
            let kind = if new.extends(heir, new.outline.simple_name(to)) {
                RefactoringType::PullUpAttribute
            } else if new.extends(to, new.outline.simple_name(heir)) {
                RefactoringType::PushDownAttribute
            } else if Some(to) == taker {
                RefactoringType::MoveAttribute
            } else {
                continue;
            };
            if new.partners[to].is_some_and(|was| assigns(old.node(was), name)) {
                continue;
            }
            let sets = |&b: &Place<New>| target(Code::at(new.view, b)).is_some_and(|own| own.raw_label() == name);
            if let Some(b) = new.view.subtree(new.place(to)).find(sets) {
                let name = String::from_utf8_lossy(name);
                let (was, is) = (old.end(from).of_field(&name), new.end(to).of_field(&name));
                found.add_ends(kind, old.placed(was, a), new.placed(is, b));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn python_has_attributes_that_only_assignments_declare() {
        let named = |name| format!("class A:\n    def __init__(self, name):\n        self.{name} = name\n");
        assert_eq!(in_file("a.py", &named("name"), &named("title")), ["Rename Attribute A.name → A.title"]);
        let family = |base: &str, own: &str| {
            format!(
                "class B:\n    def __init__(self):\n        self.a = 1\n{base}class D(B):\n    def __init__(self):\n        go()\n{own}"
            )
        };
        let cache = "        self.cache = Cache(100)\n";
        assert_eq!(in_file("a.py", &family("", cache), &family(cache, "")), ["Pull Up Attribute D.cache → B.cache"]);
        assert_eq!(in_file("a.py", &family(cache, ""), &family("", cache)), ["Push Down Attribute B.cache → D.cache"]);
        let settings = |line| format!("project = 'x'\n{line}\nextensions = []\n");
        assert_eq!(in_file("a.py", &settings("master_doc = 'index'"), &settings("default_role = 'code'")), NONE);
    }
}
