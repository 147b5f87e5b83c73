//! One tree of the DAG, laid out in post-order and filled in on demand.
//!
//! Sizes are stored, so every node's place is known without visiting it, and a subtree is the
//! range of places that ends at its root. A view is two arrays: one number for each place, zero
//! until that place is filled in, and the records of the places that are. They fill through
//! shared references, because looking at a tree does not change it.

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::ops::Range;

use crate::{Dag, Kind, Node, NodeId, Role, SyntaxId, layout};

/// Marks places and views of the tree before a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Old {}

/// Marks places and views of the tree after a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum New {}

/// A node's post-order index in a [`View`] of side `S`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place<S>(pub u32, PhantomData<S>);

impl<S> Clone for Place<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Place<S> {}

impl<S> Place<S> {
    /// The place with this post-order index.
    #[inline]
    pub fn new(index: u32) -> Self {
        Self(index, PhantomData)
    }

    /// Its index, for slices.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place that is filled in. The records of siblings are consecutive.
#[derive(Clone, Copy)]
struct Record {
    offset: u32,
    place: u32,
    size: u32,
    syntax: SyntaxId,
    kind: Kind,
    role: Role,
    parent: u32,
    index: u32,
    start: u32,
    line: u32,
    /// The record of its first child: zero until it is opened.
    children: u32,
}

impl Record {
    #[inline]
    fn new(node: Node<'_>, place: u32) -> Self {
        let (size, syntax, kind, role) = (node.size(), node.syntax(), node.kind(), node.role());
        let offset = node.header().offset;
        Self { offset, place, size, syntax, kind, role, parent: 0, index: 0, start: 0, line: 0, children: 0 }
    }
}

/// A tree with parents and positions.
pub struct View<'d, S> {
    dag: &'d Dag,
    /// One more than the index of each place's record.
    slots: Box<[Cell<u32>]>,
    records: RefCell<Vec<Record>>,
    /// Text ranges that were given with the tree, which then has no layout.
    ranges: Option<Vec<Range<u32>>>,
    side: PhantomData<S>,
}

impl<'d, S> View<'d, S> {
    /// A view that knows only its root.
    pub fn new(dag: &'d Dag, root: NodeId) -> Self {
        let root = dag.node(root);
        let slots: Box<[Cell<u32>]> = bytemuck::zeroed_slice_box(root.size() as usize);
        slots[slots.len() - 1].set(1);
        let mut records = Vec::with_capacity(slots.len() / 4 + 1);
        records.push(Record::new(root, root.size() - 1));
        Self { dag, slots, records: RefCell::new(records), ranges: None, side: PhantomData }
    }

    /// Takes text ranges from `ranges`, one for each node in post-order, instead of the layout.
    #[must_use]
    pub fn with_ranges(self, ranges: Vec<Range<u32>>) -> Self {
        assert_eq!(ranges.len(), self.slots.len(), "one range for each node");
        Self { ranges: Some(ranges), ..self }
    }

    /// Fills in the children of the node with this record, and returns the first one's.
    #[inline(never)]
    fn open(&self, slot: usize) -> u32 {
        let records = &mut *self.records.borrow_mut();
        let (first, parent) = (records.len() as u32, records[slot]);
        records[slot].children = first;
        let (mut next, mut start, mut line) = (parent.place + 1 - parent.size, parent.start, parent.line);
        let node = self.dag.store.at(parent.offset);
        // Fetching the children in a loop of their own lets their cache misses overlap.
        let sized =
            |child: Node<'_>| Record { start: child.text_len(), line: child.line_breaks(), ..Record::new(child, 0) };
        records.extend(node.children().map(sized));
        let gaps = layout::gap_sizes(node.parts().1);
        for ((index, child), [len, lines]) in (0..).zip(&mut records[first as usize..]).zip(gaps) {
            (start, line) = if child.kind == Kind::FILE { (0, 0) } else { (start + len, line + lines) };
            next += child.size;
            (child.place, child.parent, child.index) = (next - 1, parent.place, index);
            (child.start, child.line, start, line) = (start, line, start + child.start, line + child.line);
            self.slots[next as usize - 1].set(first + index + 1);
        }
        first
    }

    /// The records of a node's children.
    #[inline]
    fn list(&self, place: Place<S>) -> Range<u32> {
        let (children, size, offset) = self.read(place, |record| (record.children, record.size, record.offset));
        let count = if size == 1 { 0 } else { self.dag.store.at(offset).child_count() };
        let first = if children == 0 && count > 0 { self.open(self.slot(place)) } else { children };
        first..first + count
    }

    #[inline]
    fn place_of(&self, slot: u32) -> Place<S> {
        Place::new(self.records.borrow()[slot as usize].place)
    }

    /// The record of a place, which is filled in if need be.
    #[inline]
    fn slot(&self, place: Place<S>) -> usize {
        match self.slots[place.index()].get() {
            0 => self.open_to(place),
            slot => slot as usize - 1,
        }
    }

