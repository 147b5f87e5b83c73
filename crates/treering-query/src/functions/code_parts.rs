//! Reads the usual parts of code in any language: operators, calls and literals.

use treering_dag::{Node, Role};
use treering_diff::same_code;
use treering_syntax::{Meant, Tag};

/// A node's children without its comments.
pub(super) fn code(node: Node<'_>) -> Vec<Node<'_>> {
    node.children().filter(|child| child.role() != Role::Comment).collect()
}

pub(super) fn text(node: Node<'_>) -> String {
    String::from_utf8_lossy(&node.print()).into()
}

/// Whether two subtrees are the same but for their comments.
pub(super) fn same(a: Node<'_>, b: Node<'_>) -> bool {
    a.syntax() == b.syntax() || ((a.holds_comment() || b.holds_comment()) && same_code(vec![a], vec![b]))
}

/// Whether it is a sign or a word such as `and`.
pub(super) fn is_token(node: Node<'_>) -> bool {
    node.is(Tag::Token)
}

/// The operands and the operator of `left op right`.
pub(super) fn binary(node: Node<'_>) -> Option<(Node<'_>, &[u8], Node<'_>)> {
    match code(node)[..] {
        [left, operator, right] if is_token(operator) && !is_token(left) => Some((left, operator.raw_label(), right)),
        _ => None,
    }
}

pub(super) fn is_string(node: Node<'_>) -> bool {
    node.is(Tag::String)
}

pub(super) fn is_number(node: Node<'_>) -> bool {
    matches!(node.raw_label(), [b'0'..=b'9', ..] | [b'.' | b'-', b'0'..=b'9', ..]) && !is_string(node)
}

/// What a call calls, as the parts before its arguments.
pub(super) fn callee(call: Node<'_>) -> Option<Vec<Node<'_>>> {
    let mut parts = code(call);
    parts.truncate(parts.iter().position(|part| part.role() == Role::Arguments)?);
    parts.retain(|part| !part.is(Tag::TypeArguments));
    Some(parts)
}

/// A subtree's last token, such as the method's name in `a.b.c`.
pub(super) fn last_leaf(mut node: Node<'_>) -> Node<'_> {
    while let Some(&last) = code(node).last() {
        node = last;
    }
    node
}
