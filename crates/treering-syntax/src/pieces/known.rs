//! What is remembered of a piece.

use std::num::NonZeroU32;
use std::ops::Range;

use treering_dag::{NodeId, Role};

use super::reader::{Context, Reader};
use super::shell::margin;
use super::split::Piece;
use crate::items::Item;
use crate::memory::Memory;
use crate::piece_facts::Blocks;

/// Whether a piece stands among a macro's tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    File,
    Macro,
    /// It does, and they are read in another way if it has any error.
    Trial,
}

/// What came of a piece.
#[derive(Clone, Copy)]
pub(super) struct Known {
    /// Its one item if that starts with it, or else a node that only holds its items.
    pub node: Option<NodeId>,
    pub is_group: bool,
    /// Whether it parsed, whatever errors its bodies have.
    pub is_sound: bool,
    /// The offset in it of its first error.
    pub error: Option<u32>,
}

impl Known {
    /// All but its node as one number: three flags, and one more than the offset of its error. `None` if that is too large.
    pub(super) fn packed(self) -> Option<NonZeroU32> {
        let error = self.error.map_or(Some(0), |offset| offset.checked_add(1)?.checked_mul(8))?;
        NonZeroU32::new(error | u32::from(self.is_sound) << 2 | u32::from(self.is_group) << 1 | 1)
    }

    #[inline]
    pub(super) fn unpacked((node, number): (Option<NodeId>, NonZeroU32)) -> Self {
        let number = number.get();
        Self { node, is_group: number & 2 != 0, is_sound: number & 4 != 0, error: (number / 8).checked_sub(1) }
    }
}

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

/// What stands between a macro's brackets.
#[derive(Clone)]
pub(super) struct Inside {
    /// The role of the list that it is, if it is code.
    pub role: Option<Role>,
    pub items: Vec<Item>,
    /// The offset of an error among tokens.
    pub error: Option<usize>,
}
