//! One quick pass over a text that finds its lines and bodies, whatever errors it has.

use std::ops::Range;

use super::brackets::{self, Open, WORD};
use super::conditionals::{Conditionals, Step};
use super::lines::{Body, Group, Line, Scan, Sort, trimmed};
use crate::byte_set::Finder;
use crate::literals::{Literal, closing_line, first_word, is_among, is_word, last_word, line_end};
use crate::piece_facts::{Blocks, PieceFacts};

/// The brackets do not match.
struct Mismatch;

struct Scanner<'a> {
    text: &'a [u8],
    facts: &'a PieceFacts,
    /// The bytes that need a look.
    stops: Finder<'a>,
    /// Those among them at which a comment or a literal may start.
    starts: [bool; 256],
    scan: Scan,
    open: Vec<Open>,
    conditionals: Conditionals,
    /// The indentation of the current line, and of the statement that it is part of.
    indent: u32,
    statement: u32,
    /// The bytes whose literal had no end. Looking for it again would take quadratic time.
    unclosed: Vec<u8>,
    /// Whether strings that span lines are suspect, since one has no end.
    has_stray_quote: bool,
    /// The words that end the texts which start below the current line.
    below: Vec<Range<usize>>,
    /// An offset in the last marker of the latest conflict, or the largest number if it has none.
    conflict_end: usize,
}

pub(super) fn scan(text: &[u8], facts: &PieceFacts) -> Scan {
    let initials = facts.blocks.words().into_iter().flatten().flat_map(|word| word.as_bytes().first());
    let mut stops = Vec::from_iter([b"\n\\()[]{}", facts.literals.0].into_iter().flatten().chain(initials).copied());
    stops.sort_unstable();
    stops.dedup();
    let mut starts = [false; 256];
    facts.literals.0.iter().for_each(|&byte| starts[usize::from(byte)] = true);
    let new = |is_guessed, has_stray_quote| Scanner {
        text,
        facts,
        stops: Finder::new(text, stops.iter().copied()),
        starts,
        scan: Scan { lines: Vec::with_capacity(text.len() / 32), is_guessed, ..Scan::default() },
        open: Vec::new(),
        conditionals: Conditionals::default(),
        indent: 0,
        statement: 0,
        unclosed: Vec::new(),
        has_stray_quote,
        below: Vec::new(),
        conflict_end: 0,
    };
    let mut scanner = new(false, false);
    if scanner.run().is_err() {
        scanner = new(true, false);
        _ = scanner.run();
        if scanner.unclosed.iter().any(|byte| b"\"`".contains(byte)) {
            scanner = new(true, true);
            _ = scanner.run();
        }
    }
    let mut scan = scanner.scan;
    if facts.blocks == Blocks::Indentation {
        scan.bodies = suites(text, &scan.lines);
    }
    scan.bodies.sort_unstable_by_key(|body| (body.text.start, std::cmp::Reverse(body.text.end)));
    scan.hidden.sort_unstable_by_key(|hidden| hidden.start);
    scan
}

/// The columns of the white space that starts a line, and its bytes.
#[inline]
fn indentation(line: &[u8]) -> (u32, usize) {
    // Eight spaces at a time, since where a loop over them ends cannot be foreseen.
    let mut spaces = 0;
    while let Some(&word) = line[spaces..].first_chunk() {
        let count = (u64::from_le_bytes(word) ^ u64::from_le_bytes([b' '; 8])).trailing_zeros() as usize / 8;
        spaces += count;
        if count < 8 {
            break;
        }
    }
    let mut columns = spaces as u32;
    for (at, byte) in line.iter().enumerate().skip(spaces) {
        match byte {
            b' ' => columns += 1,
            b'\t' => columns += 8 - columns % 8,
            _ => return (columns, at),
        }
    }
    (columns, line.len())
}

