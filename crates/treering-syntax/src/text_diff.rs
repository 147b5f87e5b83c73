//! The lines in which two texts differ. One such diff gives the counts and the hunks.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, IndentHeuristic, IndentLevel, Interner, Token};

use crate::byte_set::Finder;

/// The equal lines at each end that a hunk may still slide over.
const MARGIN: usize = 24;
/// Bytes are compared in blocks of this many.
const BLOCK: usize = 64;

/// How many bytes two texts start with alike.
pub fn common_start(old: &[u8], new: &[u8]) -> usize {
    let blocks = old.as_chunks::<BLOCK>().0.iter().zip(new.as_chunks::<BLOCK>().0);
    let len = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    len + old[len..].iter().zip(&new[len..]).take_while(|(a, b)| a == b).count()
}

/// How many bytes two texts end with alike.
pub fn common_end(old: &[u8], new: &[u8]) -> usize {
    let blocks = old.as_rchunks::<BLOCK>().1.iter().rev().zip(new.as_rchunks::<BLOCK>().1.iter().rev());
    let len = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    let [old, new] = [old, new].map(|text| text[..text.len() - len].iter().rev());
    len + old.zip(new).take_while(|(a, b)| a == b).count()
}

/// Whole lines of one text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineRange {
    /// Their numbers, from 0.
    pub lines: Range<u32>,
    /// Their bytes.
    pub bytes: Range<usize>,
}

/// In order, each run of old lines and the new ones that replace it. Only LF ends a line, and a last line without
/// one differs from the same with one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextDiff(pub Vec<[LineRange; 2]>);

fn line_ends(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

/// Where each line starts, and where the last one ends.
fn line_starts(text: &[u8]) -> Vec<usize> {
    let (mut starts, mut ends) = (Vec::with_capacity(text.len() / 24 + 2), Finder::new(text, [b'\n']));
    starts.extend(std::iter::successors(Some(0), |&start| Some(ends.next(start)? + 1)));
    starts.extend((starts.last() != Some(&text.len())).then_some(text.len()));
    starts
}

/// The bytes of the equal lines at the start and at the end that need not be compared. Most changes are in one place.
fn equal_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    let head = memchr::memrchr(b'\n', &old[..common_start(old, new)]).map_or(0, |at| at + 1);
    let tail = common_end(&old[head..], &new[head..]);
    let starts_line = |text: &[u8]| text.len() - tail == head || text[text.len() - tail - 1] == b'\n';
    let margin = MARGIN - usize::from(starts_line(old) && starts_line(new));
    let tail = memchr::memchr_iter(b'\n', &old[old.len() - tail..]).nth(margin).map_or(0, |at| tail - at - 1);
    (memchr::memrchr_iter(b'\n', &old[..head]).nth(MARGIN).map_or(0, |at| at + 1), tail)
}

fn indentation(line: &[u8]) -> IndentLevel {
    let spaces = &line[..line.len() - line.trim_ascii_start().len()];
    let width = spaces.iter().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum::<usize>();
    let start = std::iter::repeat_n(b' ', width.min(200)).chain(*b"x");
    IndentLevel::for_ascii_line(start.take_while(|_| spaces.len() < line.len()), 8)
}

impl TextDiff {
    /// Compares two texts by Myers's algorithm, and places the hunks by git's heuristic.
    pub fn new(old: &[u8], new: &[u8]) -> Self {
        if old.is_empty() != new.is_empty() {
            let count = |text: &[u8]| line_ends(text) + usize::from(text.last().is_some_and(|&last| last != b'\n'));
            let all = |text| LineRange { lines: 0..count(text) as u32, bytes: 0..text.len() };
            return Self(vec![[old, new].map(all)]);
        }
        let (head, tail) = equal_ends(old, new);
        let middles = [old, new].map(|text| &text[head..text.len() - tail]);
        let starts = middles.map(line_starts);
        let mut interner = Interner::new(starts[0].len() + starts[1].len() / 4);
        let [before, after] = [0, 1].map(|side| {
            Vec::from_iter(starts[side].windows(2).map(|ends| interner.intern(&middles[side][ends[0]..ends[1]])))
        });
        let mut diff = Diff::default();
        diff.compute_with(Algorithm::Myers, &before, &after, interner.num_tokens());
        diff.postprocess_with(&before, &after, IndentHeuristic::new(|token: Token| indentation(interner[token])));
        let first = line_ends(&old[..head]) as u32;
        let range = |starts: &[usize], Range { start, end }: Range<u32>| LineRange {
            lines: first + start..first + end,
            bytes: head + starts[start as usize]..head + starts[end as usize],
        };
        Self(diff.hunks().map(|hunk| [range(&starts[0], hunk.before), range(&starts[1], hunk.after)]).collect())
    }
}
