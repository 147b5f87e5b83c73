//! What every phase works on: the two views, the mapping so far, and a budget.

use std::cell::Cell;
use std::ops::Range;

use treering_code::is_ported;
use treering_dag::{New, Old, Place, View};

use crate::Listed;
use crate::mapping::{Half, Mapping};
use crate::names::Name;
use crate::{Pair, Trees};

/// A stage of a diff, for measurements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Mapping from the top.
    TopDown,
    /// Mapping what that left.
    BottomUp,
    /// Making the script.
    Script,
}

/// Counts work, never time, so that every machine stops at the same point.
pub(crate) struct Budget {
    left: Cell<u64>,
    refusals: Cell<u64>,
}

impl Budget {
    /// Takes `work` from the budget. If there is not that much, the caller must take a cheaper way.
    #[inline]
    pub(crate) fn spend(&self, work: usize) -> bool {
        let left = self.left.get().checked_sub(work as u64);
        match left {
            Some(left) => self.left.set(left),
            None => self.refusals.set(self.refusals() + 1),
        }
        left.is_some()
    }

    pub(crate) fn exceeded(&self) -> bool {
        self.refusals() > 0
    }

    /// How often there was not enough.
    pub(crate) fn refusals(&self) -> u64 {
        self.refusals.get()
    }
}

/// Lists that pairing an expression fills and empties again, kept so that it need not allocate.
#[derive(Default)]
pub(crate) struct Buffers {
    pub pending: Vec<Pair>,
    pub olds: Vec<Place<Old>>,
    pub news: Vec<Place<New>>,
    pub old_left: Vec<Place<Old>>,
    pub new_left: Vec<Place<New>>,
    /// The pairs that were left with free children on both sides.
    pub unsettled: Vec<Pair>,
    /// The anchored pairs that are not identical, whose other children are still to be paired.
    pub frames: Vec<Pair>,
    /// The anchored pairs of a statement and a declaration.
    pub recast: Vec<Pair>,
}

pub(crate) struct Matching<'t, 'd> {
    pub trees: &'t Trees<'d>,
    pub old: &'t View<'d, Old>,
    pub new: &'t View<'d, New>,
    pub map: Mapping,
    pub budget: Budget,
    /// While this is set, only nodes whose names are closer than this may pair.
    pub name_distance: Option<f64>,
    /// For each new place, one more than the last old place whose search for a candidate met it.
    pub visited: Vec<u32>,
    /// The declarations of both sides, if the matcher listed them.
    pub declarations: Option<Listed>,
    pub buffers: Buffers,
}

/// Small changes get the budget of this many more nodes, so that only extreme ones meet the limit.
const FREE_NODES: u64 = 500_000;

impl<'t, 'd> Matching<'t, 'd> {
    /// Starts with the pinned pairs mapped.
    pub(crate) fn new(trees: &'t Trees<'d>, work_per_node: u32) -> Self {
        let (old, new) = (&trees.old, &trees.new);
        let work = u64::from(work_per_node) * (u64::from(old.len()) + u64::from(new.len()) + FREE_NODES);
        let budget = Budget { left: Cell::new(work), refusals: Cell::new(0) };
        let mut matching = Self {
            trees,
            old,
            new,
            map: Mapping::new(old.len(), new.len()),
            budget,
            name_distance: None,
            visited: Vec::new(),
            declarations: None,
            buffers: Buffers::default(),
        };
        for (a, b) in trees.pinned() {
            if matching.map.both_free(a, b) {
                matching.link_or_whole(a, b);
            }
        }
        matching
    }

    #[inline]
    pub(crate) fn identical(&self, a: Place<Old>, b: Place<New>) -> bool {
        self.old.syntax(a) == self.new.syntax(b)
    }

    /// Whether two nodes may pair.
    #[inline]
    pub(crate) fn fits(&self, a: Place<Old>, b: Place<New>) -> bool {
        self.old.kind(a) == self.new.kind(b)
            && self.name_distance.is_none_or(|distance| Name::of(self.old, a).fits(&Name::of(self.new, b), distance))
    }