impl Scanner<'_> {
    fn run(&mut self) -> Result<(), Mismatch> {
        let mut at = self.facts.prologue.map_or(0, |prologue| (prologue.end)(self.text));
        self.scan.prologue = at;
        if !trimmed(self.text, 0..at).is_empty() {
            self.push_line(trimmed(self.text, 0..at), 0, Sort::Directive);
        }
        while at < self.text.len() {
            let blanks;
            (self.indent, blanks) = indentation(&self.text[at..]);
            at = match &self.text[at + blanks..] {
                [b'\n', ..] => at + blanks,
                [b'#', ..] if self.facts.blocks.has_directives() => self.directive(at + blanks),
                [b'#', b'!', b'/' | b' ', ..] if at == 0 => line_end(self.text, 0),
                rest @ [sign @ (b'<' | b'|' | b'=' | b'>'), ..]
                    if blanks == 0
                        && rest.starts_with(&[*sign; 7])
                        && rest.get(7).is_none_or(u8::is_ascii_whitespace) =>
                {
                    self.conflict_marker(at)
                }
                _ => match self.broken_attribute(at + blanks, blanks) {
                    Some(end) => end,
                    None => self.line(at + blanks)?,
                },
            } + 1;
        }
        self.tolerate(self.open.is_empty())?;
        self.abandon(0);
        Ok(())
    }

    /// Reads an attribute that is left open, and returns its end. It must not take in the item below it.
    fn broken_attribute(&mut self, start: usize, margin: usize) -> Option<usize> {
        let is_attribute = || self.facts.attributes.iter().any(|sign| self.text[start..].starts_with(sign.as_bytes()));
        if !self.scan.is_guessed || self.open.last().is_some_and(|open| open.group != Group::None) || !is_attribute() {
            return None;
        }
        let end = brackets::broken_attribute(self.text, start, margin, self.facts.literals)?;
        self.follow_indentation(&self.text[start..]);
        self.push_line(trimmed(self.text, start..end), self.open.len(), Sort::Directive);
        Some(end)
    }

    fn tolerate(&self, is_sound: bool) -> Result<(), Mismatch> {
        if is_sound || self.scan.is_guessed { Ok(()) } else { Err(Mismatch) }
    }

    fn push_line(&mut self, code: Range<usize>, depth: usize, sort: Sort) {
        self.scan.lines.push(Line {
            code: code.start as u32..code.end as u32,
            indent: self.indent,
            depth: depth as u32,
            sort,
        });
    }

    /// Reads the line whose first token or comment starts here, and returns its end.
    fn line(&mut self, start: usize) -> Result<usize, Mismatch> {
        let text = self.text;
        let is_comment = || matches!(self.literal(start), Some(Literal::Comment(_)));
        if self.scan.is_guessed && start < text.len() && !text[start].is_ascii_whitespace() && !is_comment() {
            self.follow_indentation(&text[start..]);
        }
        let (depth, mut code, mut from, mut at) = (self.open.len(), None, start, start);
        let mut note = |part: Range<usize>| {
            let part = trimmed(text, part);
            if !part.is_empty() {
                code.get_or_insert(part.clone()).end = part.end;
            }
        };
        while let Some(stop) = self.stops.next(at) {
            at = stop;
            let mut next = at + 1;
            match text[at] {
                b'\n' => break,
                b'\\' => {
                    next += [&b"\n"[..], b"\r\n"]
                        .iter()
                        .find(|end| text[next..].starts_with(end))
                        .map_or(0, |end| end.len())
                }
                b'(' | b'{' => self.open(text[at], next),
                b')' => self.close(b'(', at)?,
                b']' => self.close(b'[', at)?,
                b'}' => self.close(b'{', at)?,
                b'a'..=b'z' => next = self.word(at)?,
                byte => match self.literal(at) {
                    Some(Literal::Comment(end)) => {
                        note(from..at);
                        (from, next) = (end, end);
                    }
                    Some(Literal::Text(end)) if !self.leaves_its_block(at..end) => next = end,
                    Some(Literal::Below(end, word)) => {
                        self.below.push(word);
                        next = end;
                    }
                    Some(Literal::Unclosed) => {
                        self.tolerate(false)?;
                        self.unclosed.push(byte);
                    }
                    _ if byte == b'[' => self.open(byte, next),
                    _ => {}
                },
            }
            at = next;
        }
        let mut end = if text.get(at) == Some(&b'\n') { at } else { line_end(text, at) };
        for word in std::mem::take(&mut self.below) {
            match (!self.unclosed.contains(&b'<')).then(|| closing_line(text, end, &text[word], false)).flatten() {
                Some(last) => end = line_end(text, last),
                None => self.unclosed.extend((!self.unclosed.contains(&b'<')).then_some(b'<')),
            }
        }
        note(from..end);
        if let Some(code) = code {
            self.push_line(code, depth, Sort::Code);
        }
        Ok(end)
    }

    #[inline]
    fn literal(&self, at: usize) -> Option<Literal> {
        let read = self.facts.literals.1;
        if !self.starts[usize::from(self.text[at])] {
            return None;
        }
        if !self.unclosed.is_empty() && self.unclosed.contains(&self.text[at]) {
            return read(&self.text[..line_end(self.text, at)], at).filter(|found| !matches!(found, Literal::Unclosed));
        }
        read(self.text, at)
    }

    /// Whether a string takes in the end of a block, and so is more likely to start at a stray quote.
    fn leaves_its_block(&self, string: Range<usize>) -> bool {
        let is_end = |code: &[u8]| code == b"}" || is_among(code, self.facts.blocks.words()[1]);
        let ends_block = |line: &[u8]| is_end(line.trim_ascii()) && indentation(line).0 < self.indent.max(1);
        self.has_stray_quote && self.text[string].split(|&byte| byte == b'\n').skip(1).any(ends_block)
    }

    /// Gives up the brackets that a line with this text is too far left for.
    fn follow_indentation(&mut self, rest: &[u8]) {
        let ends = |open: &&Open| {
            open.ends_before(self.text, &self.scan.lines, self.indent, rest, self.facts.blocks.words()[1])
        };
        self.abandon(self.open.len() - self.open.iter().rev().take_while(ends).count());
        let last = self.scan.lines.last();
        let is_first = self.open.last().is_some_and(|open| open.is_block() && open.line + 1 == self.scan.lines.len());
        let follows_end =
            last.is_some_and(|line| line.text(self.text).ends_with(b";") || line.text(self.text).ends_with(b":"));
        if is_first || follows_end || self.indent < self.statement {
            self.statement = self.indent;
        }
    }

    /// Ends the brackets from this depth on, which were never closed.
    fn abandon(&mut self, depth: usize) {
        let end = self.scan.lines.last().map_or(0, |line| line.code.end as usize);
        while let Some(open) = (self.open.len() > depth).then(|| self.open.pop()).flatten() {
            self.add_body(&open, end, false);
        }
    }

    #[inline]
    fn open(&mut self, bracket: u8, end: usize) {
        self.open.push(Open {
            bracket,
            end,
            line: self.scan.lines.len(),
            indent: self.indent,
            statement: self.statement,
            group: self.group(end - 1),
        });
    }

    /// What the bracket at this offset is to a macro.
    #[inline]
    fn group(&self, at: usize) -> Group {
        let Some(macros) = &self.facts.macros else { return Group::None };
        let mut before = self.text[..at].trim_ascii_end();
        if self.text[before.len()..at].contains(&b'\n') {
            before = self.scan.lines.last().map_or(&[], |line| line.text(self.text));
        }
        let name = before.strip_suffix(b"!").map(|before| last_word(before.trim_ascii_end()));
        if name.is_some_and(|name| !name.is_empty() && !is_among(name, macros.operators)) {
            return Group::Call;
        }
        let defines =
            || before[..before.len() - last_word(before).len()].trim_ascii_end().ends_with(macros.definer.as_bytes());
        if self.open.last().is_some_and(|outer| outer.group != Group::None) && !defines() {
            Group::InCall
        } else {
            Group::None
        }
    }

    #[inline]
    fn close(&mut self, bracket: u8, at: usize) -> Result<(), Mismatch> {
        if self.scan.is_guessed {
            let Some(index) = brackets::guess(&self.open, bracket, self.scan.lines.len(), self.indent) else {
                return Ok(());
            };
            self.open.truncate(index + 1);
        } else if b"([".contains(&bracket) && self.open.last().is_none_or(Open::is_block) {
            // One closer too many is an error of its own statement.
            return Ok(());
        }
        let open = self.open.pop().filter(|open| open.bracket == bracket).ok_or(Mismatch)?;
        self.add_body(&open, at, true);
        Ok(())
    }

    #[inline]
    fn add_body(&mut self, open: &Open, end: usize, is_closed: bool) {
        let (depth, has_braces, group) = (self.open.len() as u32 + 1, open.bracket == b'{', open.group);
        let mut text = open.end..end;
        // Whether tokens are code must not depend on their lines, so these count even on one.
        if is_closed && (group == Group::Call || (group == Group::InCall && has_braces)) {
            return self.scan.bodies.push(Body { text, depth, has_braces: true, is_closed, group });
        }
        if !open.is_block() || open.line >= self.scan.lines.len() {
            return;
        }
        if !has_braces {
            // Such a block has no bracket to start at, so it is taken only if it has its lines to itself.
            let is_alone = !is_closed
                || self.text[..end].iter().rev().take_while(|&&byte| byte != b'\n').all(u8::is_ascii_whitespace);
            text.start = self.head_end(open, depth).filter(|_| is_alone).unwrap_or(end);
            text = trimmed(self.text, text);
        }
        if !trimmed(self.text, text.clone()).is_empty() {
            self.scan.bodies.push(Body { text, depth, has_braces, is_closed, group });
        }
    }

    /// Where the head of a block with no bracket ends, if lines of the block follow it.
    fn head_end(&self, open: &Open, depth: u32) -> Option<usize> {
        /// The most lines of a head.
        const REACH: usize = 64;
        let mut pairs = self.scan.lines[open.line..].windows(2).take(REACH);
        let Some(goes_on) = self.facts.head_goes_on else {
            let end = pairs.next()?[0].code.end as usize;
            let rest = self.text.get(open.end..end).unwrap_or_default();
            let takes = self.text[..open.end].ends_with(b"function");
            let is_head =
                rest.is_empty() || (takes && rest.iter().position(|&byte| byte == b')') == Some(rest.len() - 1));
            return is_head.then_some(end);
        };
        let ends =
            |pair: &&[Line]| pair[1].depth == depth && !goes_on(pair[0].text(self.text), pair[1].text(self.text));
        // A comment after the head stays with it, so that the block starts on a line of its own.
        pairs.find(ends).map(|pair| line_end(self.text, pair[0].code.end as usize))
    }

    /// Reads a word that may open or close a block, and returns its end.
    fn word(&mut self, at: usize) -> Result<usize, Mismatch> {
        let (word, [opening, closing]) = (first_word(&self.text[at..]), self.facts.blocks.words());
        let is_listed = || is_among(word, closing) || is_among(word, opening);
        if (at == 0 || !is_word(self.text[at - 1])) && is_listed() && (self.facts.is_keyword)(self.text, at) {
            if is_among(word, closing) {
                self.close(WORD, at)?;
            }
            if is_among(word, opening) {
                self.open(WORD, at + word.len());
            }
        }
        Ok(at + word.len())
    }

    /// Reads a line of the preprocessor, and returns its end.
    fn directive(&mut self, start: usize) -> usize {
        let (text, mut at, mut code_end) = (self.text, start, start);
        while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
            at = match self.literal(at) {
                Some(Literal::Comment(end)) => {
                    at = end;
                    continue;
                }
                Some(Literal::Text(end) | Literal::Below(end, _)) => end,
                Some(Literal::Unclosed) => line_end(text, at),
                None if byte == b'\\' && text[at + 1..line_end(text, at)].trim_ascii().is_empty() => {
                    text.len().min(line_end(text, at) + 1)
                }
                None => at + 1,
            };
            if !byte.is_ascii_whitespace() {
                code_end = at;
            }
        }
        self.push_line(start..code_end, self.open.len(), Sort::Directive);
        let step = match first_word(text[start + 1..code_end].trim_ascii_start()) {
            b"if" | b"ifdef" | b"ifndef" => Step::If,
            b"else" | b"elif" | b"elifdef" | b"elifndef" => Step::Else,
            b"endif" => Step::End,
            _ => return at,
        };
        self.conditionals.step(step, start..at, text, &mut self.scan, &mut self.open);
        at
    }

    fn conflict_marker(&mut self, start: usize) -> usize {
        let end = line_end(self.text, start);
        let step = match self.text[start] {
            b'<' => Step::If,
            b'>' => Step::End,
            _ => Step::Else,
        };
        self.scan.conflict.get_or_insert(start);
        if step == Step::If && self.conflict_end <= start {
            self.conflict_end =
                memchr::memmem::find(&self.text[start..], b"\n>>>>>>>").map_or(usize::MAX, |len| start + len + 2);
        }
        // One that was left behind when the others were removed.
        if self.conflict_end <= start || self.conflict_end == usize::MAX {
            self.scan.hidden.push(start..end);
            return end;
        }
        self.push_line(start..end, self.open.len(), Sort::Directive);
        self.conditionals.step(step, start..end, self.text, &mut self.scan, &mut self.open);
        end
    }
}

