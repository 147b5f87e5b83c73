//! Helps the grammar past what it is known to reject.
//!
//! tree-sitter recovers from an error in a way that depends on the text around it, so a small
//! edit nearby can change a large part of the tree. A repair blanks the offending text out for the
//! parser, which then gives its usual tree. The builder makes tokens of what was blanked, so it is
//! still stored and diffed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use regex::bytes::{Regex, RegexBuilder};

/// Text that a grammar rejects although the language allows it.
pub(crate) struct Repair {
    /// A regular expression over bytes whose groups are to be overwritten.
    pub pattern: &'static str,
    /// What to overwrite it with.
    pub filler: u8,
}

/// A repair that makes text white space.
#[allow(dead_code, reason = "each language is a feature")]
pub(crate) const fn blank(pattern: &'static str) -> Repair {
    Repair { pattern, filler: b' ' }
}

/// A repair that makes text a name.
#[allow(dead_code, reason = "each language is a feature")]
pub(crate) const fn name(pattern: &'static str) -> Repair {
    Repair { pattern, filler: b'_' }
}

pub(crate) struct Repairs(Vec<(Regex, u8)>);

impl Repairs {
    pub(crate) fn new(repairs: &[Repair]) -> Self {
        // Compiling takes longer than parsing a file, and a patch makes a parser for each.
        static COMPILED: Mutex<BTreeMap<&str, Regex>> = Mutex::new(BTreeMap::new());
        let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        let compile = |repair: &Repair| {
            let new =
                || RegexBuilder::new(repair.pattern).unicode(false).build().expect("the tables hold valid patterns");
            (compiled.entry(repair.pattern).or_insert_with(new).clone(), repair.filler)
        };
        Self(repairs.iter().map(compile).collect())
    }

    pub(crate) fn apply(&self, text: &mut [u8]) {
        let original = text.to_vec();
        for (regex, filler) in &self.0 {
            for groups in regex.captures_iter(&original) {
                for group in groups.iter().skip(1).flatten() {
                    overwrite(text, group.range(), *filler);
                }
            }
        }
    }

    /// Texts of the same length that may parse where `text` does not, the least changed first.
    pub(crate) fn attempts(&self, text: &[u8]) -> Vec<Vec<u8>> {
        let mut repaired = text.to_vec();
        self.apply(&mut repaired);
        let (markers, other_sides) = conflicts(text);
        markers.into_iter().for_each(|line| overwrite(&mut repaired, line, b' '));
        // The sides of a conflict may not fit together, as when each opens a brace.
        let mut one_sided = repaired.clone();
        other_sides.into_iter().for_each(|side| overwrite(&mut one_sided, side, b' '));
        let mut attempts = vec![repaired, one_sided];
        attempts.dedup();
        attempts.retain(|attempt| attempt != text);
        attempts
    }
}

pub(crate) fn overwrite(text: &mut [u8], range: Range<usize>, filler: u8) {
    text[range].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = filler);
}

/// The lines of git's conflict markers, and in each conflict all but the first side.
fn conflicts(text: &[u8]) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let (mut markers, mut other_sides) = (Vec::new(), Vec::new());
    let (mut start, mut divider) = (0, None);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let is_marker = |sign: u8| line.starts_with(&[sign; 7]) && line.get(7).is_none_or(u8::is_ascii_whitespace);
        if b"<|=>".iter().any(|&sign| is_marker(sign)) {
            markers.push(start..start + line.len());
            match line[0] {
                b'<' => divider = None,
                b'>' => other_sides.extend(divider.take().map(|divider| divider..start)),
                _ => divider = divider.or(Some(start)),
            }
        }
        start += line.len();
    }
    (markers, other_sides)
}
