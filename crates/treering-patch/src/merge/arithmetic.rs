//! Two edits of one sum or comparison are mostly two answers to one problem, and together they are wrong.

use treering_dag::{Node, Role};

#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "%", "**", "//", "<<", ">>", ">>>", "&", "|", "^", "~", "!", "not", "<", ">", "<=", ">=", "==", "!=", "===", "!==",
    "~=", "<=>", "in", "is", "not in", "is not", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=", "..", "..=", "++", "--",
];
/// A longer list of tokens is no single operation.
const MOST: u32 = 7;

/// Whether it calculates or compares. `&&` and `||` only join conditions that each stand by themselves.
pub(super) fn is_operation(node: Node<'_>) -> bool {
    let is_operator = |part: Node<'_>| OPERATORS.iter().any(|operator| operator.as_bytes() == part.raw_label());
    let is_expression = matches!(node.role(), Role::Other | Role::Statement);
    is_expression && node.child_count() <= MOST && !node.holds_block() && node.children().any(is_operator)
}
