//! Joins the rows that must not be in two splits.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::facts::Row;

/// A union-find forest in which the first member of a set is its root.
struct Groups(Vec<usize>);

impl Groups {
    fn first(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    /// Joins the rows that have any of `values` in common.
    fn join<V: Hash + Eq, I: IntoIterator<Item = V>>(&mut self, rows: &[&Row], values: impl Fn(&Row) -> I) {
        let mut seen = HashMap::new();
        for (at, row) in rows.iter().enumerate() {
            for value in values(row) {
                let (other, own) = (self.first(*seen.entry(value).or_insert(at)), self.first(at));
                self.0[other.max(own)] = other.min(own);
            }
        }
    }
}

/// For each row, the place of the first row of its group.
///
/// Duplicates and near-duplicates are one group. With `by_declaration`, so are the rows of one declaration, and rows
/// that have the same code on any side, as a copied method has.
pub(crate) fn leaders(rows: &[&Row], by_declaration: bool) -> Vec<usize> {
    let mut groups = Groups(Vec::from_iter(0..rows.len()));
    groups.join(rows, |row| [row.key]);
    groups.join(rows, |row| row.marks.near);
    if by_declaration {
        groups.join(rows, |row| row.marks.declaration);
        groups.join(rows, |row| row.marks.before.into_iter().chain(row.marks.after));
    }
    (0..rows.len()).map(|at| groups.first(at)).collect()
}
