//! Pairs blocks and clauses, once the statements in and around them are paired.

use hashbrown::HashSet;
use treering_dag::{Node, Place, Role, View};

use super::statements::{is_container, is_item};
use crate::Pair;
use crate::lcs::lcs;
use crate::matching::Matching;
use crate::similarity::Bag;

/// The blocks, clauses and member lists nearest below a node.
fn nearest<S>(view: &View<'_, S>, owner: Place<S>) -> Vec<Place<S>> {
    let mut found = Vec::new();
    let mut stack = vec![owner];
    while let Some(place) = stack.pop() {
        let role = view.role(place);
        if place.0 != owner.0 && is_container(role) {
            found.push(place);
        } else {
            stack.extend(
                view.children(place)
                    .rev()
                    .filter(|&child| view.node(child).holds_block() && !is_item(view.role(child), role)),
            );
        }
    }
    found
}

/// Pairs the containers of two paired nodes: by the items that they share, then by their place.
/// `items` has the paired items, sorted.
pub(super) fn pair(m: &Matching<'_, '_>, owners: Pair, items: &[Pair]) -> Vec<Pair> {
    let mut found = Vec::new();
    let mut pending =
        Vec::from_iter(Some(owners).filter(|&(a, b)| m.old.node(a).holds_block() && m.new.node(b).holds_block()));
    while let Some((old_owner, new_owner)) = pending.pop() {
        let (mut olds, mut news) = (nearest(m.old, old_owner), nearest(m.new, new_owner));
        let first = found.len();
        let anchored = olds.iter().filter_map(|&a| Some((a, m.map.old.partner(a)?)));
        found.extend(anchored.filter(|(_, b)| news.binary_search(b).is_ok()));
        olds.retain(|a| found[first..].binary_search_by_key(a, |pair| pair.0).is_err());
        news.retain(|&b| m.map.new.partner(b).is_none_or(|a| found[first..].binary_search(&(a, b)).is_err()));
        olds.retain(|&a| !m.map.old.is_whole(a));
        news.retain(|&b| !m.map.new.is_whole(b));
        if olds.len() > 1 || news.len() > 1 {
            let mut scored = Vec::new();
            for &a in &olds {
                let inside = items[items.partition_point(|item| item.0.0 < m.old.span(a).start)..]
                    .iter()
                    .take_while(|item| item.0 < a);
                let holder = |b| {
                    news.get(news.partition_point(|&holder| holder < b))
                        .copied()
                        .filter(|&holder| m.new.contains(holder, b))
                };
                let mut holders: Vec<_> = inside
                    .take(256)
                    .filter_map(|item| holder(item.1))
                    .filter(|&b| m.new.kind(b) == m.old.kind(a))
                    .collect();
                holders.sort_unstable();
                for same in holders.chunk_by(|x, y| x == y) {
                    let b = same[0];
                    scored.push((
                        same_head(m, (a, b)),
                        same.len(),
                        m.old.index_in_parent(a) == m.new.index_in_parent(b),
                        std::cmp::Reverse((a, b)),
                    ));
                }
            }
            scored.sort_unstable();
            let mut taken = (HashSet::new(), HashSet::new());
            for (.., std::cmp::Reverse((a, b))) in scored.into_iter().rev() {
                if !taken.0.contains(&a) && !taken.1.contains(&b) {
                    taken.0.insert(a);
                    taken.1.insert(b);
                    found.push((a, b));
                }
            }
            olds.retain(|a| !taken.0.contains(a));
            news.retain(|b| !taken.1.contains(b));
        }
        let old_kinds: Vec<_> = olds.iter().map(|&a| m.old.role(a) as u8).collect();
        let new_kinds: Vec<_> = news.iter().map(|&b| m.new.role(b) as u8).collect();
        let in_order = lcs(&old_kinds, &new_kinds).into_iter().map(|(i, j)| (olds[i], news[j]));
        found.extend(in_order.filter(|&(a, b)| m.old.kind(a) == m.new.kind(b) || m.old.role(a) != Role::Clause));
        pending.extend(
            found[first..].iter().filter(|&&(a, b)| {
                m.old.role(a) != Role::Block && m.new.role(b) != Role::Block && !m.map.old.is_whole(a)
            }),
        );
    }
    found
}

/// Whether two clauses start alike, as two `catch` clauses of one exception do.
fn same_head(m: &Matching<'_, '_>, (a, b): Pair) -> bool {
    let heads = (m.old.node(a).children().next(), m.new.node(b).children().next());
    m.old.role(a) == Role::Clause
        && matches!(heads, (Some(a), Some(b)) if a.role() == Role::Other && Bag::below(a).likeness(&Bag::below(b)) > 0.6)
}

/// Pairs the blocks that lost their owner, such as an `else` that became an `else if`, by the
/// statements that stand directly in both.
pub(super) fn pair_orphans(m: &Matching<'_, '_>, items: &[Pair], paired: &[Pair]) -> Vec<Pair> {
    let parents = items.iter().filter_map(|&(a, b)| m.old.parent(a).zip(m.new.parent(b)));
    let mut votes: Vec<Pair> =
        parents.filter(|&(a, b)| m.old.role(a) == Role::Block && m.old.kind(a) == m.new.kind(b)).collect();
    if votes.is_empty() {
        return votes;
    }
    votes.sort_unstable();
    let (mut olds, mut news): (HashSet<_>, HashSet<_>) = paired.iter().copied().unzip();
    let mut found = Vec::new();
    for same in votes.chunk_by(|x, y| x == y) {
        let (a, b) = same[0];
        // A block with twice as many is too long, however long it is.
        let count =
            |node: Node<'_>| node.children().filter(|child| child.role() != Role::Comment).take(2 * same.len()).count();
        let is_body = m.old.parent(a).is_some_and(|up| m.old.role(up).is_declaration())
            || m.new.parent(b).is_some_and(|up| m.new.role(up).is_declaration());
        if !is_body
            && same.len() as f64 >= 0.9 * count(m.old.node(a)).max(count(m.new.node(b))) as f64
            && !olds.contains(&a)
            && !news.contains(&b)
        {
            olds.insert(a);
            news.insert(b);
            found.push((a, b));
        }
    }
    found
}
