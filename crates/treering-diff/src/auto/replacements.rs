//! Pairs a value or a call with the one that took its place, when nothing else claims either.

use treering_dag::{New, Node, Old, Place, Role};
use treering_syntax::{Meant, Tag};

use super::expressions;
use crate::Pair;
use crate::matching::Matching;

/// A name, a type or a literal. One can stand for another, whatever their kinds.
pub(super) fn is_value(node: Node<'_>) -> bool {
    node.size() == 1
        && matches!(node.role(), Role::Other | Role::Name | Role::TypeName)
        && !node.is(Tag::Token)
        && node.raw_label().iter().any(|byte| byte.is_ascii_alphanumeric() || b"\"'`".contains(byte))
}

fn is_call(node: Node<'_>) -> bool {
    node.role() == Role::Other && node.children().any(|child| child.role() == Role::Arguments)
}

/// The children of two nodes that stand alone between the same paired neighbours.
fn in_one_place(m: &Matching<'_, '_>, (a, b): Pair) -> Vec<Pair> {
    let olds: Vec<Place<Old>> = m.old.children(a).collect();
    let news: Vec<Place<New>> = m.new.children(b).collect();
    let index_of_partner = |old: Place<Old>| news.binary_search(&m.map.old.partner(old)?).ok();
    let mut found = Vec::new();
    for (i, &old) in olds.iter().enumerate().filter(|&(_, &old)| m.map.old.is_free(old)) {
        let j = if i == 0 { Some(0) } else { index_of_partner(olds[i - 1]).map(|before| before + 1) };
        let next = olds.get(i + 1).map_or(Some(news.len()), |&after| index_of_partner(after));
        if let Some(j) = j.filter(|j| next == Some(j + 1)) {
            found.push((old, news[j]));
        }
    }
    found
}

/// Works through the pairs that were left with free children on both sides.
pub(super) fn pair(m: &mut Matching<'_, '_>) {
    while let Some(parents) = m.buffers.unsettled.pop() {
        for (a, b) in in_one_place(m, parents) {
            let (old, new) = (m.old.node(a), m.new.node(b));
            if !m.untouched(a, b) {
                continue;
            }
            if (is_value(old) && is_value(new)) || (old.size() + new.size() == 2 && old.same_sort(new)) {
                m.link_or_whole(a, b);
            } else if old.kind() == new.kind()
                && is_call(old)
                && !old.holds_block()
                && !new.holds_block()
                && m.relate((a, b))
            {
                expressions::pair(m, (a, b));
            }
        }
    }
}
