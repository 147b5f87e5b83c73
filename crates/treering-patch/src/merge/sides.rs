//! The three versions of a merge, and what holds for any three.

use std::ops::Range;

/// Indexes of the three versions.
pub(super) const BASE: usize = 0;
pub(super) const OURS: usize = 1;
pub(super) const THEIRS: usize = 2;
pub(super) const SIDES: [usize; 2] = [OURS, THEIRS];

pub(super) fn other(side: usize) -> usize {
    OURS + THEIRS - side
}

/// The result with every conflict decided for each version. It is clean if the sides' texts are equal.
pub(super) type Outcome = [String; 3];

/// Of three versions of one thing, the side that changed it, and ours if both did.
pub(super) fn changed<T: PartialEq>([base, ours, theirs]: [T; 3]) -> T {
    if ours == base { theirs } else { ours }
}

/// Groups changes whose ranges of the base overlap or touch, in order.
pub(super) fn touching<T>(mut changes: Vec<T>, range_of: impl Fn(&T) -> Range<usize>) -> Vec<(Range<usize>, Vec<T>)> {
    changes.sort_by_key(|change| (range_of(change).start, range_of(change).end));
    let mut groups: Vec<(Range<usize>, Vec<T>)> = Vec::new();
    for change in changes {
        match (range_of(&change), groups.last_mut()) {
            (range, Some((last, group))) if range.start <= last.end => {
                last.end = last.end.max(range.end);
                group.push(change);
            }
            (range, _) => groups.push((range, vec![change])),
        }
    }
    groups
}
