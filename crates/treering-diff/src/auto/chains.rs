//! Pairs chains, such as the calls of a builder or thousands of strings joined by `+`.
//!
//! A chain nests to the left, so one more link at its end would shift every other if the two were
//! compared from the top. They are compared as lists instead.

use treering_dag::{Node, Place, Role, View};

use crate::Pair;
use crate::lcs::lcs;
use crate::matching::Matching;

/// The fewest links that make a chain: of calls, and of anything else.
const LONG: [usize; 2] = [4, 16];

/// A node, its first child and so on, the innermost first.
fn links<S>(view: &View<'_, S>, top: Place<S>) -> Vec<Place<S>> {
    let below = |&link: &Place<S>| {
        view.children(link)
            .next()
            .filter(|&first| view.role(first) == Role::Other && view.node(first).child_count() > 1)
    };
    let mut links: Vec<_> = std::iter::successors(Some(top), below).collect();
    links.reverse();
    links
}

/// A hash of what a link adds to those before it, and one of the name that it adds or calls.
fn keys(link: Node<'_>) -> [u64; 2] {
    let mix = |hash: u64, part: Node<'_>| hash.rotate_left(7) ^ part.hash();
    let own = link.children().skip(1).find(|part| part.role() == Role::Name);
    let called = || link.children().next()?.children().next_back().filter(|_| is_call(link));
    let name = own.or_else(called).into_iter().fold(link.info().hash, mix);
    [link.children().skip(1).fold(name, mix), name]
}

fn is_call(link: Node<'_>) -> bool {
    link.children().next_back().is_some_and(|last| last.role() == Role::Arguments)
}

/// The pairs of links, if the two nodes head chains: those that add the same, between them those of
/// one name, and between those the rest in order.
pub(super) fn align(m: &Matching<'_, '_>, (a, b): Pair) -> Vec<Pair> {
    if m.old.kind(a) != m.new.kind(b) || (m.old.node(a).height().min(m.new.node(b).height()) as usize) < LONG[0] {
        return Vec::new();
    }
    let (olds, news) = (links(m.old, a), links(m.new, b));
    let calls = [
        olds.iter().filter(|&&link| is_call(m.old.node(link))).count(),
        news.iter().filter(|&&link| is_call(m.new.node(link))).count(),
    ];
    let is_long = calls[0].min(calls[1]) >= LONG[0] || olds.len().min(news.len()) >= LONG[1];
    if !m.budget.spend(olds.len() + news.len()) || !is_long {
        return Vec::new();
    }
    let old_keys: Vec<_> = olds.iter().map(|&link| keys(m.old.node(link))).collect();
    let new_keys: Vec<_> = news.iter().map(|&link| keys(m.new.node(link))).collect();
    let (mut pairs, mut gaps) = (Vec::new(), vec![(0..olds.len(), 0..news.len())]);
    for level in 0..3 {
        for (in_olds, in_news) in std::mem::take(&mut gaps) {
            let old_key = |i: usize| old_keys[i].get(level).copied().unwrap_or_else(|| m.old.node(olds[i]).info().hash);
            let new_key = |j: usize| new_keys[j].get(level).copied().unwrap_or_else(|| m.new.node(news[j]).info().hash);
            let same =
                lcs(&Vec::from_iter(in_olds.clone().map(old_key)), &Vec::from_iter(in_news.clone().map(new_key)));
            let mut from = (in_olds.start, in_news.start);
            for (i, j) in same.into_iter().map(|(i, j)| (in_olds.start + i, in_news.start + j)) {
                pairs.push((olds[i], news[j]));
                gaps.push((from.0..i, from.1..j));
                from = (i + 1, j + 1);
            }
            gaps.push((from.0..in_olds.end, from.1..in_news.end));
        }
    }
    pairs.sort_unstable();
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
