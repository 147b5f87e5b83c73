//! Finds pairs in the code that would else be deleted and inserted again.
//!
//! The steps before go by what code is: a declaration, a statement, a part of one. This one goes by
//! content alone, and so needs much of it: the two stand in one place and are mostly the same, or
//! they are too much equal code to be so by chance.

use hashbrown::HashMap;
use treering_dag::{New, Node, Old, Place, Role, SyntaxId, View};

use crate::Pair;
use crate::lcs::{increasing, lcs};
use crate::mapping::Half;
use crate::matching::Matching;
use crate::similarity::dice;

/// The fewest nodes of changed code that is known by its place and content.
const SAYING: u32 = 8;
/// The share of its subtrees that it must keep.
const KEPT: f64 = 0.7;
/// The most pairs in one gap that are compared.
const ALL_PAIRS: usize = 64;
/// The fewest nodes of a subtree that counts as equal code.
const PIECE: u32 = 4;
/// How far above a pair its nodes count.
const REACH: usize = 8;
/// So many equal nodes have moved, within one file and between two.
const MOVED: [u32; 2] = [16, 32];

/// The free children on each side, at one place.
type Gap = (Vec<Place<Old>>, Vec<Place<New>>);

/// The free children of a pair, between each two children that stay in their order.
fn gaps(m: &Matching<'_, '_>, (a, b): Pair) -> Vec<Gap> {
    let (olds, news) = m.free_children((a, b));
    if olds.is_empty() || news.is_empty() {
        return Vec::new();
    }
    let staying = m.old.children(a).filter_map(|x| Some((x, m.map.old.partner(x)?)));
    let staying: Vec<Pair> = staying.filter(|&(_, y)| m.new.parent(y) == Some(b)).collect();
    let order: Vec<_> = staying.iter().map(|pair| pair.1.0).collect();
    let in_order = increasing(&order, |at| m.old.size(staying[at].0).into());
    let ends = staying.iter().zip(in_order).filter_map(|(&pair, stays)| stays.then_some(pair)).chain([(a, b)]);
    let (mut olds, mut news, mut found) = (&olds[..], &news[..], Vec::new());
    for (x, y) in ends {
        let (before_old, before_new);
        (before_old, olds) = olds.split_at(olds.partition_point(|&free| free < x));
        (before_new, news) = news.split_at(news.partition_point(|&free| free < y));
        if !before_old.is_empty() && !before_new.is_empty() {
            found.push((before_old.to_vec(), before_new.to_vec()));
        }
    }
    found
}

/// The sorted hashes of all subtrees of some code.
fn subtrees(node: Node<'_>) -> Vec<u64> {
    let mut hashes: Vec<_> = node.walk().filter(|part| part.role() != Role::Comment).map(Node::hash).collect();
    hashes.sort_unstable();
    hashes
}

/// The free children of a pair that stand in one place, and are the same or mostly so.
pub(super) fn in_place(m: &Matching<'_, '_>, parents: Pair) -> Vec<Pair> {
    let mut found = Vec::new();
    for (mut olds, mut news) in gaps(m, parents) {
        olds.retain(|&a| m.old.size(a) > 1);
        let old_ids: Vec<_> = olds.iter().map(|&a| m.old.syntax(a)).collect();
        let new_ids: Vec<_> = news.iter().map(|&b| m.new.syntax(b)).collect();
        found.extend(lcs(&old_ids, &new_ids).into_iter().map(|(i, j)| (olds[i], news[j])));

        olds.retain(|&a| m.old.size(a) >= SAYING);
        news.retain(|&b| m.new.size(b) >= SAYING);
        if olds.len() * news.len() > ALL_PAIRS {
            continue;
        }
        let mut scored = Vec::new();
        for (a, b) in olds.iter().flat_map(|&a| news.iter().map(move |&b| (a, b))) {
            let (old, new) = (m.old.node(a), m.new.node(b));
            let work = (old.size() + new.size()) as usize;
            let may_be_enough = f64::from(2 * old.size().min(new.size())) >= KEPT * work as f64;
            if may_be_enough && old.same_sort(new) && m.budget.spend(4 * work) {
                scored.push((dice(&subtrees(old), &subtrees(new)), (a, b)));
            }
        }
        scored.sort_by(|x, y| y.0.total_cmp(&x.0));
        found.extend(scored.into_iter().filter(|&(share, _)| share >= KEPT).map(|(_, pair)| pair));
    }
    found
}

/// Calls `visit` with each wholly free subtree that is large enough to count, outer ones first. It returns whether to go inside.
fn free_subtrees<'d, S, T>(
    view: &View<'d, S>,
    half: &Half<S, T>,
    roots: &[Place<S>],
    mut visit: impl FnMut(Node<'d>, Place<S>) -> bool,
) {
    // The view stays closed: most of this is code that is only added or only removed.
    let mut stack: Vec<_> = roots.iter().rev().map(|&root| (view.node(root), root, false)).collect();
    while let Some((node, place, is_in_free)) = stack.pop() {
        let is_free = is_in_free || (half.is_free(place) && half.all_free(place.0 + 1 - node.size()..place.0));
        if is_free && !visit(node, place) {
            continue;
        }
        let mut end = place.0;
        for child in node.children().rev() {
            if child.size() >= PIECE && (is_free || !half.is_whole(Place::new(end - 1))) {
                stack.push((child, Place::new(end - 1), is_free));
            }
            end -= child.size();
        }
    }
}

