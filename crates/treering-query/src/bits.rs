//! Sets of small numbers that commits inherit from their parents.

use std::rc::Rc;

use bitvec::vec::BitVec;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Bits(BitVec);

impl Bits {
    pub(crate) fn has(&self, at: usize) -> bool {
        self.0.get(at).is_some_and(|bit| *bit)
    }

    /// Makes room in whole words, so that two sets are joined word by word.
    fn widen(&mut self, len: usize) {
        self.0.resize(self.0.len().max(len.next_multiple_of(usize::BITS as usize)), false);
    }

    pub(crate) fn add(&mut self, at: usize) {
        self.widen(at + 1);
        self.0.set(at, true);
    }

    /// All that any of some sets has. It is the first itself where the others add nothing to it.
    pub(crate) fn union(mut sets: impl Iterator<Item = Rc<Self>>) -> Rc<Self> {
        let mut all = sets.next().unwrap_or_default();
        for other in sets {
            if all.0.as_raw_slice() != other.0.as_raw_slice() {
                let own = Rc::make_mut(&mut all);
                own.widen(other.0.len());
                own.0.as_raw_mut_slice().iter_mut().zip(other.0.as_raw_slice()).for_each(|(own, other)| *own |= other);
            }
        }
        all
    }
}
