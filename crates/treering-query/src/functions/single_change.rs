//! Finds the one statement in which two Java members differ, and names the change with one of
//! the 16 patterns of ManySStuBs4J (Karampatsis and Sutton, 2020).

use serde::Serialize;
use treering_dag::{Node, Role};

#[derive(Serialize)]
pub(crate) struct SingleChange {
    pattern: Option<&'static str>,
    before: String,
    after: String,
    /// The lines between the new member's start and the statement's.
    lines_above: u32,
}

fn code(node: Node<'_>) -> Vec<Node<'_>> {
    node.children().filter(|child| child.role() != Role::Comment).collect()
}

fn kind(node: Node<'_>) -> &str {
    &node.info().name
}

/// Whether two subtrees are the same but for their comments.
fn same(a: Node<'_>, b: Node<'_>) -> bool {
    let outline = |node: Node<'_>| {
        node.walk()
            .filter(|inner| inner.role() != Role::Comment)
            .map(|inner| (inner.kind(), code(inner).len(), inner.label().into_owned()))
            .collect::<Vec<_>>()
    };
    a.syntax() == b.syntax() || ((a.holds_comment() || b.holds_comment()) && outline(a) == outline(b))
}

fn holds_statement(node: Node<'_>) -> bool {
    node.holds_block() || node.role().is_statement()
}

/// A statement's text, or a compound one's or a declaration's up to its body.
fn head(node: Node<'_>) -> String {
    let mut text = node.print();
    let mut offset = 0;
    for (child, gap) in node.children().zip(node.gaps()) {
        offset += gap.len();
        if child.role() == Role::Block
            || child.role() == Role::Clause
            || (child.role().is_statement() && kind(node) != "for_statement")
        {
            text.truncate(if kind(node) == "do_statement" { text.len() } else { offset });
            break;
        }
        offset += child.text_len() as usize;
    }
    String::from_utf8_lossy(&text).trim_end().into()
}

pub(crate) fn single_change([old, new]: [Node<'_>; 2]) -> Option<SingleChange> {
    // Down to the smallest pair that holds the whole difference.
    let mut path = vec![(old, new, 0)];
    while let Some(&(a, b, lines)) = path.last().filter(|(a, b, _)| a.kind() == b.kind()) {
        let (olds, news) = (code(a), code(b));
        let differing: Vec<_> =
            olds.iter().zip(&news).enumerate().filter(|(_, (a, b))| !same(**a, **b)).map(|found| found.0).collect();
        let [at] = differing[..] else { break };
        if olds.len() != news.len() {
            break;
        }
        let index = b.children().enumerate().filter(|(_, child)| child.role() != Role::Comment).nth(at)?.0;
        let above = b
            .children()
            .take(index)
            .map(Node::line_breaks)
            .chain(b.gaps().take(index + 1).map(treering_dag::line_breaks));
        path.push((olds[at], news[at], lines + above.sum::<u32>()));
    }
    let &(a, b, _) = path.last()?;
    let nested = |node| code(node).into_iter().filter(|&child| holds_statement(child)).collect::<Vec<_>>();
    let same_inside =
        nested(a).len() == nested(b).len() && nested(a).into_iter().zip(nested(b)).all(|(a, b)| same(a, b));
    if same(a, b) || !same_inside || a.role() == Role::Block || b.role() == Role::Block {
        return None;
    }
    let is_unit =
        |node: Node<'_>| node.role().is_statement() || node.role().is_declaration() || kind(node) == "catch_clause";
    let &(before, after, lines_above) = path.iter().rfind(|(a, b, _)| is_unit(*a) && is_unit(*b))?;
    let (before, after) = (head(before), head(after));
    let pairs: Vec<_> = path.iter().map(|&(a, b, _)| (a, b)).collect();
    (before != after).then(|| SingleChange { pattern: pattern(&pairs), before, after, lines_above })
}

/// Whether `short` is `long` with some items left out.
fn is_subsequence(short: &[Node<'_>], long: &[Node<'_>]) -> bool {
    let mut rest = long.iter();
    short.len() < long.len() && short.iter().all(|item| rest.any(|other| same(*item, *other)))
}

/// The operator, if `outer` is `inner` joined to something by one.
fn joined_by(inner: Node<'_>, outer: Node<'_>) -> Option<Vec<u8>> {
    let [left, operator, right] = code(outer)[..] else { return None };
    let is_inner = |side: Node<'_>| {
        same(side, inner)
            || (kind(side) == "parenthesized_expression" && code(side).iter().all(|only| same(*only, inner)))
    };
    (kind(outer) == "binary_expression" && (is_inner(left) || is_inner(right))).then(|| operator.raw_label().into())
}

