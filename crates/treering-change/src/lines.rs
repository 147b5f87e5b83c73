//! What changed in a file, counted in lines as git counts them.

use imara_diff::{Algorithm, Diff, IndentHeuristic, IndentLevel, Interner, Token};
use treering_dag::Dag;
use treering_syntax::Source;
use xxhash_rust::xxh3::xxh3_64;

use crate::FileChange;

/// The indentation of a line that is all white space.
const BLANK: u8 = u8::MAX;
/// The equal lines at each end that a hunk may still slide over.
const MARGIN: usize = 24;

/// A text's lines. Each is its hash, with its indentation in the lowest byte.
#[derive(Clone, Debug, Default)]
pub struct Lines(Box<[u64]>);

fn key(line: &[u8]) -> u64 {
    let spaces = line.len() - line.trim_ascii_start().len();
    let width = line[..spaces].iter().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum::<usize>();
    xxh3_64(line) << 8 | u64::from(if spaces == line.len() { BLANK } else { width.min(200) as u8 })
}

impl Lines {
    /// Only LF ends a line, and a last line without one differs from the same with one.
    pub fn of(text: &[u8]) -> Self {
        let (mut keys, mut start) = (Vec::with_capacity(text.len() / 32 + 1), 0);
        for end in memchr::memchr_iter(b'\n', text) {
            keys.push(key(&text[start..=end]));
            start = end + 1;
        }
        keys.extend((start < text.len()).then(|| key(&text[start..])));
        Self(keys.into())
    }

    /// Those of a stored text.
    pub fn of_source(dag: &Dag, source: &Source) -> Self {
        Self::of(&dag.node(source.root).print())
    }

    /// The memory that they take.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// Lines that were replaced by others, as in the header of `git diff -U0`: an empty side names the line before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hunk {
    /// The first line before, from 1, and how many there are.
    pub old: [u32; 2],
    /// The same after.
    pub new: [u32; 2],
}

/// One file's hunks, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineDiff(pub Vec<Hunk>);

impl LineDiff {
    /// Compares two texts by Myers's algorithm, and places the hunks by git's heuristic.
    pub fn new(Lines(old): &Lines, Lines(new): &Lines) -> Self {
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        let (head, tail) = (head.saturating_sub(MARGIN), tail.saturating_sub(MARGIN));
        let side = |range: std::ops::Range<u32>| {
            [head as u32 + range.start + u32::from(!range.is_empty()), range.len() as u32]
        };
        if old.is_empty() != new.is_empty() {
            return Self(vec![Hunk { old: side(0..old.len() as u32), new: side(0..new.len() as u32) }]);
        }
        let mut interner = Interner::new(old.len() - head - tail);
        let [before, after] = [old, new]
            .map(|keys| Vec::from_iter(keys[head..keys.len() - tail].iter().map(|&key| interner.intern(key))));
        let mut diff = Diff::default();
        diff.compute_with(Algorithm::Myers, &before, &after, interner.num_tokens());
        let indentation = |token: Token| {
            let width = interner[token] as u8;
            let start = std::iter::repeat_n(b' ', width.into()).chain(*b"x");
            IndentLevel::for_ascii_line(start.take_while(|_| width != BLANK), 8)
        };
        diff.postprocess_with(&before, &after, IndentHeuristic::new(indentation));
        Self(diff.hunks().map(|hunk| Hunk { old: side(hunk.before), new: side(hunk.after) }).collect())
    }

    /// That of a file, if the text of each of its sides is known. `lines` gives a side's.
    pub fn of_file<L: std::borrow::Borrow<Lines>>(file: &FileChange, lines: impl Fn(&Source) -> L) -> Option<Self> {
        if file.old.as_ref().zip(file.new.as_ref()).is_some_and(|(old, new)| old.blob == new.blob) {
            return file.has_text().then(Self::default);
        }
        let sides = [&file.old, &file.new].map(|side| side.as_ref()?.content().filter(|_| file.has_text()));
        let ([old, new], none) = (sides.map(|source| source.map(|source| lines(&source))), Lines::default());
        file.has_text().then(|| Self::new(old.as_ref().map_or(&none, L::borrow), new.as_ref().map_or(&none, L::borrow)))
    }

    /// The lines added, and those deleted.
    pub fn counts(&self) -> [u32; 2] {
        self.0.iter().fold([0, 0], |[added, deleted], hunk| [added + hunk.new[1], deleted + hunk.old[1]])
    }
}
