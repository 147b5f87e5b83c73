//! Finds the holes in a pattern's text.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    /// `$A` or `$$A`: one subtree, which is no keyword or operator.
    Node,
    /// `$$$A`: any number of siblings.
    Run,
}

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    /// Its place in the pattern.
    pub range: Range<usize>,
    pub takes: Takes,
    /// The index of its name. One with no name, or with a name that starts with `_`, keeps nothing.
    pub slot: Option<usize>,
}

pub(crate) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'_' || byte == b'$'
}

/// The holes in order, and their names. A name is in capitals, so `$el` and `Outer$1` are code.
pub(crate) fn find(text: &str) -> (Vec<Hole>, Vec<String>) {
    let (mut holes, mut names, mut end) = (Vec::new(), Vec::<String>::new(), 0);
    for word in text.as_bytes().chunk_by(|&a, &b| is_word(a) && is_word(b)) {
        let range = end..end + word.len();
        end = range.end;
        let name = text[range.clone()].trim_start_matches('$');
        let takes = match word.len() - name.len() {
            1 | 2 if !name.is_empty() => Takes::Node,
            3 => Takes::Run,
            _ => continue,
        };
        if !name.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_') {
            continue;
        }
        let is_kept = !name.is_empty() && !name.starts_with('_');
        if is_kept && names.iter().all(|known| known != name) {
            names.push(name.into());
        }
        holes.push(Hole { range, takes, slot: names.iter().position(|known| known == name) });
    }
    (holes, names)
}
