//! IJM's partial matchers (Frick et al., 2018): imports, types, methods and fields are each matched
//! only with their like in the corresponding type, and then only inside the pair.

use treering_dag::{New, Node, Old, Place, Role, View};

use super::bottom_up::{Style, bottom_up_in};
use super::top_down::top_down_in;
use crate::Pair;
use crate::lcs::lcs;
use crate::matching::Matching;
use crate::names::similar;
use crate::similarity::dice;
use treering_code::name_of;

/// GumTree's threshold for two containers.
const ALIKE: f64 = 0.5;

/// The members of a file or a type, and the lists that hold them.
fn members<S>(view: &View<'_, S>, owner: Place<S>) -> (Vec<Place<S>>, Vec<Place<S>>) {
    let (mut members, mut lists, mut next) = (Vec::new(), vec![owner], 0);
    while let Some(&list) = lists.get(next) {
        for child in view.children(list) {
            if view.role(child) == Role::Members { &mut lists } else { &mut members }.push(child);
        }
        next += 1;
    }
    (members, lists)
}

fn name(node: Node<'_>) -> Option<&[u8]> {
    name_of(node).map(Node::raw_label)
}

/// The sorted hashes of all subtrees of these nodes.
fn parts<'d>(nodes: impl Iterator<Item = Node<'d>>) -> Vec<u64> {
    let mut hashes: Vec<_> = nodes.flat_map(Node::walk).map(Node::hash).collect();
    hashes.sort_unstable();
    hashes
}

fn whole(node: Node<'_>) -> Vec<u64> {
    parts(node.children())
}

fn signature(node: Node<'_>) -> Vec<u64> {
    parts(node.children().filter(|child| matches!(child.role(), Role::Name | Role::Parameters)))
}

/// The members of one pair of files or types.
struct Scope {
    old: Vec<Place<Old>>,
    new: Vec<Place<New>>,
    style: Style,
}

impl Scope {
    /// Maps the free members with these roles that `score` accepts, the best first.
    fn pair(
        &self,
        m: &mut Matching<'_, '_>,
        roles: &[Role],
        features: fn(Node<'_>) -> Vec<u64>,
        score: impl Fn([Node<'_>; 2], f64) -> Option<f64>,
    ) -> Vec<Pair> {
        let old = self.old.iter().filter(|&&a| m.map.old.is_free(a) && roles.contains(&m.old.role(a)));
        let new = self.new.iter().filter(|&&b| m.map.new.is_free(b) && roles.contains(&m.new.role(b)));
        if old.clone().next().is_none() || new.clone().next().is_none() {
            return Vec::new();
        }
        let old: Vec<_> = old.map(|&a| (a, features(m.old.node(a)))).collect();
        let new: Vec<_> = new.map(|&b| (b, features(m.new.node(b)))).collect();
        let mut scored = Vec::new();
        for (a, one) in &old {
            if !m.budget.spend(new.iter().map(|other| 64 + one.len() + other.1.len()).sum()) {
                break;
            }
            for (b, other) in new.iter().filter(|other| m.new.kind(other.0) == m.old.kind(*a)) {
                scored.extend(score([m.old.node(*a), m.new.node(*b)], dice(one, other)).map(|score| (score, (*a, *b))));
            }
        }
        scored.sort_by(|x, y| y.0.total_cmp(&x.0));
        let pairs = scored.into_iter().map(|entry| entry.1);
        pairs.filter(|&(a, b)| m.map.both_free(a, b) && !m.link_or_whole(a, b)).collect()
    }

    /// The name-aware GumTree, inside each mapped pair.
    fn descend(&self, m: &mut Matching<'_, '_>, pairs: Vec<Pair>) {
        for (a, b) in pairs {
            top_down_in(m, &[a], &[b]);
            bottom_up_in(m, a, Some(b), self.style);
        }
    }

    /// Maps the free members that are no declarations, in order, by what `key` sees.
    fn in_order<K: Copy + Eq + std::hash::Hash>(&self, m: &mut Matching<'_, '_>, key: fn(Node<'_>) -> K) -> Vec<Pair> {
        let old = Vec::from_iter(
            self.old.iter().copied().filter(|&a| m.map.old.is_free(a) && !m.old.role(a).is_declaration()),
        );
        let new = Vec::from_iter(
            self.new.iter().copied().filter(|&b| m.map.new.is_free(b) && !m.new.role(b).is_declaration()),
        );
        let old_keys: Vec<_> = old.iter().map(|&a| key(m.old.node(a))).collect();
        let new_keys: Vec<_> = new.iter().map(|&b| key(m.new.node(b))).collect();
        let pairs = lcs(&old_keys, &new_keys).into_iter().map(|(i, j)| (old[i], new[j]));
        pairs.filter(|&(a, b)| m.fits(a, b) && !m.link_or_whole(a, b)).collect()
    }
}

/// Runs the chain on two mapped files, and again on each pair of types in them.
pub(crate) fn partial_matchers(m: &mut Matching<'_, '_>, files: Pair, style: Style) {
    let distance = m.name_distance.unwrap_or_default();
    let same_name = |[a, b]: [Node<'_>; 2]| name(a) == name(b);
    let like_name = |[a, b]: [Node<'_>; 2]| similar(name(a).unwrap_or_default(), name(b).unwrap_or_default(), distance);
    let by_name_or_parts = |nodes: [Node<'_>; 2], alike: f64| {
        (same_name(nodes) || alike >= ALIKE).then(|| alike + f64::from(same_name(nodes)))
    };
    let callable = [Role::Method, Role::Constructor];
    let mut owners = vec![files];
    while let Some((a, b)) = owners.pop() {
        let ((old, old_lists), (new, new_lists)) = (members(m.old, a), members(m.new, b));
        for (a, b) in old_lists.into_iter().zip(new_lists) {
            if m.map.both_free(a, b) && m.fits(a, b) {
                m.map.link(a, b);
            }
        }
        let scope = Scope { old, new, style };
        // Identical imports, and whatever else stayed.
        let mut pairs = scope.in_order(m, |node| node.syntax());
        // Inner types and enums.
        owners.extend(scope.pair(m, &[Role::Type], whole, by_name_or_parts));
        // Methods: by signature, then by structure, then by a name that stayed.
        pairs.extend(
            scope.pair(m, &callable, signature, |nodes, alike| (same_name(nodes) && alike == 1.0).then_some(1.0)),
        );
        pairs.extend(scope.pair(m, &callable, whole, |nodes, alike| {
            by_name_or_parts(nodes, alike).filter(|_| like_name(nodes) || nodes[0].role() == Role::Constructor)
        }));
        // Fields.
        pairs.extend(scope.pair(m, &[Role::Field, Role::Initializer], whole, |nodes, alike| {
            by_name_or_parts(nodes, alike).filter(|_| like_name(nodes))
        }));
        // The class declaration itself: modifiers, supertypes and comments.
        pairs.extend(scope.in_order(m, |node| node.kind()));
        scope.descend(m, pairs);
    }
}
