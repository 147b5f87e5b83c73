//! What a writer knows of the links between rows. Each merge asks for them again, and SQLite need not be.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::error::Result;

pub(super) type Ends = SmallVec<[u32; 4]>;

/// It is right only while it is told of each new link, and none is removed.
pub(super) struct Neighbours {
    /// The first row that was made since.
    first: u32,
    /// The rows that each has a link with. Those from `first` on are here if they have any, and others once they were read.
    known: RefCell<HashMap<u32, Ends>>,
}

impl Neighbours {
    pub(super) fn since(first: u32) -> Self {
        Self { first, known: RefCell::default() }
    }

    pub(super) fn note(&self, a: u32, b: u32) {
        let known = &mut *self.known.borrow_mut();
        for (own, other) in [(a, b), (b, a)] {
            let ends = if own >= self.first { Some(known.entry(own).or_default()) } else { known.get_mut(&own) };
            ends.into_iter().for_each(|ends| ends.push(other));
        }
    }

    /// The other rows that any chain of links leads to from this one. `read` gives those that a stored row has a link with.
    pub(super) fn reached(&self, id: u32, read: impl Fn(u32) -> Result<Ends>) -> Result<Vec<u32>> {
        let known = &mut *self.known.borrow_mut();
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut row = id;
        for next in 0.. {
            if row < self.first && !known.contains_key(&row) {
                known.insert(row, read(row)?);
            }
            found.extend(known.get(&row).into_iter().flatten().filter(|&&end| end != id && seen.insert(end)));
            let Some(&later) = found.get(next) else { break };
            row = later;
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::{Ends, Neighbours};

    #[test]
    fn stored_links_and_new_ones_are_followed_alike() {
        let neighbours = Neighbours::since(10);
        let read = |row| Ok(Ends::from_slice(if row == 1 { &[2] } else { &[1] }));
        assert_eq!(neighbours.reached(1, read).unwrap(), [2]);
        assert!(neighbours.reached(11, |_| unreachable!()).unwrap().is_empty());
        neighbours.note(11, 2);
        neighbours.note(12, 11);
        assert_eq!(neighbours.reached(12, |_| unreachable!()).unwrap(), [11, 2, 1]);
        assert_eq!(neighbours.reached(1, |_| unreachable!()).unwrap(), [2, 11, 12]);
    }
}
