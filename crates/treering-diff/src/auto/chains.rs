//! Pairs long chains, such as thousands of strings joined by `+`.
//!
//! A chain nests to the left, so one more link at its end would shift every other if the two were
//! compared from the top. They are compared as lists instead.

use treering_dag::{Node, Place, Role, View};

use crate::Pair;
use crate::lcs::lcs;
use crate::matching::Matching;

/// The fewest links that make a chain.
const LONG: usize = 16;

/// A node, its first child and so on while the kind stays, the innermost first.
fn links<S>(view: &View<'_, S>, top: Place<S>) -> Vec<Place<S>> {
    let below = |&link: &Place<S>| {
        view.children(link).next().filter(|&first| view.kind(first) == view.kind(top) && view.size(first) > 1)
    };
    let mut links: Vec<_> = std::iter::successors(Some(top), below).collect();
    links.reverse();
    links
}

/// The pairs of links, if the two nodes head chains: those with the same last operand, and
/// those between them in order.
pub(super) fn align(m: &Matching<'_, '_>, (a, b): Pair) -> Vec<Pair> {
    let (olds, news) = (links(m.old, a), links(m.new, b));
    if !m.budget.spend(olds.len() + news.len()) {
        return Vec::new();
    }
    if olds.len().min(news.len()) < LONG || m.old.kind(a) != m.new.kind(b) {
        return Vec::new();
    }
    let old_operands: Vec<_> = olds.iter().map(|&link| m.old.syntax(Place::new(link.0 - 1))).collect();
    let new_operands: Vec<_> = news.iter().map(|&link| m.new.syntax(Place::new(link.0 - 1))).collect();
    let mut pairs = Vec::new();
    let mut from = (0, 0);
    for (i, j) in lcs(&old_operands, &new_operands).into_iter().chain([(olds.len(), news.len())]) {
        pairs.extend(olds[from.0..i].iter().copied().zip(news[from.1..j].iter().copied()));
        pairs.extend(olds.get(i).copied().zip(news.get(j).copied()));
        from = (i + 1, j + 1);
    }
    pairs
}

/// Whether two chains such as `a.b(..).c(..)` start alike and name the same members in the same order.
pub(super) fn has_same_links(mut old: Node<'_>, mut new: Node<'_>) -> bool {
    let names =
        |node: Node<'_>| node.children().skip(1).filter(|child| child.role() == Role::Name).map(Node::syntax).next();
    let mut count = 0;
    while old.syntax() != new.syntax() {
        let Some(firsts) = old.children().next().zip(new.children().next()) else { return false };
        if old.kind() != new.kind() || names(old) != names(new) {
            return false;
        }
        count += usize::from(names(old).is_some());
        (old, new) = firsts;
    }
    count > 0
}