    /// The roots of each file that has two versions, if their syntax differs and is of one language.
    pub(crate) fn file_pairs(&self) -> Vec<Pair> {
        let roots = self.trees.old_roots().into_iter().filter_map(|a| Some((a, self.map.old.partner(a)?)));
        roots.filter(|&(a, b)| !self.identical(a, b) && !is_ported(self.old.node(a), self.new.node(b))).collect()
    }

    /// The mapped inner nodes of all files, outside identical pairs, in post-order.
    pub(crate) fn changed_pairs(&self) -> Vec<Pair> {
        self.trees.old_roots().into_iter().flat_map(|root| self.changed_below(root)).collect()
    }

    /// The same of one subtree.
    pub(crate) fn changed_below(&self, root: Place<Old>) -> Vec<Pair> {
        let inner =
            self.map.old.links(self.old.span(root)).filter(|link| link.weight == 1 && self.old.size(link.from) > 1);
        let mut pairs: Vec<_> = inner.map(|link| (link.from, link.to)).collect();
        pairs.reverse();
        pairs
    }

    /// Whether both subtrees have something that is not mapped.
    pub(crate) fn has_free(&self, (a, b): Pair) -> bool {
        self.map.old.any_free(self.old.span(a)) && self.map.new.any_free(self.new.span(b))
    }

    /// Whether nothing in either subtree is mapped.
    #[inline]
    pub(crate) fn untouched(&self, a: Place<Old>, b: Place<New>) -> bool {
        self.map.old.all_free(self.old.span(a)) && self.map.new.all_free(self.new.span(b))
    }

    /// Maps two identical, untouched subtrees.
    pub(crate) fn link_whole(&mut self, a: Place<Old>, b: Place<New>) {
        self.map.link_whole(a, b, self.old.size(a));
    }

    /// Maps two free nodes, with all below them if that is possible. Returns whether it was.
    pub(crate) fn link_or_whole(&mut self, a: Place<Old>, b: Place<New>) -> bool {
        let whole = self.identical(a, b) && self.untouched(a, b);
        if whole {
            self.link_whole(a, b);
        } else {
            self.map.link(a, b);
        }
        whole
    }

    /// The unmapped children of two nodes.
    pub(crate) fn free_children(&self, (a, b): Pair) -> (Vec<Place<Old>>, Vec<Place<New>>) {
        (
            self.old.children(a).filter(|&child| self.map.old.is_free(child)).collect(),
            self.new.children(b).filter(|&child| self.map.new.is_free(child)).collect(),
        )
    }

    /// Where the descendants of `a` went.
    pub(crate) fn overlap(&self, a: Place<Old>) -> Overlap {
        let mut sums: Vec<_> =
            self.map.old.links(descendants(self.old, a)).map(|link| (link.to.0, link.weight)).collect();
        sums.sort_unstable();
        let mut total = 0;
        for (_, weight) in &mut sums {
            total += *weight;
            *weight = total;
        }
        Overlap(sums)
    }
}

/// The free places of a subtree, in post-order. What has none is not opened.
pub(crate) fn free_places<S, T>(view: &View<'_, S>, half: &Half<S, T>, root: Place<S>) -> Vec<Place<S>> {
    let (mut found, mut stack) = (Vec::new(), vec![root]);
    while let Some(place) = stack.pop() {
        if half.any_free(view.span(place)) {
            found.extend(half.is_free(place).then_some(place));
            stack.extend(view.children(place));
        }
    }
    found.reverse();
    found
}

/// The indexes of the places below a node.
#[inline]
pub(crate) fn descendants<S>(view: &View<'_, S>, place: Place<S>) -> Range<u32> {
    view.span(place).start..place.0
}

/// The partners of one old node's descendants, in order, each with the count of pairs up to it.
pub(crate) struct Overlap(Vec<(u32, u32)>);

impl Overlap {
    /// How many of them lie in `span`.
    pub(crate) fn common(&self, span: Range<u32>) -> u32 {
        let before = |end: u32| self.0.partition_point(|sum| sum.0 < end).checked_sub(1).map_or(0, |at| self.0[at].1);
        before(span.end) - before(span.start)
    }

    /// What it cost to find.
    pub(crate) fn work(&self, size: u32) -> usize {
        4 * self.0.len() + size as usize / 16
    }
}
