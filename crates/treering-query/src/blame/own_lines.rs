//! Shares a file's lines of code among its statements, so that none is counted twice.

use std::borrow::Cow;

use treering_code::Code;
use treering_dag::{Node, Role};

/// What is still to be passed, each with the index of the innermost part around it.
enum Step<'d> {
    Node(Code<'d>, Option<usize>),
    Text(Cow<'d, [u8]>, Option<usize>),
}

/// For each of some places, outer ones first, the number of lines whose first code is its own. Comments are no code.
pub(super) fn own_lines(root: Node<'_>, parts: &[u32]) -> Vec<u32> {
    let (mut counts, mut next, mut is_counted) = (vec![0; parts.len()], 0, false);
    let mut pending = vec![Step::Node(Code::root(root), None)];
    while let Some(step) = pending.pop() {
        match step {
            Step::Text(text, part) => {
                for &byte in text.iter() {
                    if let Some(part) = part.filter(|_| !is_counted && !byte.is_ascii_whitespace()) {
                        (counts[part], is_counted) = (counts[part] + 1, true);
                    }
                    is_counted &= !b"\r\n".contains(&byte);
                }
            }
            Step::Node(code, mut part) => {
                if parts.get(next) == Some(&code.place) {
                    (part, next) = (Some(next), next + 1);
                }
                let holds_part = parts.get(next).is_some_and(|&own| code.holds(own));
                if code.role() == Role::Comment && !holds_part {
                    is_counted &= code.line_breaks() == 0;
                } else if is_counted && code.line_breaks() == 0 && !holds_part {
                    continue;
                } else if code.child_count() == 0 {
                    pending.push(Step::Text(code.print().into(), part));
                } else {
                    let (start, mut children) = (pending.len(), code.inside());
                    for gap in code.node.gaps() {
                        pending.push(Step::Text(gap.into(), part));
                        pending.extend(children.next().map(|child| Step::Node(child, part)));
                    }
                    pending[start..].reverse();
                }
            }
        }
    }
    counts
}
