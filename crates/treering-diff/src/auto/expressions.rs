//! Pairs what is left inside two paired statements or heads.

use hashbrown::HashMap;
use treering_dag::{Kind, New, Node, Old, Place, Role, SyntaxId, View};

use super::chains;
use super::statements::{is_container, is_item};
use super::unique::Unique;
use crate::Pair;
use crate::lcs::lcs;
use crate::mapping::Half;
use crate::matching::{Buffers, Matching};
use crate::similarity::Bag;

/// The most free nodes below a pair that are compared by their tokens.
const SMALL: u32 = 400;

/// The free children of a node that are no statements, declarations or blocks.
fn free_parts<S, T>(
    view: &View<'_, S>,
    half: &Half<S, T>,
    parent: Place<S>,
) -> impl DoubleEndedIterator<Item = Place<S>> {
    let role = view.role(parent);
    let is_part =
        move |inner| !is_item(inner, role) && !is_container(inner) && !matches!(inner, Role::Import | Role::Package);
    view.children(parent).filter(move |&child| half.is_free(child) && is_part(view.role(child)))
}

/// These nodes and the free parts below them, in pre-order.
fn with_descendants<S, T>(view: &View<'_, S>, half: &Half<S, T>, roots: &[Place<S>]) -> Vec<Place<S>> {
    let (mut found, mut stack) = (Vec::with_capacity(32), Vec::with_capacity(roots.len() + 16));
    stack.extend(roots.iter().rev());
    while let Some(place) = stack.pop() {
        found.push(place);
        stack.extend(free_parts(view, half, place).rev());
    }
    found
}

/// The kind and the key of `key: value` or `pattern => value`. Such an entry stays itself while its key does.
fn key_of_entry<S>(view: &View<'_, S>, place: Place<S>) -> Option<(Kind, SyntaxId)> {
    let node = Some(view.node(place)).filter(|node| node.child_count() == 2)?;
    let is_entry = matches!(node.gaps().nth(1)?.trim_ascii(), b":" | b"=>");
    node.children().next().filter(|_| is_entry).map(|key| (node.kind(), key.syntax()))
}

/// The free names below these nodes, if there is also a name among them.
fn inner_leaves<S, T>(view: &View<'_, S>, half: &Half<S, T>, roots: &[Place<S>]) -> Vec<SyntaxId> {
    let is_name = |&place: &Place<S>| view.role(place) == Role::Name;
    if !roots.iter().any(is_name) {
        return Vec::new();
    }
    let outer = Vec::from_iter(roots.iter().copied().filter(|&root| view.size(root) > 1));
    with_descendants(view, half, &outer).into_iter().filter(is_name).map(|name| view.syntax(name)).collect()
}

/// Drops the nodes that were linked since the lists were made.
fn keep_free(m: &Matching<'_, '_>, olds: &mut Vec<Place<Old>>, news: &mut Vec<Place<New>>) {
    olds.retain(|&a| m.map.old.is_free(a));
    news.retain(|&b| m.map.new.is_free(b));
}

/// Pairs the parts of two nodes, from the top down. The two need not be of one kind.
pub(super) fn pair(m: &mut Matching<'_, '_>, root: Pair) {
    let mut buffers = std::mem::take(&mut m.buffers);
    pair_with(m, root, &mut buffers);
    m.buffers = buffers;
}

fn pair_with(m: &mut Matching<'_, '_>, root: Pair, buffers: &mut Buffers) {
    let Buffers { pending, olds, news, old_left, new_left, unsettled, .. } = buffers;
    let mut bags = HashMap::new();
    pending.push(root);
    while let Some((a, b)) = pending.pop() {
        olds.extend(free_parts(m.old, &m.map.old, a));
        news.extend(free_parts(m.new, &m.map.new, b));
        link_in_order(
            m,
            olds,
            news,
            |view, place| Some(view.syntax(place)),
            |view, place| Some(view.syntax(place)),
            pending,
        );
        keep_free(m, olds, news);
        link_in_order(m, olds, news, key_of_entry, key_of_entry, pending);
        keep_free(m, olds, news);
        if olds.is_empty() || news.is_empty() {
            old_left.append(olds);
            new_left.append(news);
            continue;
        }
        let size = olds.iter().map(|&a| m.old.size(a)).sum::<u32>().max(news.iter().map(|&b| m.new.size(b)).sum());
        let tallest = olds.iter().copied().max_by_key(|&a| m.old.node(a).height());
        let tallest = tallest.zip(news.iter().copied().max_by_key(|&b| m.new.node(b).height()));
        // The outermost goes first, so that an identical start of the chain is mapped whole.
        for link in tallest.map(|top| chains::align(m, top)).into_iter().flatten().rev() {
            pending.extend((m.map.both_free(link.0, link.1) && m.relate(link)).then_some(link));
        }
        keep_free(m, olds, news);
        if size <= SMALL && !olds.is_empty() && !news.is_empty() && m.budget.spend(size as usize * 8) {
            link_alike(m, olds, news, &mut bags, pending);
        }
        // What has the same kind and place is the same thing, changed. But a call of another
        // method on other things is another call.
        keep_free(m, olds, news);
        let is_call =
            |node: Node<'_>| node.children().any(|child| child.role() == Role::Arguments) || node.role().is_attached();
        let small = size <= SMALL;
        // Nor did a name become another if it is still there, further in.
        let in_olds = if small { inner_leaves(m.old, &m.map.old, olds) } else { Vec::new() };
        let in_news = if small { inner_leaves(m.new, &m.map.new, news) } else { Vec::new() };
        let key = |node: Node<'_>, others: &[SyntaxId]| {
            ((!small || !is_call(node)) && !others.contains(&node.syntax())).then(|| node.kind())
        };
        link_in_order(
            m,
            olds,
            news,
            |view, place| key(view.node(place), &in_news),
            |view, place| key(view.node(place), &in_olds),
            pending,
        );
        keep_free(m, olds, news);
        if !olds.is_empty() && !news.is_empty() {
            unsettled.push((a, b));
        }
        old_left.append(olds);
        new_left.append(news);
    }
    if !old_left.is_empty() && !new_left.is_empty() {
        let (olds, news) =
            (with_descendants(m.old, &m.map.old, old_left), with_descendants(m.new, &m.map.new, new_left));
        link_unique(m, &olds, &news, 1);
    }
    old_left.clear();
    new_left.clear();
}

