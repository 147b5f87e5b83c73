//! The parts of a file that are blamed: its statements and declarations.

use treering_dag::{Node, Place, Role, View};

/// Whether a node is a statement, a declaration, a clause such as `catch`, or a line of plain text.
pub(super) fn is_part(node: Node<'_>, parent: Node<'_>) -> bool {
    match node.role() {
        // Some grammars wrap a compound statement in a plain one.
        role if role.is_statement() => {
            !(parent.role() == Role::Statement
                && parent.child_count() == 1
                && node.holds_block()
                && parent.gaps().next() == Some(b""))
        }
        // One that starts with no keyword of its own only holds others.
        Role::Clause => node
            .gaps()
            .next()
            .and_then(<[u8]>::first)
            .is_some_and(|&first| first.is_ascii_alphabetic() || first == b'#'),
        Role::Import | Role::Package => true,
        Role::Block => parent.role() == Role::Members,
        Role::Comment | Role::Annotation | Role::Loose | Role::Members => false,
        role => role.is_declaration() || parent.role() == Role::Block || &*parent.info().namespace == "text",
    }
}

/// The parts of a tree, outer ones first, and among them the comments and annotations that stand alone. Each says whether it is a part.
pub(super) fn parts<S>(view: &View<'_, S>) -> Vec<(Place<S>, bool)> {
    let (mut found, mut stack) = (Vec::new(), Vec::from_iter(view.children(view.root()).rev()));
    while let Some(place) = stack.pop() {
        let (node, parent) = (view.node(place), view.node(view.parent(place).unwrap_or(place)));
        let is_own = is_part(node, parent);
        found.extend((is_own || node.role().is_attached()).then_some((place, is_own)));
        if node.holds_block()
            || node.holds_comment()
            || node.holds_declaration()
            || node.role().is_statement()
            || node.role().is_declaration()
            || node.role() == Role::Modifiers
        {
            stack.extend(view.children(place).rev());
        }
    }
    found
}

/// The nodes of a part's own code, in order: without comments, blocks, and the parts inside it.
fn own_nodes(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut stack = vec![root];
    std::iter::from_fn(move || {
        loop {
            let node = stack.pop()?;
            stack.extend(node.children().rev().filter(|&child| child.role() != Role::Comment && !is_part(child, node)));
            if !node.role().is_list() || node.id() == root.id() {
                return Some(node);
            }
        }
    })
}

/// Whether two nodes have the same own code. `is_renamed` excuses a name that was replaced.
pub(super) fn same_own_code(old: Node<'_>, new: Node<'_>, is_renamed: impl Fn(&[u8], &[u8]) -> bool) -> bool {
    let mut news = own_nodes(new);
    let same = |a: Node<'_>, b: Node<'_>| {
        a.kind() == b.kind() && (a.same_label(b) || is_renamed(a.raw_label(), b.raw_label()))
    };
    own_nodes(old).all(|a| news.next().is_some_and(|b| same(a, b))) && news.next().is_none()
}
