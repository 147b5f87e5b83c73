//! Two edits of one sum or comparison are mostly two answers to one problem, and together they are wrong.

use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

use crate::tree::{Spot, Tree};

#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "%", "**", "//", "<<", ">>", ">>>", "&", "|", "^", "~", "!", "not", "<", ">", "<=", ">=", "==", "!=", "===", "!==",
    "~=", "<=>", "in", "is", "not in", "is not", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=", "..", "..=", "++", "--",
];
/// A longer list of tokens is no single operation.
const MOST: u32 = 7;

/// Whether it calculates or compares. `&&` and `||` only join conditions that each stand by themselves.
pub(crate) fn is_operation(node: Node<'_>) -> bool {
    let is_operator = |part: Node<'_>| OPERATORS.iter().any(|operator| operator.as_bytes() == part.raw_label());
    let is_expression = matches!(node.role(), Role::Other | Role::Statement);
    is_expression && node.child_count() <= MOST && !node.holds_block() && node.children().any(is_operator)
}

/// Whether it asks if a value is there.
pub(crate) fn is_test(node: Node<'_>) -> bool {
    const TESTS: &[&str] =
        &["&&", "||", "??", "and", "or", "!", "not", "typeof", "==", "!=", "===", "!==", "~=", "?.", "??=", "||="];
    node.children().any(|part| {
        TESTS.iter().any(|test| test.as_bytes() == part.raw_label()) || (part.is(Tag::Optional) && part.is(Tag::Marker))
    })
}

/// Whether an operation takes a node as it is, or in brackets.
pub(crate) fn is_operand(tree: &Tree<'_>, spot: Spot) -> bool {
    let mut around = tree.around(spot).map(|above| tree.node(above));
    around.find(|above| !above.is(Tag::Parentheses)).is_some_and(is_operation)
}
