//! Finds what each of two lists has exactly once.

use std::hash::Hash;

use hashbrown::HashMap;

struct Occurrences<T> {
    in_old: u32,
    in_new: u32,
    last_new: Option<T>,
}

pub(super) struct Unique<K, T>(HashMap<K, Occurrences<T>>);

impl<K: Eq + Hash, T: Copy> Unique<K, T> {
    pub(super) fn of(olds: impl Iterator<Item = K>, news: impl Iterator<Item = (K, T)>) -> Self {
        let mut all = HashMap::with_capacity(olds.size_hint().1.unwrap_or(0));
        for key in olds {
            all.entry(key).or_insert(Occurrences { in_old: 0, in_new: 0, last_new: None }).in_old += 1;
        }
        for (key, item) in news {
            if let Some(found) = all.get_mut(&key) {
                found.in_new += 1;
                found.last_new = Some(item);
            }
        }
        Self(all)
    }

    /// The new item with this key, if neither list has another.
    pub(super) fn partner(&self, key: K) -> Option<T> {
        self.0.get(&key).filter(|found| found.in_old == 1 && found.in_new == 1)?.last_new
    }
}
