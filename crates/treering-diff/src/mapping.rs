//! A one-to-one mapping between the places of two views.

use std::ops::Range;

use bitvec::vec::BitVec;
use treering_dag::{New, Old, Place};

use crate::Pair;

/// Up to this many places are looked at one by one.
const FEW: usize = 64;

/// The mapping as one side sees it: from places of `S` to places of `T`.
pub(crate) struct Half<S, T> {
    /// One more than each place's partner, or zero.
    partners: Vec<u32>,
    /// The last and the first places of the identical pairs that were mapped as one range.
    range_ends: BitVec,
    range_starts: BitVec,
    mapped: BitVec,
    sides: std::marker::PhantomData<(S, T)>,
}

impl<S, T> Half<S, T> {
    fn new(len: u32) -> Self {
        let len = len as usize;
        let [range_ends, range_starts, mapped] = [(); 3].map(|()| BitVec::repeat(false, len));
        Self { partners: vec![0; len], range_ends, range_starts, mapped, sides: Default::default() }
    }

    #[inline]
    pub(crate) fn partner(&self, place: Place<S>) -> Option<Place<T>> {
        self.partners[place.index()].checked_sub(1).map(Place::new)
    }

    #[inline]
    pub(crate) fn is_free(&self, place: Place<S>) -> bool {
        self.partners[place.index()] == 0
    }

    /// Whether a place is the root of an identical pair, inside which nothing can change.
    #[inline]
    pub(crate) fn is_whole(&self, place: Place<S>) -> bool {
        self.range_ends[place.index()]
    }

    #[inline]
    pub(crate) fn all_free(&self, span: Range<u32>) -> bool {
        // Most spans are short, and bits are slow to address.
        match &self.partners[span.start as usize..span.end as usize] {
            few if few.len() <= FEW => few.iter().all(|&partner| partner == 0),
            _ => self.mapped[span.start as usize..span.end as usize].not_any(),
        }
    }

    #[inline]
    pub(crate) fn any_free(&self, span: Range<u32>) -> bool {
        match &self.partners[span.start as usize..span.end as usize] {
            few if few.len() <= FEW => few.contains(&0),
            _ => self.mapped[span.start as usize..span.end as usize].not_all(),
        }
    }

    /// The mapped places of a span, last first, an identical pair standing for all inside it.
    pub(crate) fn links(&self, span: Range<u32>) -> impl Iterator<Item = Link<S, T>> {
        let mut end = span.end;
        std::iter::from_fn(move || {
            let before = self.partners.get(span.start as usize..end as usize)?;
            let at = span.start + before.iter().rposition(|&partner| partner != 0)? as u32;
            let start = self.range_ends[at as usize].then(|| self.range_starts[..=at as usize].last_one()).flatten();
            let weight = start.map_or(1, |start| at + 1 - start as u32);
            end = at + 1 - weight;
            Some(Link { from: Place::new(at), to: Place::new(self.partners[at as usize] - 1), weight })
        })
    }

    #[inline]
    fn set(&mut self, place: Place<S>, partner: Place<T>) {
        debug_assert!(self.is_free(place), "a place has one partner");
        self.partners[place.index()] = partner.0 + 1;
        self.mapped.set(place.index(), true);
    }

    /// Frees a place that is not inside an identical pair, nor the root of one with children.
    fn clear(&mut self, place: Place<S>) -> Option<Place<T>> {
        for bits in [&mut self.mapped, &mut self.range_starts, &mut self.range_ends] {
            bits.set(place.index(), false);
        }
        std::mem::take(&mut self.partners[place.index()]).checked_sub(1).map(Place::new)
    }

    fn set_range(&mut self, place: Place<S>, partner: Place<T>, size: u32) {
        let span = place.index() + 1 - size as usize..place.index() + 1;
        debug_assert!(self.mapped[span.clone()].not_any(), "a place has one partner");
        for (slot, value) in self.partners[span.clone()].iter_mut().zip(partner.0 + 2 - size..) {
            *slot = value;
        }
        self.range_starts.set(span.start, true);
        self.range_ends.set(place.index(), true);
        self.mapped[span].fill(true);
    }
}

/// A mapped pair, and how many pairs it stands for.
pub(crate) struct Link<S, T> {
    pub from: Place<S>,
    pub to: Place<T>,
    pub weight: u32,
}

pub(crate) struct Mapping {
    pub old: Half<Old, New>,
    pub new: Half<New, Old>,
    /// The pairs that a script cannot use, because an end is taken or the kinds differ.
    pub extra: Vec<Pair>,
}

impl Mapping {
    pub(crate) fn new(old_len: u32, new_len: u32) -> Self {
        Self { old: Half::new(old_len), new: Half::new(new_len), extra: Vec::new() }
    }

    #[inline]
    pub(crate) fn both_free(&self, old: Place<Old>, new: Place<New>) -> bool {
        self.old.is_free(old) && self.new.is_free(new)
    }

    /// Maps two free nodes, and nothing below them.
    #[inline]
    pub(crate) fn link(&mut self, old: Place<Old>, new: Place<New>) {
        self.old.set(old, new);
        self.new.set(new, old);
    }

    /// Maps two nodes, and the partners that they had to each other.
    pub(crate) fn trade(&mut self, old: Place<Old>, new: Place<New>) {
        let (other_new, other_old) = (self.old.clear(old), self.new.clear(new));
        other_old.and_then(|other| self.old.clear(other));
        other_new.and_then(|other| self.new.clear(other));
        self.link(old, new);
        if let Some((old, new)) = other_old.zip(other_new) {
            self.link(old, new);
        }
    }

    /// Maps two identical subtrees of `size` free nodes.
    pub(crate) fn link_whole(&mut self, old: Place<Old>, new: Place<New>, size: u32) {
        self.old.set_range(old, new, size);
        self.new.set_range(new, old, size);
    }
}
