//! Divides a body into pieces: its items, and the comments between them.
//!
//! Where it is in doubt it does not divide. A piece that it cuts short does not parse, and is joined to the next.

use std::ops::Range;

use super::lines::{Body, Line, Scan, Sort, trimmed};
use crate::literals::{first_word, is_among, is_macro, is_word, last_word};
use crate::piece_facts::{Blocks, List, PieceFacts};

pub(super) struct Piece {
    pub text: Range<usize>,
    pub is_code: bool,
}

struct Splitter<'a> {
    text: &'a [u8],
    facts: &'a PieceFacts,
    list: &'a List,
    is_guessed: bool,
    /// Where the body starts, which may be inside its first line.
    start: usize,
    /// The first line of the current item, and its last that stands outside all brackets.
    first: &'a Line,
    outer: &'a Line,
}

impl Splitter<'_> {
    /// Whether a new item starts at `next`, which stands outside all brackets and after `last`.
    fn divides(&self, last: &Line, next: &Line) -> bool {
        let head = &self.text
            [trimmed(self.text, self.start.max(self.first.code.start as usize)..self.first.code.end as usize)];
        let (before, after) = (last.text(self.text), next.text(self.text));
        let (end, word, is_deeper) = (before[before.len() - 1], first_word(after), next.indent > self.first.indent);
        let follows_brace = last.code == self.first.code && (last.code.start as usize) < self.start;
        if follows_brace && !self.list.head.is_empty() && head.ends_with(self.list.head.as_bytes()) {
            return true;
        }
        if is_among(word, self.facts.continuations)
            || (self.facts.goes_on)(head, after)
            || (word == b"while" && first_word(head) == b"do" && end != b';')
        {
            return false;
        }
        let decorates = (self.facts.decorates)(self.outer.text(self.text));
        if self.facts.blocks == Blocks::Indentation {
            return !is_deeper && !decorates;
        }
        // A label owns the statements up to the next.
        let is_label = |line: &[u8]| {
            first_word(line) == b"case"
                || (first_word(line) == b"default" && line[7..].trim_ascii_start().starts_with(b":"))
        };
        if is_label(head) && self.list.ends.contains(&b';') && self.first.sort == Sort::Code {
            return is_label(after) && end != b':';
        }
        if self.is_guessed && ((is_deeper && !head.ends_with(b":")) || b")]}".contains(&after[0])) {
            return false;
        }
        if self.first.sort != Sort::Code || (next.sort != Sort::Code && !self.facts.attributes.is_empty()) {
            return true;
        }
        if self.list.starts.contains(&after[0]) && !is_deeper && !before.ends_with(b"=>") {
            return is_word(end) || b")]}>\"'`".contains(&end) || self.list.ends.contains(&end);
        }
        let starts_item = !word.is_empty() || self.facts.signs[0].contains(&after[0]);
        match end {
            b';' | b',' => self.list.ends.contains(&end) && after[0] != b';' && after[0] != b',',
            b'}' if self.list.ends.contains(&end) => starts_item,
            _ if self.facts.blocks == Blocks::Preprocessor => {
                let is_name = after[word.len()..].trim_ascii_start().starts_with(b"(") && !is_macro(word);
                let may_be_type = is_name && !before.ends_with(b")");
                starts_item
                    && (!is_deeper || next.is_lone_macro(self.text))
                    && !may_be_type
                    && self.first.code == last.code
                    && last.is_lone_macro(self.text)
                    && self.list.ends.contains(&b';')
            }
            _ => {
                let ends_operand = is_word(end)
                    || b")]}\"'`".contains(&end)
                    || self.facts.signs[1].contains(&end)
                    || before.ends_with(b"++")
                    || before.ends_with(b"--");
                self.list.ends.contains(&b'\n')
                    && starts_item
                    && ends_operand
                    && !is_deeper
                    && !decorates
                    && !is_among(last_word(before), self.facts.dangling)
            }
        }
    }
}

/// With `parts_attributes`, each attribute that has its lines to itself is a piece.
pub(super) fn split(
    text: &[u8],
    scan: &Scan,
    facts: &PieceFacts,
    list: &List,
    body: &Body,
    parts_attributes: bool,
) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut from = body.text.start;
    let mut end_piece = |to: usize, is_code| {
        let text = trimmed(text, from..to.min(body.text.end));
        from = from.max(to);
        pieces.extend((!text.is_empty()).then_some(Piece { text, is_code }));
    };
    let mut range = scan.lines_in(&body.text);
    // Code may follow the opening brace on its line.
    let starts_on_head = range.start > 0 && scan.lines[range.start - 1].code.end as usize > body.text.start;
    range.start -= usize::from(starts_on_head);
    let lines = &scan.lines[range];
    if let Some(first) = lines.first() {
        let mut splitter =
            Splitter { text, facts, list, is_guessed: scan.is_guessed, start: body.text.start, first, outer: first };
        end_piece(first.code.start as usize, false);
        let mut at = 0;
        loop {
            if let Sort::Conditional(count) = lines[at].sort {
                at = (at + count as usize).min(lines.len() - 1);
            }
            let (last, Some(next)) = (&lines[at], lines.get(at + 1)) else { break };
            at += 1;
            if next.depth != body.depth {
                continue;
            }
            let is_attribute = |sign: &&str| splitter.first.text(text).starts_with(sign.as_bytes());
            let ends_attribute =
                parts_attributes && next.indent <= splitter.first.indent && facts.attributes.iter().any(is_attribute);
            if ends_attribute || splitter.divides(last, next) {
                end_piece(last.code.end as usize, true);
                end_piece(next.code.start as usize, false);
                splitter.first = next;
            }
            if next.indent <= splitter.first.indent {
                splitter.outer = next;
            }
        }
        end_piece(lines[at].code.end as usize, true);
    }
    end_piece(body.text.end, false);
    pieces
}