/// Links a longest common subsequence of the nodes that have a key.
fn link_in_order<K: Copy + Eq + std::hash::Hash>(
    m: &mut Matching<'_, '_>,
    olds: &[Place<Old>],
    news: &[Place<New>],
    old_key: impl Fn(&View<'_, Old>, Place<Old>) -> Option<K>,
    new_key: impl Fn(&View<'_, New>, Place<New>) -> Option<K>,
    pending: &mut Vec<Pair>,
) {
    if olds.is_empty() || news.is_empty() {
        return;
    }
    if let (&[a], &[b]) = (olds, news) {
        let key = old_key(m.old, a);
        return pending.extend((key.is_some() && key == new_key(m.new, b) && m.relate((a, b))).then_some((a, b)));
    }
    let (olds, old_keys): (Vec<_>, Vec<_>) = olds.iter().filter_map(|&a| Some((a, old_key(m.old, a)?))).unzip();
    let (news, new_keys): (Vec<_>, Vec<_>) = news.iter().filter_map(|&b| Some((b, new_key(m.new, b)?))).unzip();
    for (i, j) in lcs(&old_keys, &new_keys) {
        pending.extend(m.relate((olds[i], news[j])).then_some((olds[i], news[j])));
    }
}

/// Links children to the most alike node of their kind: a child, or a node deeper down if code
/// was wrapped around it or taken from around it.
fn link_alike(
    m: &mut Matching<'_, '_>,
    olds: &[Place<Old>],
    news: &[Place<New>],
    bags: &mut HashMap<SyntaxId, Bag>,
    pending: &mut Vec<Pair>,
) {
    let all_olds = with_descendants(m.old, &m.map.old, olds);
    let all_news = with_descendants(m.new, &m.map.new, news);
    let mut scored = Vec::new();
    let inward = olds.iter().flat_map(|&a| all_news.iter().map(move |&b| (a, b)));
    let outward = all_olds.iter().filter(|a| !olds.contains(a)).flat_map(|&a| news.iter().map(move |&b| (a, b)));
    for (a, b) in inward.chain(outward).filter(|&(a, b)| m.old.kind(a) == m.new.kind(b)) {
        let direct = olds.contains(&a) && news.contains(&b);
        let (old, new) = (m.old.node(a), m.new.node(b));
        let likeness = if m.identical(a, b) {
            // A name that became part of a larger expression is found last, if it is still free.
            if old.size() == 1 && !direct { continue } else { 1.2 }
        } else if direct && chains::has_same_links(old, new) {
            1.0
        } else if (old.size() == 1 || new.size() == 1) && old.role() != Role::Comment {
            continue;
        } else if old.role() == Role::Comment {
            crate::similarity::word_likeness(old.raw_label(), new.raw_label())
        } else if m.budget.spend((old.size() + new.size()) as usize) {
            [old, new].into_iter().for_each(|node| _ = bags.entry(node.syntax()).or_insert_with(|| Bag::below(node)));
            bags[&old.syntax()].likeness(&bags[&new.syntax()])
        } else {
            continue;
        };
        if likeness >= if direct { 0.25 } else { 0.6 } {
            scored.push((likeness + if direct { 0.15 } else { 0.0 }, a, b));
        }
    }
    scored.sort_by(|x, y| y.0.total_cmp(&x.0));
    let mut linked: Vec<Pair> = Vec::new();
    for (_, a, b) in scored {
        let overlaps = |&(x, y): &Pair| {
            m.old.contains(x, a) || m.old.contains(a, x) || m.new.contains(y, b) || m.new.contains(b, y)
        };
        if !linked.iter().any(overlaps) {
            linked.push((a, b));
            pending.extend(m.relate((a, b)).then_some((a, b)));
        }
    }
}

/// Links the subtrees of `least` nodes or more that each list has exactly once. The lists are in pre-order.
pub(super) fn link_unique(m: &mut Matching<'_, '_>, olds: &[Place<Old>], news: &[Place<New>], least: u32) {
    if olds.is_empty() || news.is_empty() {
        return;
    }
    let unique = Unique::of(olds.iter().map(|&a| m.old.syntax(a)), news.iter().map(|&b| (m.new.syntax(b), b)));
    for &a in olds {
        let node = m.old.node(a);
        // Operators and empty brackets do not travel alone.
        let says_something = node.size() > 1 || node.raw_label().iter().any(u8::is_ascii_alphanumeric);
        if let Some(b) = unique.partner(node.syntax())
            && node.size() >= least
            && says_something
            && m.untouched(a, b)
        {
            m.link_whole(a, b);
        }
    }
}