/// The largest free subtrees that each side has just once.
fn equal_pieces(m: &Matching<'_, '_>) -> Vec<Pair> {
    let mut olds: HashMap<SyntaxId, Option<Place<Old>>> = HashMap::new();
    free_subtrees(m.old, &m.map.old, &m.trees.old_roots(), |node, a| {
        olds.entry(node.syntax()).and_modify(|only| *only = None).or_insert(Some(a));
        true
    });
    if olds.is_empty() {
        return Vec::new();
    }
    let mut pairs = Vec::new();
    free_subtrees(m.new, &m.map.new, &m.trees.new_roots(), |node, b| {
        let partner = olds.get(&node.syntax()).copied().flatten();
        pairs.extend(partner.map(|a| (a, b)));
        partner.is_none()
    });
    pairs.sort_unstable();
    pairs.chunk_by(|x, y| x.0 == y.0).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}

/// Whether a sibling next to one of a pair is paired with the one on the same side of the other.
fn keeps_a_neighbour(m: &Matching<'_, '_>, (a, b): Pair) -> bool {
    fn neighbours<S>(view: &View<'_, S>, place: Place<S>) -> [Option<Place<S>>; 2] {
        let is_code = |other: &Place<S>| view.role(*other) != Role::Comment;
        let after = |parent| view.children(parent).skip(view.index_in_parent(place) as usize + 1).find(is_code);
        [view.before(place).find(is_code), view.parent(place).and_then(after)]
    }
    let mut sides = neighbours(m.old, a).into_iter().zip(neighbours(m.new, b));
    sides.any(|(x, y)| x.is_some_and(|x| y.is_some() && m.map.old.partner(x) == y))
}

/// Free nodes that are mostly made of children which went from the one to the other, outer pairs first.
/// Blocks and declarations had their turn, by rules of their own.
pub(super) fn holders(m: &Matching<'_, '_>) -> Vec<Pair> {
    let free_parents = |&(a, b): &Pair| {
        let (a, b) = (m.old.parent(a).filter(|&a| m.map.old.is_free(a))?, m.new.parent(b)?);
        (m.map.new.is_free(b) && m.old.node(a).same_sort(m.new.node(b))).then_some((a, b))
    };
    let mut went: HashMap<Pair, u32> = HashMap::new();
    for link in m.trees.old_roots().into_iter().flat_map(|root| m.map.old.links(m.old.span(root))) {
        for pair in std::iter::successors(free_parents(&(link.from, link.to)), free_parents).take(REACH) {
            *went.entry(pair).or_default() += m.old.size(link.from).min(m.new.size(link.to));
        }
    }
    let is_most = |&(&(a, b), &count): &(&Pair, &u32)| {
        let is_open = |role: Role| role != Role::Block && !role.is_declaration();
        is_open(m.old.role(a)) && is_open(m.new.role(b)) && 2 * count > m.old.size(a).max(m.new.size(b))
    };
    outer_first(m, went.iter().filter(is_most).map(|(&pair, _)| pair).collect())
}

fn outer_first(m: &Matching<'_, '_>, mut pairs: Vec<Pair>) -> Vec<Pair> {
    pairs.sort_unstable_by_key(|&(a, b)| (std::cmp::Reverse(m.old.size(a)), a, b));
    pairs
}

/// Free code that stands elsewhere now, outer pairs first: equal pieces, and what is mostly made of those.
pub(super) fn moved(m: &Matching<'_, '_>) -> Vec<Pair> {
    let pieces = equal_pieces(m);
    let parents = |&(a, b): &Pair| m.old.parent(a).zip(m.new.parent(b));
    let mut equal: HashMap<Pair, u32> = HashMap::new();
    for &piece in &pieces {
        for pair in std::iter::successors(Some(piece), parents).take(REACH) {
            *equal.entry(pair).or_default() += m.old.size(piece.0);
            if pair != piece && !(m.map.both_free(pair.0, pair.1) && m.old.node(pair.0).same_sort(m.new.node(pair.1))) {
                break;
            }
        }
    }
    let least = |(a, b): Pair| MOVED[usize::from(m.trees.locate_old(a).0 != m.trees.locate_new(b).0)];
    let mut found: Vec<Pair> = Vec::new();
    for (&(a, b), &count) in &equal {
        let (old, new) = (m.old.node(a), m.new.node(b));
        // Statements that follow each other speak for each other.
        let beside = parents(&(a, b)).filter(|up| m.identical(a, b) && m.old.role(up.0).is_list());
        let count_beside = beside.and_then(|up| equal.get(&up)).copied().unwrap_or(count);
        let is_most = 5 * count >= 3 * old.size().max(new.size());
        let is_enough = count_beside >= least((a, b)) || (m.identical(a, b) && keeps_a_neighbour(m, (a, b)));
        if is_most && is_enough && old.same_sort(new) && m.map.both_free(a, b) {
            found.push((a, b));
        }
    }
    outer_first(m, found)
}
