//! What the scan finds of a text: its lines, and the bodies that hold further items.

use std::ops::Range;

use crate::literals::{first_word, is_macro};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Code,
    /// A line of the preprocessor, or another that stands by itself.
    Directive,
    /// The `#if` of a conditional whose branches hold whole items. Its `#endif` is this many lines on.
    Conditional(u32),
}

/// A line with code. One that ends in a string, or in a backslash, goes on.
#[derive(Clone)]
pub(super) struct Line {
    /// From its first token to its last, without the comments around them.
    pub code: Range<u32>,
    /// The columns before it.
    pub indent: u32,
    /// The brackets that are open at its start.
    pub depth: u32,
    pub sort: Sort,
}

impl Line {
    pub(super) fn text<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.code.start as usize..self.code.end as usize]
    }

    /// Whether it is one macro, maybe with arguments, and no `;`.
    pub(super) fn is_lone_macro(&self, text: &[u8]) -> bool {
        let line = self.text(text);
        let rest = line[first_word(line).len()..].trim_ascii_start();
        let mut depth = 0;
        let closes_early = |&byte: &u8| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0
        };
        is_macro(first_word(line))
            && (rest.is_empty() || (rest[0] == b'(' && rest.iter().position(closes_early) == Some(rest.len() - 1)))
    }
}

/// What a body is to a macro.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Group {
    None,
    /// All the tokens of a call, in any brackets.
    Call,
    /// Braces among those.
    InCall,
}

/// The items between two braces, in an indented block, or in a branch of a conditional.
#[derive(Clone)]
pub(super) struct Body {
    pub text: Range<usize>,
    /// That of the lines of its items.
    pub depth: u32,
    pub has_braces: bool,
    pub is_closed: bool,
    pub group: Group,
}

#[derive(Default)]
pub(super) struct Scan {
    pub lines: Vec<Line>,
    /// In the order of their starts.
    pub bodies: Vec<Body>,
    /// What the grammar is not to see: conditionals that cut through an item, and conflict markers.
    pub hidden: Vec<Range<usize>>,
    /// Where the text before the file's code ends.
    pub prologue: usize,
    /// The first conflict marker.
    pub conflict: Option<usize>,
    /// Whether its brackets did not match, so that indentation decided.
    pub is_guessed: bool,
}

impl Scan {
    /// The lines whose code starts in some text.
    pub(super) fn lines_in(&self, text: &Range<usize>) -> Range<usize> {
        let before = |offset: usize| self.lines.partition_point(|line| (line.code.start as usize) < offset);
        before(text.start)..before(text.end)
    }

    /// The outermost bodies that start after the start of some text, and lie in it.
    pub(super) fn bodies_in(&self, text: Range<usize>) -> impl Iterator<Item = &Body> {
        let from = move |offset: usize| self.bodies.get(self.bodies.partition_point(|body| body.text.start < offset));
        std::iter::successors(from(text.start + 1), move |last| from(last.text.end.max(last.text.start + 1)))
            .take_while(move |body| body.text.end <= text.end)
    }
}

/// A range without the white space at its ends.
pub(super) fn trimmed(text: &[u8], range: Range<usize>) -> Range<usize> {
    let Some(part) = text.get(range.clone()) else { return range.start..range.start };
    let end = range.start + part.trim_ascii_end().len();
    end - part.trim_ascii().len()..end
}
