//! Longest common and longest increasing subsequences.

use std::hash::Hash;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};

/// The most cells of an exact table. Longer lists go to Myers' diff, which stays near linear.
pub(crate) const MAX_CELLS: usize = 1 << 18;

/// The index pairs of a longest common subsequence, in order.
///
/// Ties fall as in GumTree: from the end, drop an old item if that keeps the length, else a new one.
pub fn lcs<T: Copy + Eq + Hash>(old: &[T], new: &[T]) -> Vec<(usize, usize)> {
    lcs_within(old, new, MAX_CELLS)
}

/// The same with a table of up to `cells`, for lists so repetitive that Myers' shortcuts mislead.
pub(crate) fn lcs_within<T: Copy + Eq + Hash>(old: &[T], new: &[T], cells: usize) -> Vec<(usize, usize)> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    if old.len().saturating_mul(new.len()) > cells {
        return myers(old, new);
    }
    // An equal start is in every answer that these ties give.
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[start..], &new[start..]);
    let width = new.len() + 1;
    let mut lengths = vec![0u16; (old.len() + 1) * width];
    for (i, a) in old.iter().enumerate() {
        let (above, row) = lengths[i * width..].split_at_mut(width);
        for (j, b) in new.iter().enumerate() {
            row[j + 1] = if a == b { above[j] + 1 } else { row[j].max(above[j + 1]) };
        }
    }
    let mut pairs = Vec::with_capacity(start + usize::from(lengths[lengths.len() - 1]));
    let (mut i, mut j) = (old.len(), new.len());
    while i > 0 && j > 0 {
        let here = lengths[i * width + j];
        if here == lengths[(i - 1) * width + j] {
            i -= 1;
        } else if here == lengths[i * width + j - 1] {
            j -= 1;
        } else {
            (i, j) = (i - 1, j - 1);
            pairs.push((start + i, start + j));
        }
    }
    pairs.extend((0..start).rev().map(|at| (at, at)));
    pairs.reverse();
    pairs
}

fn myers<T: Copy + Eq + Hash>(old: &[T], new: &[T]) -> Vec<(usize, usize)> {
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(old.len()) };
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let diff = Diff::compute(Algorithm::Myers, &input);
    let kept = (0..old.len()).filter(|&i| !diff.is_removed(i as u32));
    kept.zip((0..new.len()).filter(|&j| !diff.is_added(j as u32))).collect()
}

/// For each value, whether it is in the increasing subsequence with the greatest total weight.
/// The values are distinct.
pub fn increasing(values: &[u32], weight: impl Fn(usize) -> u64) -> Vec<bool> {
    if values.is_sorted() {
        return vec![true; values.len()];
    }
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    // A Fenwick tree over the values' ranks: the best total so far, and the index at which it ends.
    let mut best: Vec<Option<(u64, usize)>> = vec![None; values.len() + 1];
    let best_below = |best: &[Option<(u64, usize)>], rank: usize| {
        std::iter::successors(Some(rank), |&at| (at > 0).then(|| at & (at - 1))).filter_map(|at| best[at]).max()
    };
    let mut previous = Vec::with_capacity(values.len());
    for (at, value) in values.iter().enumerate() {
        let rank = sorted.partition_point(|other| other < value);
        let before = best_below(&best, rank);
        previous.push(before.map(|(_, end)| end));
        let entry = Some((before.map_or(0, |(total, _)| total) + weight(at), at));
        let mut slot = rank + 1;
        while slot < best.len() {
            best[slot] = best[slot].max(entry);
            slot += slot & slot.wrapping_neg();
        }
    }
    let mut kept = vec![false; values.len()];
    for at in std::iter::successors(best_below(&best, values.len()).map(|(_, end)| end), |&at| previous[at]) {
        kept[at] = true;
    }
    kept
}
