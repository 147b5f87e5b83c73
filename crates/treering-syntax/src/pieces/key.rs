//! What a piece is known by.

use std::ops::Range;

use super::reader::{Context, Reader};
use super::shell::margin;
use super::split::Piece;
use crate::memory::Memory;
use crate::piece_facts::Blocks;

impl Reader<'_> {
    /// A hash of a piece's text, and of all else that decides its nodes.
    #[inline]
    pub(super) fn key(&self, memory: &Memory, piece: &Piece, context: Context, is_joined: bool) -> u128 {
        let (Range { start, end }, scan) = (piece.text.clone(), self.scan);
        let indents = self.with.facts.blocks == Blocks::Indentation;
        let mut text =
            memory.hash(&self.with.text[start - if indents { margin(self.shown, start).len() } else { 0 }..end]);
        let hides = !scan.hidden.is_empty() && self.shown[start..end] != self.with.masked[start..end];
        // What the scan made of the piece then depends on the text around it too.
        if hides || scan.is_guessed {
            let lines = &scan.lines[scan.lines_in(&piece.text)];
            let shape = lines.iter().flat_map(|line| {
                [line.code.start - start as u32, line.indent, line.depth.wrapping_sub(lines[0].depth)]
            });
            let bodies = &scan.bodies[scan.bodies.partition_point(|body| body.text.start <= start)..];
            let bodies = bodies.iter().take_while(|body| body.text.start < end).map(|body| body.text.len() as u32);
            let mut bytes = [text, memory.hash(&self.shown[start..end])].map(u128::to_le_bytes).concat();
            bytes.push(scan.is_guessed.into());
            shape.chain(bodies).for_each(|word| bytes.extend(word.to_le_bytes()));
            text = memory.hash(&bytes);
        }
        let Context { list, role, nesting, within } = context;
        let list = match piece.is_code {
            _ if start < scan.prologue => u8::MAX - 1,
            true => list,
            false => u8::MAX,
        };
        // The kind of the language's tokens stands for the language.
        let [low, high] = (self.with.grammar.token.index() as u16).to_le_bytes();
        text ^ memory.hash(&[low, high, list, role as u8, nesting, within as u8, is_joined.into()])
    }
}
