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
    match text {
        [] | [OTHER..=LITERAL, ..] => text.split_at(0),
        _ => text.split_at(first_marker(text)),
    }
}

fn first_marker(text: &[u8]) -> usize {
    let (near, far) = text.split_at(text.len().min(12));
    let later = || near.len() + memchr::memchr3(LITERAL, SAME, OTHER, far).unwrap_or(far.len());
    near.iter().position(|&byte| byte >= OTHER).unwrap_or_else(|| if far.is_empty() { near.len() } else { later() })
}

/// The gaps of packed text. It never ends: gaps that were not given are empty.
pub(crate) struct Gaps<'a> {
    rest: &'a [u8],
    recent: [&'a [u8]; 2],
}

impl<'a> Gaps<'a> {
    #[inline]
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

/// The bytes and the line ends of each gap of packed text, without end. A gap that repeats is not looked at again.
#[inline]
pub(crate) fn gap_sizes(text: &[u8]) -> impl Iterator<Item = [u32; 2]> {
    let (mut rest, mut recent) = (split(text).1, [[0; 2]; 2]);
    std::iter::repeat_with(move || {
        match rest.split_off_first() {
            None => return [0; 2],
            Some(&SAME) => {}
            Some(&OTHER) => recent.swap(0, 1),
            Some(_) => {
                let gap;
                (gap, rest) = split(rest);
                recent = [[gap.len() as u32, line_breaks(gap)], recent[0]];
            }
        }
        recent[0]
    })
}

/// How many lines end in `text`, by LF, CRLF or a lone CR.
#[inline]
pub fn line_breaks(text: &[u8]) -> u32 {
    // Few texts have a CR, and most are short.
    if text.len() >= 32 && memchr::memchr(b'\r', text).is_none() {
        return memchr::memchr_iter(b'\n', text).count() as u32;
    }
    let mut count = 0;
    for (at, &byte) in text.iter().enumerate().filter(|(_, byte)| **byte <= b'\r') {
        count += u32::from(byte == b'\n' || (byte == b'\r' && text.get(at + 1) != Some(&b'\n')));
    }
    count
}
