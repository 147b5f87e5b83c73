//! Pairs the inner nodes of two files by the leaves that they share: ChangeDistiller's way,
//! MTDIFF's and JSync's.

use hashbrown::HashMap;
use treering_dag::{Kind, Node, Place, Role, SyntaxId, View};
use treering_syntax::{Meant, Tag};

use crate::Pair;
use crate::mapping::Half;
use crate::matching::{Matching, descendants, free_places};
use crate::similarity::dice;

/// ChangeDistiller asks less of a subtree with at most this many leaves.
const SMALL: u32 = 4;

/// The number of leaves in each subtree that was asked for.
#[derive(Default)]
struct Leaves(HashMap<SyntaxId, u32>);

impl Leaves {
    fn of(&mut self, root: Node<'_>) -> u32 {
        let mut stack = vec![root];
        while let Some(&node) = stack.last().filter(|_| root.size() > 1 && !self.0.contains_key(&root.syntax())) {
            let waiting = stack.len();
            stack.extend(node.children().filter(|child| child.size() > 1 && !self.0.contains_key(&child.syntax())));
            if stack.len() == waiting {
                let count = node.children().map(|child| self.0.get(&child.syntax()).copied().unwrap_or(1)).sum();
                self.0.insert(node.syntax(), count);
                stack.pop();
            }
        }
        self.0.get(&root.syntax()).copied().unwrap_or(1)
    }
}

/// Two free inner nodes of one kind with mapped leaves in common.
#[derive(Clone, Copy)]
struct Candidate {
    pair: Pair,
    leaves: u32,
    /// For each child of either, the share of its leaves that are in the other, added up.
    shares: f64,
}

/// The free ancestors of a place, each with its kind and the leaves of its child on the way.
fn path<S, T>(
    view: &View<'_, S>,
    half: &Half<S, T>,
    place: Place<S>,
    leaves: &mut Leaves,
) -> Vec<(Place<S>, Kind, u32)> {
    let steps = view.ancestors(place).zip(std::iter::once(place).chain(view.ancestors(place)));
    let free = steps.filter(|step| half.is_free(step.0));
    free.map(|(ancestor, child)| (ancestor, view.kind(ancestor), leaves.of(view.node(child)))).collect()
}

/// In post-order. Past the budget, only the leaves counted so far stand behind them.
fn candidates(m: &Matching<'_, '_>, (a, b): Pair, leaves: &mut Leaves) -> Vec<Candidate> {
    let mut found: HashMap<(u32, u32), Candidate> = HashMap::new();
    for link in m.map.old.links(descendants(m.old, a)).filter(|link| m.new.contains(b, link.to)) {
        let (old, new) = (path(m.old, &m.map.old, link.from, leaves), path(m.new, &m.map.new, link.to, leaves));
        if !m.budget.spend(old.len() * new.len() + m.old.node(a).height() as usize) {
            break;
        }
        let count = if link.weight == m.old.size(link.from) { leaves.of(m.old.node(link.from)) } else { 0 };
        let before = found.len();
        for &(x, kind, below_x) in &old {
            for &(y, _, below_y) in new.iter().filter(|step| step.1 == kind) {
                let candidate = found.entry((x.0, y.0)).or_insert(Candidate { pair: (x, y), leaves: 0, shares: 0.0 });
                candidate.leaves += count;
                candidate.shares += f64::from(count) / f64::from(below_x) + f64::from(count) / f64::from(below_y);
            }
        }
        // Each new one takes memory too.
        if !m.budget.spend(64 * (found.len() - before)) {
            break;
        }
    }
    let mut found: Vec<_> = found.into_values().collect();
    found.sort_unstable_by_key(|candidate| candidate.pair);
    found
}

fn link_if_free(m: &mut Matching<'_, '_>, (a, b): Pair) {
    if m.map.both_free(a, b) {
        m.map.link(a, b);
    }
}

/// ChangeDistiller: in post-order, the first node that shares enough of the leaves.
pub(crate) fn by_shared_leaves(m: &mut Matching<'_, '_>, files: Pair, threshold: f64, small_threshold: f64) {
    let mut leaves = Leaves::default();
    for Candidate { pair: (a, b), leaves: common, .. } in candidates(m, files, &mut leaves) {
        let most = leaves.of(m.old.node(a)).max(leaves.of(m.new.node(b)));
        if f64::from(common) / f64::from(most) >= if most <= SMALL { small_threshold } else { threshold } {
            link_if_free(m, (a, b));
        }
    }
}

