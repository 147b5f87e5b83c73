//! Where each language's comments and strings end, so that the scan can pass over them.
#![allow(dead_code, reason = "each language uses some, and is a feature")]

use memchr::{memchr, memchr2, memchr3};
use smallvec::SmallVec;

/// What starts at some byte.
pub(crate) enum Literal {
    /// A comment that ends before this offset.
    Comment(usize),
    /// A string or its like that ends before this offset.
    Text(usize),
    /// The mark of a text that starts on the next line: where the mark ends, and the word that ends the text.
    Below(usize, std::ops::Range<usize>),
    /// One that may span lines, and has no end.
    Unclosed,
}

/// The bytes at which a comment or a literal may start, and the function that reads it.
pub(crate) type Literals = (&'static [u8], fn(&[u8], usize) -> Option<Literal>);

pub(crate) const C: Literals = (b"/\"'", c);
pub(crate) const GO: Literals = (b"/\"'`", go);
pub(crate) const JAVA: Literals = (b"/\"'", java);
pub(crate) const JAVASCRIPT: Literals = (b"/\"'`", javascript);
pub(crate) const LUA: Literals = (b"-\"'[", lua);
pub(crate) const PYTHON: Literals = (b"#\"'", python);
pub(crate) const RUST: Literals = (b"/\"'", rust);

pub(crate) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

pub(crate) fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| is_word(byte)).count()]
}

pub(crate) fn last_word(text: &[u8]) -> &[u8] {
    &text[text.len() - text.iter().rev().take_while(|&&byte| is_word(byte)).count()..]
}

pub(crate) fn is_among(word: &[u8], words: &[&str]) -> bool {
    // Most differ in their length or their first byte, which spares the call of `memcmp`.
    words
        .iter()
        .map(|known| known.as_bytes())
        .any(|known| known.len() == word.len() && known.first() == word.first() && known == word)
}

/// Whether a word is written as the names of macros are.
pub(crate) fn is_macro(word: &[u8]) -> bool {
    word.len() > 2
        && !word[0].is_ascii_digit()
        && word.iter().any(u8::is_ascii_uppercase)
        && !word.iter().any(u8::is_ascii_lowercase)
}

pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len)
}

pub(crate) fn after(text: &[u8], from: usize, closer: &[u8]) -> Option<usize> {
    // Most comments are shorter than it takes to set up a search for several bytes.
    let rest = text.get(from..)?;
    let mut ends = memchr::memchr_iter(*closer.last()?, rest).map(|at| at + 1);
    ends.find(|&end| rest[..end].ends_with(closer)).map(|end| from + end)
}

/// The end of text that has backslash escapes.
pub(crate) fn escaped(text: &[u8], mut at: usize, closer: &[u8], spans_lines: bool) -> Option<usize> {
    loop {
        let rest = text.get(at..)?;
        at += if spans_lines { memchr2(closer[0], b'\\', rest) } else { memchr3(closer[0], b'\\', b'\n', rest) }?;
        match text[at] {
            b'\n' => return None,
            b'\\' => at += if text[at..].starts_with(b"\\\r\n") { 3 } else { 2 },
            _ if text[at..].starts_with(closer) => return Some(at + closer.len()),
            _ => at += 1,
        }
    }
}

pub(crate) fn long(end: Option<usize>) -> Option<Literal> {
    Some(end.map_or(Literal::Unclosed, Literal::Text))
}

/// A quote that its line does not close is taken for a stray byte, as in the text between two tags.
pub(crate) fn quoted(text: &[u8], at: usize) -> Option<Literal> {
    escaped(text, at + 1, &text[at..=at], false).map(Literal::Text)
}

pub(crate) fn slashed(text: &[u8], at: usize) -> Option<Literal> {
    match text.get(at + 1)? {
        b'/' => Some(Literal::Comment(line_end(text, at))),
        b'*' => Some(after(text, at + 2, b"*/").map_or(Literal::Unclosed, Literal::Comment)),
        _ => None,
    }
}

/// The same where comments nest.
pub(crate) fn nesting(text: &[u8], at: usize) -> Option<Literal> {
    if !text[at..].starts_with(b"/*") {
        return slashed(text, at);
    }
    let (mut depth, mut end) = (1, at + 2);
    while depth > 0 {
        match text[end..] {
            [] => return Some(Literal::Unclosed),
            [b'*', b'/', ..] => (depth, end) = (depth - 1, end + 2),
            [b'/', b'*', ..] => (depth, end) = (depth + 1, end + 2),
            _ => end += 1,
        }
    }
    Some(Literal::Comment(end))
}

