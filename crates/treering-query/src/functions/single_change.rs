//! Finds the one statement in which two members differ.

use serde::Serialize;
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

use super::code_parts::{code, same};
use super::fix_patterns::Site;

#[derive(Serialize)]
pub(crate) struct SingleChange {
    /// One of the 16 of ManySStuBs4J.
    pattern: Option<&'static str>,
    /// Where none of those fits.
    broad_pattern: Option<&'static str>,
    before: String,
    after: String,
    /// The lines between the new member's start and the statement's.
    lines_above: u32,
}

/// Two nodes in the same place, of which the new one starts `lines_above` lines into its member.
#[derive(Clone, Copy)]
struct Step<'d> {
    old: Node<'d>,
    new: Node<'d>,
    lines_above: u32,
}

fn holds_statement(node: Node<'_>) -> bool {
    node.holds_block() || node.role().is_statement()
}

/// A statement's text, or a compound one's or a declaration's up to its body.
fn head(mut node: Node<'_>) -> String {
    // Where `if` is an expression, a statement stands around it.
    if let [only] = code(node)[..]
        && node.role() != Role::Jump
        && only.children().any(|child| child.role() == Role::Block)
    {
        node = only;
    }
    let mut text = node.print();
    let mut offset = 0;
    for (child, gap) in node.children().zip(node.gaps()) {
        offset += gap.len();
        if child.role() == Role::Block
            || child.role() == Role::Clause
            || (child.role().is_statement() && !node.is(Tag::Counted))
        {
            text.truncate(if node.is(Tag::TestsLast) { text.len() } else { offset });
            break;
        }
        offset += child.text_len() as usize;
    }
    String::from_utf8_lossy(&text).trim_end().into()
}

/// The children of a pair that hold its whole difference, if there are such.
fn step_down(Step { old, new, lines_above }: Step<'_>) -> Option<Step<'_>> {
    let (olds, news) = (code(old), code(new));
    if old.kind() != new.kind() || olds.len() != news.len() {
        return None;
    }
    let differing: Vec<_> = (0..olds.len()).filter(|&at| !same(olds[at], news[at])).collect();
    let [at] = differing[..] else { return None };
    let index = new.children().enumerate().filter(|(_, child)| child.role() != Role::Comment).nth(at)?.0;
    let in_children: u32 = new.children().take(index).map(Node::line_breaks).sum();
    let in_gaps: u32 = new.gaps().take(index + 1).map(treering_dag::line_breaks).sum();
    Some(Step { old: olds[at], new: news[at], lines_above: lines_above + in_children + in_gaps })
}

pub(crate) fn single_change([old, new]: [Node<'_>; 2]) -> Option<SingleChange> {
    let path: Vec<_> =
        std::iter::successors(Some(Step { old, new, lines_above: 0 }), |&step| step_down(step)).collect();
    let (&Step { old, new, .. }, above) = path.split_last()?;
    let nested = |node| code(node).into_iter().filter(|&child| holds_statement(child)).collect::<Vec<_>>();
    let same_inside =
        nested(old).len() == nested(new).len() && nested(old).into_iter().zip(nested(new)).all(|(a, b)| same(a, b));
    if same(old, new) || !same_inside || old.role() == Role::Block || new.role() == Role::Block {
        return None;
    }
    let is_unit = |node: Node<'_>| {
        let is_clause = node.role() == Role::Clause && node.children().any(|child| child.role() == Role::Block);
        node.role().is_statement() || node.role().is_declaration() || is_clause
    };
    // The value at the end of a block has no statement around it.
    let in_block = |at: usize| at > 0 && path[at - 1].old.role() == Role::Block;
    let unit = (0..path.len()).rfind(|&at| (is_unit(path[at].old) && is_unit(path[at].new)) || in_block(at))?;
    let (before, after) = (head(path[unit].old), head(path[unit].new));
    let site = Site { old, new, above: &Vec::from_iter(above.iter().map(|step| step.old)) };
    let pattern = site.known_pattern();
    let broad_pattern = pattern.is_none().then(|| site.broad_pattern());
    (before != after).then(|| SingleChange {
        pattern,
        broad_pattern,
        before,
        after,
        lines_above: path[unit].lines_above,
    })
}
