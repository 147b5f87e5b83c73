//! Rough tokens, for text that a grammar rejects.

use std::ops::Range;

use crate::literals::{Literal, Literals, first_word};

/// Each word, string, `::` and other character. Comments are left out.
pub(crate) fn tokens(text: &[u8], (starts, read): Literals) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = text[at..].trim_ascii_start();
            let start = text.len() - rest.len();
            match starts.contains(rest.first()?).then(|| read(text, start)).flatten() {
                Some(Literal::Comment(end)) => {
                    at = end;
                    continue;
                }
                Some(Literal::Text(end) | Literal::Below(end, _)) => at = end,
                Some(Literal::Unclosed) => at = text.len(),
                None if rest.starts_with(b"::") => at = start + 2,
                None => at = start + first_word(rest).len().max(1),
            }
            return Some(start..at);
        }
    })
}

/// The comments from an offset on, in text that may end inside a string.
pub(crate) fn comments(text: &[u8], mut at: usize, (_, read): Literals) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        loop {
            let start = at + memchr::memchr(b'/', &text[at..])?;
            at = start + 1;
            if let Some(Literal::Comment(end)) = read(text, start) {
                at = end;
                return Some(start..end);
            }
        }
    })
}

/// The index of the token that closes the bracket at `open`.
pub(crate) fn closer(text: &[u8], tokens: &[Range<usize>], open: usize) -> Option<usize> {
    /// The most tokens between two brackets, which keeps the search for all of them linear.
    const REACH: usize = 2000;
    let first = text[tokens.get(open)?.start];
    let pair = [b"()", b"[]", b"{}", b"<>"].into_iter().find(|pair| pair[0] == first)?;
    let (mut depth, mut in_round) = (0, 0);
    (open..tokens.len()).take(REACH).find(|&at| {
        let byte = text[tokens[at].start];
        // Inside round brackets, `<` and `>` may compare.
        if first == b'<' {
            in_round += i32::from(byte == b'(') - i32::from(byte == b')');
        }
        if in_round == 0 {
            depth += i32::from(byte == pair[0]) - i32::from(byte == pair[1]);
        }
        depth == 0
    })
}
