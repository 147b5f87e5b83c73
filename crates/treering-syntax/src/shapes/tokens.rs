//! Reads the tokens of one statement or head. It gives up at all that is not plain, such as a comment.

use std::ops::Range;

use hashbrown::HashSet;

use crate::variant::Names;

/// Longer code seldom has the shape of any other.
const MOST: usize = 100;
/// What stands in a shape for any name, for any plain number, and between two tokens that may be one.
const NAME: u8 = b'a';
const NUMBER: u8 = b'1';
const TOUCHING: u8 = 0;

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

/// The words that a grammar tells from names.
pub(crate) struct Words {
    all: HashSet<Box<[u8]>>,
    /// Those that are parts of a token, as in `non-sealed`. The grammar finds them at the start of a longer word too.
    parts: Vec<Box<[u8]>>,
}

impl Words {
    pub(crate) fn of(grammar: &tree_sitter::Language, named: Names) -> Self {
        let tokens = (0..grammar.node_kind_count() as u16).filter(|&id| !grammar.node_kind_is_named(id));
        let mut words = Self { all: HashSet::new(), parts: Vec::new() };
        for token in tokens.filter_map(|id| grammar.node_kind_for_id(id)).chain(named.iter().copied()) {
            for word in token.as_bytes().split(|&byte| !is_word(byte)).filter(|word| !word.is_empty()) {
                words.all.insert(word.into());
                words.parts.extend((word.len() < token.len()).then(|| word.into()));
            }
        }
        words
    }
}

/// The length of a string or a character that has only the usual escapes.
fn literal_len(text: &[u8]) -> Option<usize> {
    let (quote, mut at) = (text[0], 1);
    loop {
        at += match text[at..] {
            [b'\\', b'n' | b'r' | b't' | b'"' | b'\'' | b'\\', ..] => 2,
            [] | [b'\\' | ..b' ', ..] | [b'/', b'*', ..] => return None,
            [byte, ..] if byte == quote => break,
            _ => 1,
        };
    }
    let is_plain = if quote == b'"' { !text.starts_with(b"\"\"\"") } else { at == 2 + usize::from(text[1] == b'\\') };
    is_plain.then_some(at + 1)
}

#[derive(Default)]
pub(super) struct Tokens {
    shape: Vec<u8>,
    ranges: Vec<Range<usize>>,
}

impl Tokens {
    pub(super) fn shape(&self) -> &[u8] {
        &self.shape
    }

    /// Each one's place in the text that was read.
    pub(super) fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// Reads up to the end of the first `;` outside brackets, or up to the first `{`, and returns that offset.
    pub(super) fn read(&mut self, words: &Words, text: &[u8]) -> Option<usize> {
        self.shape.clear();
        self.ranges.clear();
        let (mut at, mut depth, mut joins) = (0, 0u32, false);
        while self.ranges.len() < MOST {
            let start = at + text[at..].iter().position(|byte| !matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))?;
            match text[start] {
                b'{' => return (depth == 0).then_some(start),
                b'(' | b'[' => depth += 1,
                b')' | b']' => depth = depth.checked_sub(1)?,
                // In `1.e5` and `0x1.ap2` it goes on with the number.
                first if !first.is_ascii_digit() && is_word(first) && self.ends_in_number_and_dot(text) => return None,
                _ => {}
            }
            let (len, may_join) = self.add(words, &text[start..])?;
            self.shape.extend((joins && may_join && start == at).then_some(TOUCHING));
            (at, joins) = (start + len, may_join);
            self.ranges.push(start..at);
            if text[start] == b';' && depth == 0 {
                return Some(at);
            }
        }
        None
    }

    fn ends_in_number_and_dot(&self, text: &[u8]) -> bool {
        matches!(&self.ranges[..], [.., number, dot] if text[dot.start] == b'.' && text[number.start].is_ascii_digit())
    }

    /// Adds the first token to the shape. Returns its length, and whether the grammar may take it for a part of a longer one.
    #[inline]
    fn add(&mut self, words: &Words, text: &[u8]) -> Option<(usize, bool)> {
        let (len, may_join) = match *text {
            [b'/', b'/' | b'*', ..] => return None,
            [b'(' | b')' | b'[' | b']' | b',' | b';', ..] => (1, false),
            [b'"' | b'\'', ..] => (literal_len(text)?, false),
            [first, ..] if is_word(first) => return Some(self.add_word(words, text)),
            [first, ..] if b".=<>+-*/%&|^!~?:@".contains(&first) => (1, true),
            _ => return None,
        };
        self.shape.push(text[0]);
        Some((len, may_join))
    }

    #[inline]
    fn add_word(&mut self, words: &Words, text: &[u8]) -> (usize, bool) {
        let word = &text[..text.iter().position(|&byte| !is_word(byte)).unwrap_or(text.len())];
        let (sort, may_join) = if word[0].is_ascii_digit() {
            let is_plain = word.iter().all(u8::is_ascii_digit) && (word[0] != b'0' || word.len() == 1);
            (is_plain.then_some(NUMBER), true)
        } else {
            let is_part = words.parts.iter().any(|part| word[0] == part[0] && word.starts_with(part));
            ((!is_part && !words.all.contains(word)).then_some(NAME), is_part)
        };
        match sort {
            Some(sort) => self.shape.push(sort),
            None => self.shape.extend(b"{".iter().chain(word).chain(b"}")),
        }
        (word.len(), may_join)
    }
}
