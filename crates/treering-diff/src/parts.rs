//! Sorts a declaration's nodes by what a change of each is called.

use hashbrown::HashSet;
use treering_dag::{Node, Note, Role};

use treering_code::name_of;
use treering_syntax::{Meant, Tag};

/// A declaration's nodes, sorted by what a change of each is called.
#[derive(Default)]
pub(crate) struct Parts<'d> {
    pub signature: Vec<Node<'d>>,
    pub modifiers: Vec<Node<'d>>,
    pub annotations: Vec<Node<'d>>,
    pub body: Vec<Node<'d>>,
    pub comments: Vec<Node<'d>>,
    pub documentation: Vec<Node<'d>>,
}

impl<'d> Parts<'d> {
    pub(crate) fn of(node: Node<'d>, above: impl Iterator<Item = Node<'d>>) -> Self {
        let mut parts = Self::default();
        let mut name = name_of(node).map(Node::id);
        (parts.documentation, parts.annotations) = above.partition(|part| part.role() == Role::Comment);
        let mut stack: Vec<_> = node.children().rev().map(|part| (part, node.role())).collect();
        // Whatever follows a field's name is its value.
        let mut in_value = node.role() == Role::Block;
        let mut takes_function = true;
        while let Some((part, parent)) = stack.pop() {
            match part.role() {
                Role::Comment => parts.comments.push(part),
                Role::Annotation => parts.annotations.push(part),
                // The function that a method's name is given to has its parameters and its body.
                Role::Function if node.role() == Role::Method && std::mem::take(&mut takes_function) => {
                    in_value = false;
                    let mut inner = part.children().rev();
                    parts.body.extend(inner.next());
                    stack.extend(inner.map(|inner| (inner, Role::Function)));
                }
                Role::Loose if !in_value => parts.modifiers.push(part),
                Role::Modifiers | Role::Declarator if part.size() > 1 => {
                    stack.extend(part.children().rev().map(|inner| (inner, part.role())))
                }
                _ if name.take_if(|name| *name == part.id()).is_some() => in_value = parent == Role::Declarator,
                role if role == Role::Modifiers || parent == Role::Modifiers => parts.modifiers.push(part),
                Role::Parameters => parts.signature.push(part),
                Role::TypeName if parent == Role::Declarator => parts.signature.push(part),
                Role::Block | Role::Members | Role::Arguments | Role::Value => parts.body.push(part),
                // Such as a heredoc's text, which stands below its line.
                _ if part.is(Tag::Marker) && !parts.body.is_empty() => parts.body.push(part),
                role if in_value || (node.role() == Role::Field && role != Role::TypeName && name.is_none()) => {
                    parts.body.push(part)
                }
                _ => parts.signature.push(part),
            }
        }
        let inside = parts.body.iter().filter(|part| part.role().is_list()).flat_map(|list| list.children());
        parts
            .documentation
            .extend(inside.filter(|item| item.role() == Role::Comment && item.has(Note::Inside)).take(1));
        // A member's comments are its own.
        let mut inner: Vec<_> =
            parts.signature.iter().chain(&parts.body).copied().filter(|part| part.role() != Role::Members).collect();
        while let Some(part) = inner.pop() {
            let is_documentation = || parts.documentation.last().is_some_and(|last| last.id() == part.id());
            parts.comments.extend((part.role() == Role::Comment && !is_documentation()).then_some(part));
            inner.extend(part.children().filter(|child| child.holds_comment()));
        }
        parts
    }
}

/// Whether two lists of subtrees are the same but for their comments.
pub fn same_code<'d>(old: Vec<Node<'d>>, new: Vec<Node<'d>>) -> bool {
    let mut pending = vec![(old, new)];
    let mut seen = HashSet::new();
    while let Some((old, new)) = pending.pop() {
        if old.len() != new.len() {
            return false;
        }
        for (a, b) in
            old.into_iter().zip(new).filter(|(a, b)| a.syntax() != b.syntax() && seen.insert((a.syntax(), b.syntax())))
        {
            if a.kind() != b.kind() || !a.same_label(b) || !(a.holds_comment() || b.holds_comment()) {
                return false;
            }
            let code = |node: Node<'d>| node.children().filter(|child| child.role() != Role::Comment).collect();
            pending.push((code(a), code(b)));
        }
    }
    true
}