/// How a string is written that may hold code in braces.
#[derive(Clone, Copy)]
pub(crate) struct Quoting<'a> {
    pub closer: &'a [u8],
    /// The bracket that its closer pairs with.
    pub opener: Option<u8>,
    /// What starts code, if anything does. A lone `{` is text where it is doubled.
    pub hole: &'a [u8],
    pub has_escapes: bool,
    pub spans_lines: bool,
}

impl<'a> Quoting<'a> {
    /// That of a string in double quotes.
    pub(crate) const fn double(hole: &'a [u8], spans_lines: bool) -> Self {
        Self { closer: b"\"", opener: None, hole, has_escapes: true, spans_lines }
    }

    /// The string whose text starts at `at`. Its code may hold further ones in double quotes.
    pub(crate) fn read(self, text: &[u8], mut at: usize) -> Option<Literal> {
        let (mut open, nested) =
            (SmallVec::<[_; 2]>::from_elem(Some(self), 1), Self::double(self.hole, self.spans_lines));
        while let Some(&inner) = open.last() {
            let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b' ';
            at += text.get(at..).unwrap_or_default().iter().take_while(is_plain).count();
            let Some(rest @ [byte, ..]) = text.get(at..) else {
                return long(None).filter(|_| self.spans_lines || open.len() > 1);
            };
            at += 1;
            match (inner, *byte) {
                (Some(own), b'\\') if own.has_escapes => at += 1,
                (Some(own), b'\n') if !own.spans_lines => return None,
                (Some(own), _) if rest.starts_with(own.closer) => {
                    at += own.closer.len() - 1;
                    open.pop();
                }
                (Some(own), byte) if own.opener == Some(byte) => open.push(inner),
                (Some(own), b'{') if own.hole == b"{" && rest.starts_with(b"{{") => at += 1,
                (Some(own), _) if !own.hole.is_empty() && rest.starts_with(own.hole) => {
                    at += own.hole.len() - 1;
                    open.push(None);
                }
                (None, b'{') => open.push(None),
                (None, b'}') => drop(open.pop()),
                (None, b'"') => open.push(Some(nested)),
                (None, b'\'') => at = escaped(&text[..text.len().min(at + 200)], at, b"'", false).unwrap_or(at),
                _ => {}
            }
        }
        Some(Literal::Text(at))
    }
}

/// The end of the first line from `at` on that is this word. With `goes_on`, code may follow the word, and the text ends before that.
pub(crate) fn closing_line(text: &[u8], at: usize, word: &[u8], goes_on: bool) -> Option<usize> {
    let starts = memchr::memchr_iter(b'\n', &text[at..]).map(|len| at + len + 1);
    starts.into_iter().find_map(|start| {
        let end = line_end(text, start);
        let rest = text[start..end].trim_ascii_start().strip_prefix(word)?;
        let is_whole = if goes_on { first_word(rest).is_empty() } else { rest.trim_ascii().is_empty() };
        is_whole.then_some(end - rest.len())
    })
}

fn java(text: &[u8], at: usize) -> Option<Literal> {
    match text[at..] {
        [b'/', ..] => slashed(text, at),
        [b'"', b'"', b'"', ..] => long(escaped(text, at + 3, b"\"\"\"", true)),
        _ => quoted(text, at),
    }
}

fn go(text: &[u8], at: usize) -> Option<Literal> {
    match text[at] {
        b'/' => slashed(text, at),
        b'`' => long(after(text, at + 1, b"`")),
        _ => quoted(text, at),
    }
}

fn c(text: &[u8], at: usize) -> Option<Literal> {
    let before = || last_word(&text[at.saturating_sub(32)..at]);
    match text[at..] {
        [b'/', b'/', ..] => {
            let mut end = line_end(text, at);
            while end < text.len() && text[..end].strip_suffix(b"\r").unwrap_or(&text[..end]).ends_with(b"\\") {
                end = line_end(text, end + 1);
            }
            Some(Literal::Comment(end))
        }
        [b'/', ..] => slashed(text, at),
        // 1'000
        [b'\'', ..] if before().first().is_some_and(u8::is_ascii_digit) => None,
        [b'"', ..] if is_among(before(), &["R", "LR", "uR", "UR", "u8R"]) => {
            let Some(len) = text[at..].iter().take(18).position(|&byte| byte == b'(') else { return quoted(text, at) };
            long(after(text, at + len, &[b")", &text[at + 1..at + len], b"\""].concat()))
        }
        _ => quoted(text, at),
    }
}

