//! Finds the blocks of lines that moved unchanged. The text of a diff gives each one line.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use treering_diff::{Edit, Op};

use crate::marks::Painted;

/// The fewest lines of code in a fold.
const LEAST: usize = 3;

/// Lines of one side, by index, that the other side has elsewhere.
pub(crate) struct Fold {
    pub lines: Range<usize>,
    /// The index of the file that has them there, and of their first line in it.
    pub there: (usize, usize),
}

/// A line that is all moved code, as its move and its text without margins.
fn moved<'p>(side: &'p Painted, line: usize, edits: &[Edit]) -> Option<(usize, &'p str)> {
    let pieces = side.pieces(line);
    let is_moved = |edit: Option<usize>| edit.is_some_and(|edit| edits[edit].op == Op::Move);
    // A separator belongs to the list, and not to the item that moved.
    let is_filler = |text: &str| text.bytes().all(|byte| byte.is_ascii_whitespace() || b",;".contains(&byte));
    let is_all = pieces.iter().all(|&(text, edit)| is_moved(edit) || (edit.is_none() && is_filler(text)));
    let text = side.text[side.lines[line].clone()].trim_ascii().trim_end_matches([',', ';']);
    Some((pieces.iter().find_map(|piece| piece.1).filter(|_| is_all)?, text))
}

/// For each file, the folds of its old side and of its new side, in order.
pub(crate) fn folds(files: &[Option<[Painted; 2]>], edits: &[Edit]) -> Vec<[Vec<Fold>; 2]> {
    let lines = |side: usize| {
        let sides = files.iter().enumerate().filter_map(move |(file, sides)| Some((file, &sides.as_ref()?[side])));
        sides.flat_map(|(file, own)| {
            (0..own.lines.len()).filter_map(move |line| Some((moved(own, line, edits)?, (file, line))))
        })
    };
    let mut ends = HashMap::<_, VecDeque<_>>::new();
    for (key, place) in lines(1) {
        ends.entry(key).or_default().push_back(place);
    }
    let pairs = Vec::from_iter(lines(0).filter_map(|(key, place)| Some([place, ends.get_mut(&key)?.pop_front()?])));
    let goes_on = |a: &[(usize, usize); 2], b: &[(usize, usize); 2]| {
        [0, 1].into_iter().all(|side| {
            let ((file, last), (next_file, next)) = (a[side], b[side]);
            let is_blank = |line: usize| files[file].as_ref().is_some_and(|sides| sides[side].is_blank(line));
            file == next_file && last < next && (last + 1..next).all(is_blank)
        })
    };
    let mut all = Vec::from_iter(files.iter().map(|_| [Vec::new(), Vec::new()]));
    let has_word = |[(file, line), _]: &[(usize, usize); 2]| {
        files[*file].as_ref().is_some_and(|[old, _]| old.text[old.lines[*line].clone()].contains(char::is_alphanumeric))
    };
    for block in pairs.chunk_by(goes_on) {
        // The first line stands for the block, and a bracket would say nothing.
        let block = &block[block.iter().position(has_word).unwrap_or(block.len())..];
        if block.len() < LEAST {
            continue;
        }
        for side in [0, 1] {
            let ((file, first), (_, last)) = (block[0][side], block[block.len() - 1][side]);
            all[file][side].push(Fold { lines: first..last + 1, there: block[0][1 - side] });
        }
    }
    all.iter_mut().for_each(|[_, new]| new.sort_by_key(|fold| fold.lines.start));
    all
}

/// The fold that has a line.
pub(crate) fn fold_at(folds: &[Fold], line: usize) -> Option<&Fold> {
    folds.get(folds.partition_point(|fold| fold.lines.end <= line)).filter(|fold| fold.lines.contains(&line))
}
