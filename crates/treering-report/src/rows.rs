//! Lines up the two sides of a file, and folds what did not change.

use std::collections::HashSet;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};

use crate::folds::{Fold, fold_at};
use crate::marks::Painted;

/// Lines of both sides, by index. Either they correspond one to one, or they replace each other.
pub(crate) struct Block {
    pub old: Range<usize>,
    pub new: Range<usize>,
    pub same: bool,
}

/// Lines without an edit correspond by their text, indentation aside. Lines with one never do, nor those in folds.
pub(crate) fn align(sides: &[Painted; 2], folds: &[Vec<Fold>; 2]) -> Vec<Block> {
    let keys = |side: usize| {
        let painted = &sides[side];
        (0..painted.lines.len()).map(move |line| match painted.edits_on(line).next() {
            _ if painted.is_plain => Ok(&painted.text[painted.lines[line].clone()]),
            Some(_) => Err((side, line)),
            None if fold_at(&folds[side], line).is_some() => Err((side, line)),
            None => Ok(painted.text[painted.lines[line].clone()].trim_ascii()),
        })
    };
    let mut input =
        InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(sides[0].lines.len()) };
    input.update_before(keys(0));
    input.update_after(keys(1));
    let mut blocks = Vec::new();
    let (mut old, mut new) = (0, 0);
    for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
        let [before, after] = [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize);
        blocks.push(Block { old: old..before.start, new: new..after.start, same: true });
        (old, new) = (before.end, after.end);
        blocks.push(Block { old: before, new: after, same: false });
    }
    blocks.push(Block { old: old..input.before.len(), new: new..input.after.len(), same: true });
    blocks
}

/// One line of a unified diff: of the old side, the new side or both.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub old: Option<usize>,
    pub new: Option<usize>,
}

impl Row {
    /// The side whose text it shows, and the line there.
    pub(crate) fn shown(self) -> (usize, usize) {
        self.new.map_or((0, self.old.unwrap_or_default()), |line| (1, line))
    }
}

/// The runs of rows that have a change within `context` rows, each row with whether it is one.
///
/// A line that only lost or gained something has no edit on one side. It counts as changed there too.
/// A fold has only its first line.
pub(crate) fn unified(sides: &[Painted; 2], folds: &[Vec<Fold>; 2], context: usize) -> Vec<Vec<(Row, bool)>> {
    let mut rows = Vec::new();
    let is_shown = |side: usize, line: usize| fold_at(&folds[side], line).is_none_or(|fold| fold.lines.start == line);
    for block in align(sides, folds) {
        let Block { old, new, same } = &block;
        if *same {
            rows.extend(old.clone().zip(new.clone()).map(|(old, new)| (Row { old: Some(old), new: Some(new) }, false)));
            continue;
        }
        let has_edit = |side: usize, line: usize| sides[side].is_plain || sides[side].is_touched(line);
        let is_edited = old.clone().any(|line| has_edit(0, line)) || new.clone().any(|line| has_edit(1, line));
        let is_small = is_edited && old.len() + new.len() <= SMALL;
        let pairs = if is_edited && !is_small { alike(sides, &block) } else { Vec::new() };
        let is_changed = |side: usize, line: usize| {
            let partner = pairs
                .binary_search_by_key(&line, |pair| [pair.0, pair.1][side])
                .ok()
                .map(|at| [pairs[at].1, pairs[at].0][side]);
            has_edit(side, line) || is_small || partner.is_some_and(|partner| has_edit(1 - side, partner))
        };
        let (old, new) = (old.clone().filter(|&line| is_shown(0, line)), new.clone().filter(|&line| is_shown(1, line)));
        rows.extend(old.map(|line| (Row { old: Some(line), new: None }, is_changed(0, line))));
        rows.extend(new.map(|line| (Row { old: None, new: Some(line) }, is_changed(1, line))));
    }
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (at, &(_, is_changed)) in rows.iter().enumerate() {
        if is_changed {
            let around = at.saturating_sub(context)..rows.len().min(at.saturating_add(context).saturating_add(1));
            match runs.last_mut() {
                Some(last) if last.end >= around.start => last.end = around.end,
                _ => runs.push(around),
            }
        }
    }
    runs.into_iter().map(|run| rows[run].to_vec()).collect()
}

/// In a changed block of up to this many lines, all count as changed. A larger one may be mostly reformatted.
const SMALL: usize = 16;
/// The most pairs of lines that are compared inside one changed block.
const COMPARISONS: usize = 40_000;

/// Pairs the lines of a changed block that share most of their words, in order.
fn alike(sides: &[Painted; 2], block: &Block) -> Vec<(usize, usize)> {
    let (n, m) = (block.old.len(), block.new.len());
    if n * m > COMPARISONS {
        return Vec::new();
    }
    let words = |side: usize, lines: &Range<usize>| -> Vec<HashSet<&str>> {
        let text = |line: usize| &sides[side].text[sides[side].lines[line].clone()];
        let split = |line| text(line).split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        lines.clone().map(split).collect()
    };
    let (old, new) = (words(0, &block.old), words(1, &block.new));
    let score = |i: usize, j: usize| {
        let percent = 200 * old[i].intersection(&new[j]).count() / (old[i].len() + new[j].len()).max(1);
        percent.saturating_sub(40)
    };
    let mut best = vec![vec![0; m + 1]; n + 1];
    for (i, j) in (0..n).rev().flat_map(|i| (0..m).rev().map(move |j| (i, j))) {
        best[i][j] = (best[i + 1][j + 1] + score(i, j)).max(best[i + 1][j]).max(best[i][j + 1]);
    }
    let (mut i, mut j, mut pairs) = (0, 0, Vec::new());
    while i < n && j < m {
        if best[i][j] == best[i + 1][j] {
            i += 1;
        } else if best[i][j] == best[i][j + 1] {
            j += 1;
        } else {
            pairs.push((block.old.start + i, block.new.start + j));
            (i, j) = (i + 1, j + 1);
        }
    }
    pairs
}

/// Every line of both sides, with those that correspond in one row.
pub(crate) fn side_by_side(sides: &[Painted; 2]) -> Vec<Row> {
    let mut rows = Vec::new();
    for block in align(sides, &Default::default()) {
        let anchors = if block.same { Vec::new() } else { alike(sides, &block) };
        let mut from = (block.old.start, block.new.start);
        for to in anchors.into_iter().chain([(block.old.end, block.new.end)]) {
            let (mut old, mut new) = (from.0..to.0, from.1..to.1);
            let between = std::iter::repeat_with(|| Row { old: old.next(), new: new.next() });
            rows.extend(between.take_while(|row| row.old.or(row.new).is_some()));
            from = to;
        }
    }
    rows
}