fn rust(text: &[u8], at: usize) -> Option<Literal> {
    match text[at..] {
        [b'/', ..] => nesting(text, at),
        [b'\'', b'\\' | 0x80.., ..] | [b'\'', _, b'\'', ..] => quoted(text, at),
        // A lifetime.
        [b'\'', ..] => None,
        _ => {
            let hashes = text[..at].iter().rev().take_while(|&&byte| byte == b'#').count();
            if is_among(last_word(&text[..at - hashes]), &["r", "br", "cr"]) {
                return long(after(text, at + 1, &[b"\"", &text[at - hashes..at]].concat()));
            }
            long(escaped(text, at + 1, b"\"", true))
        }
    }
}

fn python(text: &[u8], at: usize) -> Option<Literal> {
    match text[at..] {
        [b'#', ..] => Some(Literal::Comment(line_end(text, at))),
        [a, b, c, ..] if a == b && b == c => long(escaped(text, at + 3, &text[at..at + 3], true)),
        _ => quoted(text, at),
    }
}

fn lua(text: &[u8], at: usize) -> Option<Literal> {
    let closer = |at: usize| {
        let level = text[at..].strip_prefix(b"[")?.iter().take_while(|&&byte| byte == b'=').count();
        (text.get(at + level + 1) == Some(&b'[')).then(|| [b"]", &text[at + 1..=at + level], b"]"].concat())
    };
    match text[at..] {
        [b'-', b'-', ..] => Some(match closer(at + 2) {
            Some(closer) => after(text, at + 2, &closer).map_or(Literal::Unclosed, Literal::Comment),
            None => Literal::Comment(line_end(text, at)),
        }),
        [b'-', ..] => None,
        [b'[', ..] => long(after(text, at, &closer(at)?)),
        _ => quoted(text, at),
    }
}

fn javascript(text: &[u8], at: usize) -> Option<Literal> {
    match text[at] {
        b'`' => long(template(text, at)),
        _ => short_javascript(text, at),
    }
}

fn short_javascript(text: &[u8], at: usize) -> Option<Literal> {
    let before = &text[at.saturating_sub(200)..at];
    match text[at] {
        // An address in the text between two tags.
        b'/' if (before.ends_with(b"http:") || before.ends_with(b"https:")) => None,
        b'/' => slashed(text, at).or_else(|| regular_expression(text, at, before.trim_ascii_end())),
        // So is an apostrophe inside a word.
        b'\'' if !last_word(before).is_empty() && !is_among(last_word(before), BEFORE_OPERAND) => None,
        _ => quoted(text, at),
    }
}

#[rustfmt::skip]
const BEFORE_OPERAND: &[&str] = &[
    "return", "typeof", "case", "in", "of", "else", "void", "throw", "delete", "yield", "await", "from", "import", "default", "do",
];

fn regular_expression(text: &[u8], at: usize, before: &[u8]) -> Option<Literal> {
    let follows_operator =
        before.last().is_none_or(|last| b"(,=:[!&|?{;+*%~^".contains(last)) || before.ends_with(b"=>");
    if !(follows_operator || is_among(last_word(before), BEFORE_OPERAND)) || before.ends_with(b"++") {
        return None;
    }
    let (mut end, mut in_class) = (at + 1, false);
    loop {
        match text.get(end)? {
            b'\n' => return None,
            b'\\' => end += 1,
            b'[' => in_class = true,
            b']' => in_class = false,
            b'/' if !in_class => return Some(Literal::Text(end + 1)),
            _ => {}
        }
        end += 1;
    }
}

/// The end of a template, whose substitutions may hold further ones.
fn template(text: &[u8], start: usize) -> Option<usize> {
    let (mut open, mut at) = (vec![b'`'], start + 1);
    while let Some(&inner) = open.last() {
        let mut next = at + 1;
        match (inner, text.get(at)?) {
            (b'`', b'\\') => next += 1,
            (b'`', b'`') | (b'{', b'}') => drop(open.pop()),
            (b'`', b'$') if text.get(next) == Some(&b'{') => {
                open.push(b'{');
                next += 1;
            }
            (b'{', &byte @ (b'`' | b'{')) => open.push(byte),
            (b'{', b'/' | b'"' | b'\'') => {
                if let Some(Literal::Comment(end) | Literal::Text(end)) = short_javascript(text, at) {
                    next = end;
                }
            }
            _ => {}
        }
        at = next;
    }
    Some(at)
}
