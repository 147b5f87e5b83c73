//! Divides linked rows into lives, so that no life has two rows that stood side by side.

use hashbrown::HashMap;

/// The rank of a link that forbids two rows to be one life.
pub(super) const RIVALS: i64 = -1;

/// What is known of two rows. The surest links sort first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub rank: i64,
    /// Orders those of one rank in the same way in every database.
    pub tie: i64,
    pub ends: [u32; 2],
}

#[derive(Default)]
pub(super) struct Partition {
    parents: HashMap<u32, u32>,
    /// For the root of each part, the rows that it must not take in.
    rivals: HashMap<u32, Vec<u32>>,
}

impl Partition {
    /// Follows the surest links first, and none that would join two rivals.
    pub(super) fn of(mut links: Vec<Link>) -> Self {
        links.sort_unstable();
        let mut this = Self::default();
        for Link { rank, ends: [a, b], .. } in links {
            if rank == RIVALS {
                this.rivals.entry(a).or_default().push(b);
                this.rivals.entry(b).or_default().push(a);
                continue;
            }
            let (a, b) = (this.root(a), this.root(b));
            let rivals = this.rivals.get(&a).cloned().unwrap_or_default();
            if a != b && rivals.iter().all(|&rival| this.root(rival) != b) {
                this.parents.insert(a, b);
                if !rivals.is_empty() {
                    this.rivals.entry(b).or_default().extend(rivals);
                }
            }
        }
        this
    }

    /// The row that stands for all of this one's part.
    pub(super) fn root(&mut self, mut row: u32) -> u32 {
        while let Some(&parent) = self.parents.get(&row) {
            let above = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(row, above);
            row = above;
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::{Link, Partition, RIVALS};

    #[test]
    fn the_least_sure_link_between_two_rivals_is_dropped() {
        let link = |rank, ends| Link { rank, tie: 0, ends };
        let mut parts = Partition::of(vec![link(9, [2, 3]), link(1, [3, 4]), link(RIVALS, [1, 4]), link(5, [1, 2])]);
        let roots = [1, 2, 3, 4].map(|row| parts.root(row));
        assert!(roots[0] == roots[1] && roots[2] == roots[3] && roots[1] != roots[2]);
    }
}
