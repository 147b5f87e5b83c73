//! Pairs equal code that stands in the same place, before anything is scored.
//!
//! Every later step takes these pairs as given, so no score can cost untouched code its partner.
//! Two nodes stand in the same place if their parents are paired and they lie between the same
//! paired siblings.

use std::ops::Range;

use hashbrown::HashSet;
use treering_dag::{New, Node, Old, Place, Role, SyntaxId};

use super::alignment_scores::is_trivial;
use super::member_traits::parts;
use super::replacements::is_value;
use super::statements::{is_container, is_item};
use super::unique::Unique;
use super::wrappings;
use crate::Pair;
use crate::lcs::increasing;
use crate::matching::Matching;
use crate::similarity::{dice, shared};
use treering_code::{blocks, called_names, is_stub, leads_to_body, name_of};

/// The fewest nodes of a statement that is known by its frame alone.
const SHORT: u32 = 64;
/// The most functions of one gap that another one's statements are looked for in.
const RIVALS: usize = 16;

/// The children of each side that lie between the same two anchors.
type Gap = (Range<usize>, Range<usize>);

/// Anchors all that it can in the two versions of each file.
pub(super) fn pair_files(m: &mut Matching<'_, '_>) {
    for roots in m.file_pairs() {
        match differing_in_tokens(m, roots) {
            Some(pairs) => pairs.into_iter().for_each(|(a, b)| _ = m.link_or_whole(a, b)),
            None => {
                pair_inside(m, roots);
                wrappings::pair(m, roots);
            }
        }
    }
}

