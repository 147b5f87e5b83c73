//! Where names stand in a file's text.

use treering_dag::{Node, line_breaks};

use crate::code::Code;
use crate::summary::Span;

/// A place in a file's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The byte.
    pub offset: u32,
    /// The line, from 1.
    pub line: u32,
    /// The character in that line, from 1.
    pub column: u32,
}

/// The position of each span, in their order. `text` is what `root` prints.
pub fn positions(root: Node<'_>, text: &[u8], spans: impl Iterator<Item = Span>) -> Vec<Position> {
    let mut wanted = Vec::from_iter(spans.enumerate().map(|(index, span)| (span, index)));
    wanted.sort_unstable();
    let mut offsets = Vec::with_capacity(wanted.len());
    let mut stack = vec![(Code::root(root), 0u32, &wanted[..])];
    while let Some((code, mut start, spans)) = stack.pop() {
        let (mut inside, own) = spans.split_at(spans.partition_point(|(span, _)| span.place < code.place));
        offsets.extend(own.iter().map(|&(span, index)| ((start + span.offset).min(text.len() as u32), index)));
        for (child, gap) in code.inside().zip(code.gaps()).take_while(|_| code.child_count() > 0) {
            let (own, rest) = inside.split_at(inside.partition_point(|(span, _)| span.place <= child.place));
            start += gap.len() as u32;
            stack.extend((!own.is_empty()).then_some((child, start, own)));
            (inside, start) = (rest, start + child.text_len());
        }
    }
    offsets.sort_unstable();
    let (mut found, mut at) = (vec![Position::default(); wanted.len()], Position { offset: 0, line: 1, column: 1 });
    for (offset, index) in offsets {
        let passed = &text[at.offset as usize..offset as usize];
        let last_line = passed.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let characters = last_line.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
        let column = if last_line.len() == passed.len() { at.column } else { 1 } + characters;
        at = Position { offset, line: at.line + line_breaks(passed), column };
        found[index] = at;
    }
    found
}
