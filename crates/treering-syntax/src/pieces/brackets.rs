//! Matches brackets. Where a text's do not match, its indentation says which are stray or left open.

use super::lines::{Group, Line};
use crate::literals::{Literal, Literals, first_word, is_among, line_end};

/// Stands for the words that open and close a block, as `{` does for itself.
pub(super) const WORD: u8 = b'w';

#[derive(Clone, PartialEq)]
pub(super) struct Open {
    /// `(`, `[`, `{` or [`WORD`].
    pub bracket: u8,
    /// The offset after it.
    pub end: usize,
    /// The index of its line.
    pub line: usize,
    /// That of its line, and that of the statement which the line is part of.
    pub indent: u32,
    pub statement: u32,
    pub group: Group,
}

impl Open {
    pub(super) fn is_block(&self) -> bool {
        matches!(self.bracket, b'{' | WORD)
    }

    /// Whether a line is too far left to be inside it.
    pub(super) fn ends_before(&self, text: &[u8], lines: &[Line], indent: u32, rest: &[u8], closing: &[&str]) -> bool {
        let word = first_word(rest);
        let closes = matches!(rest.first(), Some(b')' | b']' | b'}' | b'{'))
            || (self.bracket == WORD && is_among(word, closing));
        if closes {
            return indent < self.statement;
        }
        let is_label = rest[word.len()..].starts_with(b":") || is_among(word, &["case", "default"]);
        let head = |line: usize| lines.get(line).map_or(&[][..], |line| line.text(text));
        let is_flat = || {
            let head = head(if head(self.line) == b"{" { self.line.saturating_sub(1) } else { self.line });
            let mut words = head.split(|byte| !byte.is_ascii_alphabetic());
            self.is_block()
                && (head.starts_with(b"(function") || words.any(|word| is_among(word, &["namespace", "extern"])))
        };
        indent <= self.statement && !(self.is_block() && is_label) && !is_flat()
    }
}

/// The index of the bracket that a closer on this line belongs to, going by indentation.
pub(super) fn guess(open: &[Open], bracket: u8, line: usize, indent: u32) -> Option<usize> {
    /// The most brackets that are passed over.
    const REACH: usize = 16;
    for (at, candidate) in open.iter().enumerate().rev().take(REACH) {
        if candidate.bracket == bracket {
            return (candidate.line == line || !candidate.is_block() || indent <= candidate.indent).then_some(at);
        }
        if candidate.is_block() && candidate.line != line {
            break;
        }
    }
    None
}

/// The end of the attribute that starts here, if its brackets do not close before the item below it.
pub(super) fn broken_attribute(text: &[u8], start: usize, margin: usize, (starts, read): Literals) -> Option<usize> {
    /// The most bytes that are looked at.
    const REACH: usize = 4096;
    let goes_on = |end: usize| {
        let next = &text[text.len().min(end + 1)..line_end(text, text.len().min(end + 1))];
        let code = next.trim_ascii_start();
        code.first().is_some_and(|first| next.len() - code.len() > margin || b")]".contains(first))
    };
    let (text_end, mut at, mut depth) = (text.len().min(start + REACH), start, 0);
    while at < text_end && (text[at] != b'\n' || goes_on(at)) {
        at = match starts.contains(&text[at]).then(|| read(&text[..text_end], at)).flatten() {
            Some(Literal::Comment(end) | Literal::Text(end) | Literal::Below(end, _)) => end,
            Some(Literal::Unclosed) => break,
            None if text[at] == b']' && depth == 1 => return None,
            None => {
                depth += i32::from(b"([{".contains(&text[at])) - i32::from(b")]}".contains(&text[at]));
                at + 1
            }
        };
    }
    let ends = std::iter::successors(Some(line_end(text, start)), |&end| goes_on(end).then(|| line_end(text, end + 1)));
    ends.last().filter(|_| at < start + REACH)
}
