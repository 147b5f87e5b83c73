//! Finds the subtrees that each of two lists has exactly once.

use hashbrown::HashMap;
use treering_dag::SyntaxId;

struct Occurrences<T> {
    in_old: u32,
    in_new: u32,
    last_new: Option<T>,
}

pub(super) struct Unique<T>(HashMap<SyntaxId, Occurrences<T>>);

impl<T: Copy> Unique<T> {
    pub(super) fn of(olds: impl Iterator<Item = SyntaxId>, news: impl Iterator<Item = (SyntaxId, T)>) -> Self {
        let mut all = HashMap::with_capacity(olds.size_hint().1.unwrap_or(0));
        for syntax in olds {
            all.entry(syntax).or_insert(Occurrences { in_old: 0, in_new: 0, last_new: None }).in_old += 1;
        }
        for (syntax, item) in news {
            if let Some(found) = all.get_mut(&syntax) {
                found.in_new += 1;
                found.last_new = Some(item);
            }
        }
        Self(all)
    }

    /// The new item with this syntax, if neither list has another.
    pub(super) fn partner(&self, syntax: SyntaxId) -> Option<T> {
        self.0.get(&syntax).filter(|found| found.in_old == 1 && found.in_new == 1)?.last_new
    }
}
