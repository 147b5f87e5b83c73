//! Walks down what two versions have in common, and notes where they part.

use std::ops::Range;

use super::branch::Branch;
use super::instruction::{Anchor, Instruction};
use super::items::{Items, lists_in, opener};
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree};

/// A hunk whose holes are not chosen yet.
pub(super) struct Draft {
    pub anchor: Anchor,
    /// The old list.
    pub list: Spot,
    /// For each side, its text and its items.
    pub sides: [(Range<usize>, Vec<Spot>); 2],
    /// The lists inside that have hunks of their own, and so are holes here.
    pub lists: Vec<[Spot; 2]>,
}

pub(super) enum Stop {
    Ready(Instruction),
    Draft(Draft),
}

#[expect(clippy::large_enum_variant, reason = "nearly all are stops")]
enum Work {
    Lists([Spot; 2]),
    Stop(Stop),
}

/// Whether a node can be a hole: those are found by the tokens around them.
pub(super) fn is_trimmed(tree: &Tree<'_>, spot: Spot) -> bool {
    let text = tree.text_of(spot);
    !text.is_empty() && text.trim_ascii().len() == text.len()
}

pub(super) fn walk(pairing: &Pairing<'_, '_>) -> Vec<Stop> {
    let (mut stops, mut stack) = (Vec::new(), vec![Work::Lists([pairing.old.root(), pairing.new.root()])]);
    while let Some(work) = stack.pop() {
        match work {
            Work::Stop(stop) => stops.push(stop),
            Work::Lists([a, b]) => {
                let (old, new) = (Items::new(pairing.old, a), Items::bare(pairing.new, b));
                stack.extend(Lists { pairing, old, new, found: Vec::new() }.compare().into_iter().rev());
            }
        }
    }
    stops
}

struct Lists<'a, 'd> {
    pairing: &'a Pairing<'a, 'd>,
    old: Items<'a, 'd>,
    new: Items<'a, 'd>,
    found: Vec<Work>,
}

impl Lists<'_, '_> {
    fn compare(mut self) -> Vec<Work> {
        let ends = (self.old.spots.len(), self.new.spots.len());
        let mut aligned = self.pairing.origins(&self.old.spots, &self.new.spots).aligned;
        self.free_originals(&mut aligned);
        let mut from = (0, 0);
        for (i, j) in aligned.into_iter().chain([ends]) {
            let joins = i < ends.0 && self.needs_next(from, (i, j));
            if from != (i, j) && !joins {
                let anchor = match from.0 < i {
                    true => Anchor::At(self.old.step(from.0)),
                    false => Anchor::Between(
                        i.checked_sub(1).map(|before| self.old.step(before)),
                        (i < ends.0).then(|| self.old.step(i)),
                    ),
                };
                self.draft(anchor, from.0..i, from.1..j, Vec::new());
            }
            if (i, j) != ends {
                self.item(if joins { from } else { (i, j) }, (i, j));
            } else if !self.same_text(i, j, &[]) {
                self.draft(Anchor::End, i..i + 1, j..j + 1, Vec::new());
            }
            from = (i + 1, j + 1);
        }
        self.found
    }

    /// Whether the changed items from `from` on belong in one hunk with the item that stays after them:
    /// as its new comment or attribute, or because the first of a list has no line break before it.
    fn needs_next(&self, from: (usize, usize), (i, j): (usize, usize)) -> bool {
        let (old, new) = (self.pairing.old, self.pairing.new);
        let leads = |&spot: &Spot| new.view.role(spot).is_attached() && new.starts_line(spot);
        let has_no_lead = || self.old.text_range(0..0).start == old.range(self.old.spots[0]).start;
        (from.0 == i && self.new.spots[from.1..j].last().is_some_and(leads))
            || (from == (0, 0) && (i == 0) != (j == 0) && has_no_lead())
    }

    /// An item that was copied to its own side goes into the hunk, which can then name it twice.
    fn free_originals(&self, aligned: &mut Vec<(usize, usize)>) {
        let id = |j: usize| self.new.spots.get(j).map(|&spot| self.pairing.new.node(spot).id());
        let kept = Vec::from_iter(aligned.iter().map(|pair| pair.1));
        let is_copy = |j: usize, of: usize| id(j) == id(of) && kept.binary_search(&j).is_err();
        aligned.retain(|&(_, j)| {
            self.pairing.new.node(self.new.spots[j]).height() == 0
                || !(is_copy(j + 1, j) || is_copy(j.wrapping_sub(1), j))
        });
    }

    fn draft(&mut self, anchor: Anchor, old: Range<usize>, new: Range<usize>, lists: Vec<[Spot; 2]>) {
        let side = |items: &Items<'_, '_>, range: Range<usize>| {
            (items.text_range(range.clone()), items.spots.get(range).unwrap_or_default().to_vec())
        };
        let sides = [side(&self.old, old), side(&self.new, new)];
        self.found.push(Work::Stop(Stop::Draft(Draft { anchor, list: self.old.list, sides, lists })));
    }

    /// Whether two items have the same text outside these lists.
    fn same_text(&self, i: usize, j: usize, lists: &[[Spot; 2]]) -> bool {
        let (old, new) = (self.pairing.old, self.pairing.new);
        let (mut a, mut b) = (self.old.text_range(i..i + 1), self.new.text_range(j..j + 1));
        for (x, y) in lists.iter().map(|&[x, y]| (old.range(x), new.range(y))) {
            if Some(&old.text[a.start..x.start]) != new.text.get(b.start..y.start) {
                return false;
            }
            (a.start, b.start) = (x.end, y.end);
        }
        old.text[a] == new.text[b]
    }

    /// Compares an item that stays. Its hunk starts at `from`.
    fn item(&mut self, from: (usize, usize), (i, j): (usize, usize)) {
        let (old, new, a, b) = (self.pairing.old, self.pairing.new, self.old.spots[i], self.new.spots[j]);
        let differs = old.node(a).id() != new.node(b).id();
        let (old_lists, new_lists) = if differs { (lists_in(old, a), lists_in(new, b)) } else { Default::default() };
        let partner = |(index, &x): (usize, &Spot)| {
            let y = self.pairing.new_of(x).filter(|y| new_lists.binary_search(y).is_ok())?;
            let fits = opener(old, x) == opener(new, y) && is_trimmed(old, x) && is_trimmed(new, y);
            (fits && old.node(x).id() != new.node(y).id()).then_some((index, [x, y]))
        };
        let (indexes, lists): (Vec<_>, Vec<_>) = old_lists.iter().enumerate().filter_map(partner).unzip();
        if from != (i, j) || !self.same_text(i, j, &lists) {
            self.draft(Anchor::At(self.old.step(from.0)), from.0..i + 1, from.1..j + 1, lists.clone());
        }
        for (index, pair) in indexes.into_iter().zip(lists) {
            let enter = Instruction::In(self.old.step(i), (index, old_lists.len()));
            let [enter, leave] = [enter, Instruction::Out].map(|instruction| Work::Stop(Stop::Ready(instruction)));
            let branch = Branch::of(old, a, &old_lists, index)
                .map(|branch| Work::Stop(Stop::Ready(Instruction::Branch(branch))));
            self.found.extend([enter].into_iter().chain(branch).chain([Work::Lists(pair), leave]));
        }
    }
}