/// The pairs below two roots, outer ones first, if one token is all that changed, or only literals that no move explains.
fn differing_in_tokens(m: &Matching<'_, '_>, roots: Pair) -> Option<Vec<Pair>> {
    if m.old.size(roots.0) != m.new.size(roots.1) {
        return None;
    }
    let (mut pairs, mut pending, mut tokens) = (Vec::new(), vec![roots], Vec::new());
    while let Some((a, b)) = pending.pop() {
        let (old, new) = (m.old.node(a), m.new.node(b));
        let fits = old.same_sort(new) || (is_value(old) && is_value(new));
        tokens.extend((!old.same_sort(new) || !old.same_label(new)).then_some((old, new)));
        let is_literal = |&(old, _): &(Node<'_>, _)| old.role() == Role::Other && is_value(old);
        let is_plain = tokens.len() < 2 || (is_literal(&tokens[0]) && is_literal(&tokens[tokens.len() - 1]));
        if !fits || !is_plain || old.child_count() != new.child_count() {
            return None;
        }
        for (a, b) in m.old.children(a).zip(m.new.children(b)) {
            pairs.push((a, b));
            pending.extend((!m.identical(a, b)).then_some((a, b)));
        }
    }
    let lost: HashSet<_> = tokens.iter().map(|(old, _)| old.syntax()).collect();
    tokens.iter().all(|(_, new)| !lost.contains(&new.syntax())).then_some(pairs)
}

/// Anchors the equal children of a pair, and goes on into the children that changed only further in.
pub(super) fn pair_inside(m: &mut Matching<'_, '_>, root: Pair) {
    let mut pending = vec![root];
    while let Some((a, b)) = pending.pop() {
        // Something inside two identical subtrees may be taken already. The rest still belongs together.
        if m.identical(a, b) {
            m.old.children(a).zip(m.new.children(b)).for_each(|pair| link(m, pair, &mut pending));
            continue;
        }
        let olds: Vec<_> = m.old.children(a).filter(|&child| !m.old.role(child).is_attached()).collect();
        let news: Vec<_> = m.new.children(b).filter(|&child| !m.new.role(child).is_attached()).collect();
        for (in_olds, in_news) in link_equal(m, &olds, &news, &mut pending) {
            let (olds, news) = (&olds[in_olds], &news[in_news]);
            same_frames(m, olds, news).into_iter().for_each(|pair| link(m, pair, &mut pending));
            for pair in recast(m, (a, b), olds, news) {
                let is_item = m.old.role(a).is_list() && m.map.both_free(pair.0, pair.1);
                m.buffers.recast.extend(is_item.then_some(pair));
                link(m, pair, &mut pending);
            }
        }
    }
}

fn link(m: &mut Matching<'_, '_>, (a, b): Pair, pending: &mut Vec<Pair>) {
    if m.map.both_free(a, b) && !m.link_or_whole(a, b) {
        pending.push((a, b));
        m.buffers.frames.push((a, b));
    }
}

/// Links the equal ends of two lists, then what each has once and in the same order, and so on
/// between those. Returns the gaps that are left with children on both sides.
fn link_equal(m: &mut Matching<'_, '_>, olds: &[Place<Old>], news: &[Place<New>], pending: &mut Vec<Pair>) -> Vec<Gap> {
    let (mut open, mut left): (Vec<Gap>, _) = (vec![(0..olds.len(), 0..news.len())], Vec::new());
    while let Some((mut in_olds, mut in_news)) = open.pop() {
        while !in_olds.is_empty() && !in_news.is_empty() && m.identical(olds[in_olds.start], news[in_news.start]) {
            link(m, (olds[in_olds.start], news[in_news.start]), pending);
            (in_olds.start, in_news.start) = (in_olds.start + 1, in_news.start + 1);
        }
        while !in_olds.is_empty() && !in_news.is_empty() && m.identical(olds[in_olds.end - 1], news[in_news.end - 1]) {
            (in_olds.end, in_news.end) = (in_olds.end - 1, in_news.end - 1);
            link(m, (olds[in_olds.end], news[in_news.end]), pending);
        }
        if in_olds.is_empty() || in_news.is_empty() {
            continue;
        }
        let anchors = unique_in_order(m, (olds, in_olds.clone()), (news, in_news.clone()));
        if anchors.is_empty() {
            left.push((in_olds, in_news));
            continue;
        }
        for (i, j) in anchors {
            link(m, (olds[i], news[j]), pending);
            open.push((in_olds.start..i, in_news.start..j));
            (in_olds.start, in_news.start) = (i + 1, j + 1);
        }
        open.push((in_olds, in_news));
    }
    left
}

/// The indexes of the children that both parts have once, as many as keep their order.
fn unique_in_order(
    m: &Matching<'_, '_>,
    (olds, in_olds): (&[Place<Old>], Range<usize>),
    (news, in_news): (&[Place<New>], Range<usize>),
) -> Vec<(usize, usize)> {
    if in_olds.len() + in_news.len() == 2 || !m.budget.spend(in_olds.len() + in_news.len()) {
        return Vec::new();
    }
    let old_ids = in_olds.clone().map(|i| m.old.syntax(olds[i]));
    let unique = Unique::of(old_ids, in_news.map(|j| (m.new.syntax(news[j]), j)));
    let saying = in_olds.filter(|&i| !is_trivial(m.old.node(olds[i])));
    let mut pairs: Vec<_> = saying.filter_map(|i| Some((i, unique.partner(m.old.syntax(olds[i]))?))).collect();
    let order: Vec<_> = pairs.iter().map(|&(_, j)| j as u32).collect();
    let mut in_order = increasing(&order, |at| m.old.size(olds[pairs[at].0]).into()).into_iter();
    pairs.retain(|_| in_order.next() == Some(true));
    pairs
}

/// The children in one gap that have the same frame, which no other there has.
fn same_frames(m: &Matching<'_, '_>, olds: &[Place<Old>], news: &[Place<New>]) -> Vec<Pair> {
    let olds: Vec<_> = olds.iter().filter_map(|&a| Some((frame(m, m.old.node(a))?, a))).collect();
    if olds.is_empty() {
        return Vec::new();
    }
    let old_bodies: HashSet<_> = olds.iter().filter_map(|&(_, a)| long_body(m.old.node(a))).collect();
    let new_bodies: HashSet<_> = news.iter().filter_map(|&b| long_body(m.new.node(b))).collect();
    // A long body that stands whole under another head says more than a head does.
    let keeps_body = |&(a, b): &Pair| {
        let (old, new) = (long_body(m.old.node(a)), long_body(m.new.node(b)));
        old == new
            || !(old.is_some_and(|old| new_bodies.contains(&old)) || new.is_some_and(|new| old_bodies.contains(&new)))
    };
    let others = news;
    let news = news.iter().filter_map(|&b| Some((frame(m, m.new.node(b))?, b)));
    let unique = Unique::of(olds.iter().map(|&(frame, _)| frame), news);
    let pairs = olds.iter().filter_map(|&(frame, a)| Some((a, unique.partner(frame)?)));
    let mut pairs = Vec::from_iter(pairs.filter(keeps_body));
    let methods = others.iter().filter(|&&b| m.new.role(b) == Role::Method).take(RIVALS);
    let rivals = Vec::from_iter(methods.filter(|&&b| pairs.iter().all(|pair| pair.1 != b)).map(|&b| m.new.node(b)));
    pairs.retain(|&(a, b)| {
        let (old, new) = (m.old.node(a), m.new.node(b));
        may_be_one(old, new) && !gave_up_name((old, new), &rivals)
    });
    pairs
}

/// Whether none of a function's statements is under its head any longer, and most are under that of a rival, as in a
/// chain of renames. One that calls a rival was only extracted from.
fn gave_up_name((old, new): (Node<'_>, Node<'_>), rivals: &[Node<'_>]) -> bool {
    if old.role() != Role::Method || rivals.is_empty() {
        return false;
    }
    let own = parts(old);
    let is_called =
        |&rival: &Node<'_>| called_names(new).any(|name| name_of(rival).is_some_and(|own| own.raw_label() == name));
    own.len() > 1
        && shared(&own, &parts(new)) == 0
        && rivals.iter().any(|&rival| dice(&own, &parts(rival)) >= 0.7)
        && !rivals.iter().any(is_called)
}

fn long_body(function: Node<'_>) -> Option<SyntaxId> {
    let is_long = |block: &Node<'_>| function.role() == Role::Method && block.size() >= SHORT;
    blocks(function).next().filter(is_long).map(Node::syntax)
}

/// The children in one gap that hold the same code in another role, as when the callee of a `describe(…)` is
/// renamed and the call so ceases to declare anything. No later step compares a statement with a declaration.
fn recast(m: &Matching<'_, '_>, (a, b): Pair, olds: &[Place<Old>], news: &[Place<New>]) -> Vec<Pair> {
    /// The most pairs in one gap that are compared.
    const ALL_PAIRS: usize = 1024;
    let olds: Vec<_> = olds.iter().copied().filter(|&x| m.map.old.is_free(x) && m.old.node(x).holds_block()).collect();
    let news: Vec<_> = news.iter().copied().filter(|&y| m.map.new.is_free(y) && m.new.node(y).holds_block()).collect();
    if !m.old.role(a).is_list() {
        let (&[x], &[y]) = (&olds[..], &news[..]) else { return Vec::new() };
        let is_recast = m.old.kind(a) != m.new.kind(b) && m.old.node(x).same_sort(m.new.node(y));
        return Vec::from_iter(is_recast.then_some((x, y)));
    }
    let mut scored = Vec::new();
    for (at, &x) in olds.iter().enumerate() {
        let reach = ALL_PAIRS / olds.len().min(ALL_PAIRS);
        for &y in news.iter().skip((at * news.len() / olds.len()).saturating_sub(reach / 2)).take(reach) {
            let (old, new) = (m.old.node(x), m.new.node(y));
            if old.role().is_declaration() != new.role().is_declaration()
                && old.same_sort(new)
                && m.budget.spend((old.size() + new.size()) as usize / 4)
            {
                scored.push((dice(&parts(old), &parts(new)), (x, y)));
            }
        }
    }
    scored.sort_by(|x, y| y.0.total_cmp(&x.0));
    scored.into_iter().filter(|&(share, _)| share >= 0.7).map(|(_, pair)| pair).collect()
}

/// A node that was wrapped in another with its frame did not become that one, nor did a function become its stub.
fn may_be_one(old: Node<'_>, new: Node<'_>) -> bool {
    let (inner, outer) = if old.size() < new.size() { (old, new) } else { (new, old) };
    let is_wrapped =
        || outer.walk_where(|part| part.size() >= inner.size()).skip(1).any(|part| part.syntax() == inner.syntax());
    // A short statement has little but its head to speak for it, and others may have that too.
    let is_doubtful = old.role().is_statement() && outer.size() < SHORT && shared(&parts(old), &parts(new)) == 0;
    !is_doubtful
        && old.kind() == new.kind()
        && is_stub(old) == is_stub(new)
        && (matches!(old.role(), Role::Block | Role::Members) || !is_wrapped())
}

/// A hash of a node's frame: its code without the statements and members in it. `None` if it holds none.
fn frame(m: &Matching<'_, '_>, root: Node<'_>) -> Option<u64> {
    if !root.holds_block() {
        return None;
    }
    // The way to a function's body is the same, whatever parameters stand beside it.
    if leads_to_body(root) || root.role() == Role::Block {
        return Some(root.info().hash);
    }
    if root.role() == Role::Members {
        let name = root.children().next().filter(|first| first.role() == Role::Name);
        return Some(root.info().hash ^ name.map_or(0, Node::hash));
    }
    let (mut hash, mut count) = (0u64, 0);
    let mut add = |part: u64| hash = (hash.rotate_left(5) ^ part).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut stack = vec![root];
    while let Some(node) = stack.pop() {
        add(node.info().hash);
        count += node.child_count() as usize;
        for child in node.children().filter(|child| child.role() != Role::Comment) {
            match child.role() {
                role if node.role() == Role::Clause && is_item(role, node.role()) => {}
                role if is_item(role, node.role()) && node.role() != Role::Statement => add(child.info().hash),
                role if is_container(role) => add(child.info().hash),
                _ if child.holds_block() => stack.push(child),
                _ => add(child.hash()),
            }
        }
    }
    m.budget.spend(count).then_some(hash)
}
