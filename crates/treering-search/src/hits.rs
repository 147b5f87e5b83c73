//! The ways down to the matches, shared as the subtrees are.

use std::num::NonZeroU32;
use std::ops::Range;

use treering_dag::NodeId;

/// A subtree that holds matches. It is greater than all below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Hit(NonZeroU32);

/// A child that holds matches, and where it starts in its parent.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub hit: Hit,
    pub start: u32,
    pub line: u32,
}

/// What is kept of a subtree beside its matches.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The length of its text.
    pub len: u32,
    /// Whether its children are statements or members.
    pub is_list: bool,
}

pub(crate) struct Entry {
    /// The subtree, if it has matches itself.
    pub own: Option<NodeId>,
    pub shape: Shape,
    /// All matches in it.
    pub count: u32,
    edges: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Hits {
    entries: Vec<Entry>,
    edges: Vec<Edge>,
}

impl Hits {
    /// A subtree with `own` matches at its root, and these children. `None` if it holds no match.
    pub(crate) fn add(
        &mut self,
        own: Option<(NodeId, u32)>,
        shape: Shape,
        edges: impl Iterator<Item = Edge>,
    ) -> Option<Hit> {
        let first = self.edges.len();
        self.edges.extend(edges);
        let below = self.edges[first..].iter().map(|edge| self.get(edge.hit).count);
        let count = below.fold(own.map_or(0, |own| own.1), u32::saturating_add);
        if count == 0 {
            return None;
        }
        self.entries.push(Entry {
            own: own.map(|own| own.0),
            shape,
            count,
            edges: first as u32..self.edges.len() as u32,
        });
        NonZeroU32::new(self.entries.len() as u32).map(Hit)
    }

    pub(crate) fn get(&self, hit: Hit) -> &Entry {
        &self.entries[hit.0.get() as usize - 1]
    }

    pub(crate) fn edges(&self, hit: Hit) -> &[Edge] {
        let edges = &self.get(hit).edges;
        &self.edges[edges.start as usize..edges.end as usize]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + size_of_val(&*self.edges)
    }
}