/// Going down from mapped pairs, maps each free child to the one that `score` likes best.
fn children_by(m: &mut Matching<'_, '_>, root: Pair, mut score: impl FnMut(&Matching<'_, '_>, Pair) -> Option<f64>) {
    let mut stack = vec![root.0];
    while let Some(a) = stack.pop() {
        if let Some(b) = m.map.old.partner(a) {
            let (old, new) = m.free_children((a, b));
            if !m.budget.spend(old.len() * new.len()) {
                return;
            }
            for x in old {
                let fitting = new.iter().rev().filter(|&&y| m.map.new.is_free(y) && m.new.kind(y) == m.old.kind(x));
                let best = fitting.filter_map(|&y| Some((score(m, (x, y))?, y))).max_by(|p, q| p.0.total_cmp(&q.0));
                best.into_iter().for_each(|(_, y)| m.map.link(x, y));
            }
        }
        stack.extend(m.old.children(a).filter(|&child| m.map.old.any_free(descendants(m.old, child))));
    }
}

/// Maps the operators and modifiers of mapped pairs. ChangeDistiller's own tree has them in their
/// statement's value, so a change of one is an update there too.
pub(crate) fn operators_and_modifiers(m: &mut Matching<'_, '_>, files: Pair) {
    children_by(m, files, |m, (a, _)| {
        let node = m.old.node(a);
        (node.role() == Role::Modifiers || node.is(Tag::Token)).then_some(1.0)
    });
}

/// MTDIFF: the best pairs first, by their values and by their children, each child weighing the same.
pub(crate) fn by_value_and_children(
    m: &mut Matching<'_, '_>,
    files: Pair,
    threshold: f64,
    [value, children]: [f64; 2],
) {
    // An inner node has a value only in a bare tree, and there mostly a discrete one.
    let valued =
        |m: &Matching<'_, '_>, (a, b): Pair| value * if m.old.node(a).same_label(m.new.node(b)) { 1.0 } else { 0.2 };
    let score = |Candidate { pair: (a, b), shares, .. }| {
        let count = m.old.children(a).len() + m.new.children(b).len();
        (valued(m, (a, b)) + children * shares / count as f64, (a, b))
    };
    let mut scored: Vec<_> = candidates(m, files, &mut Leaves::default()).into_iter().map(score).collect();
    scored.sort_by(|x, y| y.0.total_cmp(&x.0));
    scored.into_iter().filter(|entry| entry.0 >= threshold).for_each(|entry| link_if_free(m, entry.1));

    // The rest share no leaf, and tie. Those under one parent go first, since they need no move.
    let passes =
        |m: &Matching<'_, '_>, (a, b): Pair| m.old.size(a).min(m.new.size(b)) > 1 && valued(m, (a, b)) >= threshold;
    children_by(m, files, |m, pair| passes(m, pair).then(|| valued(m, pair)));
    let mut waiting: HashMap<Kind, Vec<_>> = HashMap::new();
    for b in free_places(m.new, &m.map.new, files.1).into_iter().rev().filter(|&b| m.new.size(b) > 1) {
        waiting.entry(m.new.kind(b)).or_default().push(b);
    }
    for a in free_places(m.old, &m.map.old, files.0) {
        if let Some(b) = waiting.get_mut(&m.old.kind(a)).and_then(|same| same.pop_if(|&mut b| passes(m, (a, b)))) {
            m.map.link(a, b);
        }
    }
}

/// JSync: going up, and then down, the node whose structural features are most alike.
pub(crate) fn by_features(m: &mut Matching<'_, '_>, files: Pair, threshold: f64) {
    let mut vectors: HashMap<SyntaxId, Vec<(Kind, Option<Kind>)>> = HashMap::new();
    let mut likeness = |m: &Matching<'_, '_>, (a, b): Pair| {
        let [a, b] = [m.old.node(a), m.new.node(b)];
        if a.syntax() == b.syntax() {
            return Some(2.0);
        }
        // The Dice coefficient cannot be higher than the sizes allow.
        let (least, sum) = (a.size().min(b.size()), a.size() + b.size());
        (f64::from(2 * least) / f64::from(sum) >= threshold && m.budget.spend(8 * sum as usize)).then_some(())?;
        for root in [a, b] {
            vectors.entry(root.syntax()).or_insert_with(|| {
                let edges =
                    root.walk().flat_map(|node| node.children().map(move |child| (node.kind(), Some(child.kind()))));
                let mut features: Vec<_> = root.walk().map(|node| (node.kind(), None)).chain(edges).collect();
                features.sort_unstable();
                features
            });
        }
        Some(dice(&vectors[&a.syntax()], &vectors[&b.syntax()])).filter(|&likeness| likeness >= threshold)
    };
    for group in candidates(m, files, &mut Leaves::default()).chunk_by(|x, y| x.pair.0 == y.pair.0) {
        let free = || group.iter().map(|candidate| candidate.pair).filter(|&(_, b)| m.map.new.is_free(b));
        let mut scored =
            || free().rev().filter_map(|pair| Some((likeness(m, pair)?, pair))).max_by(|p, q| p.0.total_cmp(&q.0));
        if let Some((a, b)) = free().find(|&(a, b)| m.identical(a, b)).or_else(|| Some(scored()?.1)) {
            m.map.link(a, b);
        }
    }
    children_by(m, files, likeness);
}