/// The indented blocks. Comments at their ends belong to them if they stand deeper than their head.
fn suites(text: &[u8], lines: &[Line]) -> Vec<Body> {
    // The whole lines in a range, each with its indentation and its text.
    let comments = |range: Range<usize>| {
        let starts = memchr::memchr_iter(b'\n', &text[range.clone()]).map(move |at| range.start + at + 1);
        let lines = starts.map(|start| (indentation(&text[start..]).0, trimmed(text, start..line_end(text, start))));
        lines.filter(move |(_, line)| !line.is_empty() && line.end <= range.end && text[line.start] == b'#')
    };
    let (mut bodies, mut heads): (Vec<Body>, Vec<(u32, usize)>) = Default::default();
    // The indentation of the statement that the line before is part of.
    let mut statement = 0;
    for at in 1..=lines.len() {
        let (before, line) = (&lines[at - 1], lines.get(at));
        statement = if before.depth == 0 { before.indent } else { statement };
        if line.is_some_and(|line| line.depth > 0) {
            continue;
        }
        let between = before.code.end as usize..line.map_or(text.len(), |line| line.code.start as usize);
        // A body ends with its code, as its piece does. The comments after it must not decide how that is read.
        while let Some((_, start)) = heads.pop_if(|head| line.is_none_or(|line| line.indent <= head.0)) {
            bodies.push(Body {
                text: start..between.start,
                depth: 0,
                has_braces: false,
                is_closed: true,
                group: Group::None,
            });
        }
        // The items of a `match` are no statements.
        if before.text(text).ends_with(b":")
            && line.is_some_and(|line| line.indent > statement && !is_case(line.text(text)))
        {
            let first = comments(between.clone()).find(|comment| comment.0 > statement);
            heads.push((statement, first.map_or(between.end, |comment| comment.1.start)));
        }
    }
    bodies
}

fn is_case(line: &[u8]) -> bool {
    first_word(line) == b"case" && line[4..].trim_ascii_start().first().is_some_and(|next| !b"=.,:".contains(next))
}