    #[inline]
    fn read<T>(&self, place: Place<S>, field: impl FnOnce(&Record) -> T) -> T {
        let slot = self.slot(place);
        field(&self.records.borrow()[slot])
    }

    /// Opens every ancestor of a place, and returns its record.
    #[cold]
    #[inline(never)]
    fn open_to(&self, place: Place<S>) -> usize {
        // The next filled place is an ancestor. If it is near, that spares the way from the root.
        let near = (place.0 + 1..self.len()).take(256).find(|&above| self.slots[above as usize].get() != 0);
        let mut above = near.map_or(self.root(), Place::new);
        while above.0 != place.0 {
            let list = self.list(above);
            let children = &self.records.borrow()[list.start as usize..list.end as usize];
            above = Place::new(children[children.partition_point(|child| child.place < place.0)].place);
        }
        self.slots[place.index()].get() as usize - 1
    }

    /// Fills in everything below a place.
    pub fn open_descendants(&self, place: Place<S>) {
        for below in self.subtree(place).rev() {
            self.list(below);
        }
    }

    /// The DAG behind the view.
    pub fn dag(&self) -> &'d Dag {
        self.dag
    }

    /// The number of nodes.
    #[expect(clippy::len_without_is_empty, reason = "a tree always has its root")]
    #[inline]
    pub fn len(&self) -> u32 {
        self.slots.len() as u32
    }

    /// How many nodes are filled in so far.
    pub fn filled(&self) -> u32 {
        self.records.borrow().len() as u32
    }

    /// The last place.
    #[inline]
    pub fn root(&self) -> Place<S> {
        Place::new(self.len() - 1)
    }

    /// A node's children, in order.
    #[inline]
    pub fn children(&self, place: Place<S>) -> impl DoubleEndedIterator<Item = Place<S>> + ExactSizeIterator + Clone {
        self.list(place).map(|slot| self.place_of(slot))
    }

    /// One of those, in constant time.
    #[inline]
    pub fn child(&self, place: Place<S>, index: usize) -> Option<Place<S>> {
        self.list(place).nth(index).map(|slot| self.place_of(slot))
    }

    /// The siblings before a node, nearest first.
    #[inline]
    pub fn before(&self, place: Place<S>) -> impl Iterator<Item = Place<S>> + Clone {
        let slot = self.slot(place) as u32;
        (slot - self.index_in_parent(place)..slot).rev().map(|slot| self.place_of(slot))
    }

    /// The shared node at a place.
    #[inline]
    pub fn node(&self, place: Place<S>) -> Node<'d> {
        self.dag.store.at(self.read(place, |record| record.offset))
    }

    /// The nodes in a subtree, its root included.
    #[inline]
    pub fn size(&self, place: Place<S>) -> u32 {
        self.read(place, |record| record.size)
    }

    /// A node's kind.
    #[inline]
    pub fn kind(&self, place: Place<S>) -> Kind {
        self.read(place, |record| record.kind)
    }

    /// The part that a node plays.
    #[inline]
    pub fn role(&self, place: Place<S>) -> Role {
        self.read(place, |record| record.role)
    }

    /// A subtree's identity, layout aside.
    #[inline]
    pub fn syntax(&self, place: Place<S>) -> SyntaxId {
        self.read(place, |record| record.syntax)
    }

    /// A node's parent; `None` for the root.
    #[inline]
    pub fn parent(&self, place: Place<S>) -> Option<Place<S>> {
        (place.0 + 1 < self.len()).then(|| Place::new(self.read(place, |record| record.parent)))
    }

    /// A node's parent, its parent and so on.
    pub fn ancestors(&self, place: Place<S>) -> impl Iterator<Item = Place<S>> + Clone {
        std::iter::successors(self.parent(place), |&above| self.parent(above))
    }

    /// How many siblings stand before a node.
    #[inline]
    pub fn index_in_parent(&self, place: Place<S>) -> u32 {
        self.read(place, |record| record.index)
    }

    /// The indexes of a subtree's places, its root last.
    #[inline]
    pub fn span(&self, place: Place<S>) -> Range<u32> {
        place.0 + 1 - self.size(place)..place.0 + 1
    }

    /// A subtree's places, in post-order.
    pub fn subtree(&self, place: Place<S>) -> impl DoubleEndedIterator<Item = Place<S>> + Clone + use<S> {
        self.span(place).map(Place::new)
    }

    /// Whether `inner` is `outer` or lies below it.
    #[inline]
    pub fn contains(&self, outer: Place<S>, inner: Place<S>) -> bool {
        self.span(outer).contains(&inner.0)
    }

    /// A node's bytes in the printed text of its file.
    #[inline]
    pub fn text_range(&self, place: Place<S>) -> Range<u32> {
        match &self.ranges {
            Some(ranges) => ranges[place.index()].clone(),
            None => self.read(place, |record| record.start..record.start + self.dag.store.at(record.offset).text_len()),
        }
    }

    /// The line of its file on which a node starts, from 1.
    #[inline]
    pub fn line(&self, place: Place<S>) -> u32 {
        self.read(place, |record| record.line + 1)
    }
}