/// `path` leads from the members to the smallest differing pair.
fn pattern(path: &[(Node<'_>, Node<'_>)]) -> Option<&'static str> {
    let (&(a, b), above) = path.split_last()?;
    let parent = above.last().map(|pair| pair.0);
    let parent_kind = parent.map_or("", kind);
    let (olds, news) = (code(a), code(b));
    let both = |test: &dyn Fn(&str) -> bool| test(kind(a)) && test(kind(b));
    let part =
        |nodes: &[Node<'_>], name: &str| nodes.iter().find(|node| kind(**node) == name).map(|node| node.syntax());
    let only_differs_in = |name: &str| {
        let rest = |nodes: &[Node<'_>]| {
            nodes.iter().filter(|node| kind(**node) != name).map(|node| node.syntax()).collect::<Vec<_>>()
        };
        a.kind() == b.kind() && rest(&olds) == rest(&news) && part(&olds, name) != part(&news, name)
    };
    let has_keywords =
        |node: Node<'_>| node.walk().filter(|inner| kind(*inner) == "keyword").map(Node::syntax).collect::<Vec<_>>();
    let in_condition =
        above.iter().rev().find(|pair| !["binary_expression", "parenthesized_expression"].contains(&kind(pair.0)));
    let in_condition = in_condition.is_some_and(|pair| kind(pair.0) == "if_statement");
    let unary_of = |outer: Node<'_>, inner| {
        kind(outer) == "unary_expression" && code(outer).last().is_some_and(|operand| same(*operand, inner))
    };
    let is_callee = |parent: Node<'_>| code(parent).iter().rev().nth(1).is_some_and(|name| name.id() == a.id());
    let is_swap = || {
        let moved: Vec<_> =
            (0..olds.len()).filter(|&at| olds.len() == news.len() && !same(olds[at], news[at])).collect();
        matches!(moved[..], [i, j] if same(olds[i], news[j]) && same(olds[j], news[i]))
    };
    let arguments = both(&|kind| kind == "argument_list");
    let throws = both(&|kind| kind == "throws");

    let rules = [
        (
            "ADD_THROWS_EXCEPTION",
            (throws && is_subsequence(&olds, &news)) || (only_differs_in("throws") && part(&olds, "throws").is_none()),
        ),
        (
            "DELETE_THROWS_EXCEPTION",
            (throws && is_subsequence(&news, &olds)) || (only_differs_in("throws") && part(&news, "throws").is_none()),
        ),
        (
            "CHANGE_MODIFIER",
            (both(&|kind| kind == "modifiers") || parent_kind == "modifiers" || only_differs_in("modifiers"))
                && has_keywords(a) != has_keywords(b),
        ),
        ("MORE_SPECIFIC_IF", in_condition && joined_by(a, b).is_some_and(|operator| operator == b"&&")),
        ("LESS_SPECIFIC_IF", in_condition && joined_by(a, b).is_some_and(|operator| operator == b"||")),
        ("SWAP_BOOLEAN_LITERAL", both(&|kind| kind == "true" || kind == "false")),
        ("CHANGE_NUMERAL", both(&|kind| kind.ends_with("integer_literal") || kind.ends_with("floating_point_literal"))),
        (
            "CHANGE_OPERATOR",
            kind(a) == "operator" && ["binary_expression", "assignment_expression"].contains(&parent_kind),
        ),
        ("CHANGE_UNARY_OPERATOR", kind(a) == "operator" || unary_of(a, b) || unary_of(b, a)),
        ("SWAP_ARGUMENTS", arguments && is_swap()),
        ("OVERLOAD_METHOD_MORE_ARGS", arguments && is_subsequence(&olds, &news)),
        ("OVERLOAD_METHOD_DELETED_ARGS", arguments && is_subsequence(&news, &olds)),
        ("DIFFERENT_METHOD_SAME_ARGS", parent_kind == "method_invocation" && parent.is_some_and(is_callee)),
        (
            "CHANGE_CALLER_IN_FUNCTION_CALL",
            parent_kind == "method_invocation" && both(&|kind| kind != "argument_list" && kind != "type_arguments"),
        ),
        ("CHANGE_OPERAND", parent_kind == "binary_expression" && !both(&|kind| kind == "string_literal")),
        ("CHANGE_IDENTIFIER", both(&|kind| kind == "identifier" || kind == "type_identifier")),
    ];
    rules.into_iter().find(|rule| rule.1).map(|rule| rule.0)
}
