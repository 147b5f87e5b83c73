//! A node's own text, packed into one byte string: its label, then the gaps around its children.
//!
//! Text is UTF-8, which never uses the three marker bytes. A gap that repeats one of the last two
//! costs one byte, which is what keeps the long lists of members and statements small.

const LITERAL: u8 = 0xFF;
const SAME: u8 = 0xFE;
const OTHER: u8 = 0xFD;

/// Builds the text of a node. A leaf with no gap prints its label. Any other node prints its
/// gaps, one more than it has children, with the children between them.
#[derive(Debug, Default)]
pub struct Layout {
    bytes: Vec<u8>,
    recent: [Option<(usize, usize)>; 2],
}

impl Layout {
    /// Starts over, with this label.
    pub fn start(&mut self, label: &str) -> &mut Self {
        self.bytes.clear();
        self.bytes.extend_from_slice(label.as_bytes());
        self.recent = [None; 2];
        self
    }

    /// Adds the next gap, which is UTF-8.
    #[inline]
    pub fn gap(&mut self, gap: &[u8]) -> &mut Self {
        let is = |slot: usize| self.recent[slot].is_some_and(|(start, end)| same_bytes(&self.bytes[start..end], gap));
        if is(0) {
            self.bytes.push(SAME);
        } else if is(1) {
            self.bytes.push(OTHER);
            self.recent.swap(0, 1);
        } else {
            self.bytes.push(LITERAL);
            self.recent = [Some((self.bytes.len(), self.bytes.len() + gap.len())), self.recent[0]];
            self.bytes.extend_from_slice(gap);
        }
        self
    }

    /// The packed text, for [`Dag::intern`](crate::Dag::intern).
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// Most gaps and labels have a few bytes, fewer than a call of `memcmp` is worth.
#[inline]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && if a.len() < 8 { a.iter().zip(b).all(|(a, b)| a == b) } else { a == b }
}

/// Splits packed text at its first marker.
#[inline]
pub(crate) fn split(text: &[u8]) -> (&[u8], &[u8]) {
    let end = if text.len() < 32 {
        text.iter().position(|&byte| byte >= OTHER)
    } else {
        memchr::memchr3(LITERAL, SAME, OTHER, text)
    };
    text.split_at(end.unwrap_or(text.len()))
}

/// The gaps of packed text. It never ends: gaps that were not given are empty.
pub(crate) struct Gaps<'a> {
    rest: &'a [u8],
    recent: [&'a [u8]; 2],
}

impl<'a> Gaps<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Self { rest: split(text).1, recent: [&[]; 2] }
    }

    #[inline]
    pub(crate) fn take(&mut self) -> &'a [u8] {
        let Some((&marker, rest)) = self.rest.split_first() else { return &[] };
        self.rest = rest;
        match marker {
            SAME => {}
            OTHER => self.recent.swap(0, 1),
            _ => {
                let gap;
                (gap, self.rest) = split(rest);
                self.recent = [gap, self.recent[0]];
            }
        }
        self.recent[0]
    }
}

/// How many lines end in `text`, by LF, CRLF or a lone CR.
#[inline]
pub fn line_breaks(text: &[u8]) -> u32 {
    let mut previous = 0;
    let mut count = 0;
    for &byte in text {
        count += u32::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
        previous = byte;
    }
    count
}
