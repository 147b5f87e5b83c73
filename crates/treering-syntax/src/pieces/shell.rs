//! A piece as the grammar sees it: in the smallest list of its kind, and without the items of its bodies.

use std::ops::Range;
use std::sync::Arc;

use super::lines::Body;
use crate::build::Hole;
use crate::grammar::Grammar;
use crate::piece_facts::{Blocks, List, PieceFacts};
use crate::tree::{Node, Tree};

pub(super) struct Shell {
    pub text: Vec<u8>,
    /// Where the piece stands in that text.
    pub own: Range<usize>,
    /// The length of what stands in for the file's prologue.
    lead: usize,
    /// One for each body.
    pub holes: Vec<Hole>,
}

impl Shell {
    /// `text` is the file's, and `list` is `None` for comments, which may stand anywhere.
    pub(super) fn new(
        text: &[u8],
        piece: &Range<usize>,
        bodies: &[&Body],
        facts: &PieceFacts,
        (lead, list): (&str, Option<&List>),
    ) -> Self {
        let [before, after] = list.map_or(["", ""], |list| list.around);
        let mut shell = Vec::with_capacity(256);
        shell.extend(lead.as_bytes());
        shell.extend(before.as_bytes());
        if facts.blocks == Blocks::Indentation && !before.is_empty() {
            shell.extend(margin(text, piece.start));
            // A statement may also follow another on its line.
            shell.extend(shell.ends_with(b"\n").then_some(b' '));
        }
        let (start, mut from, mut holes) = (shell.len(), piece.start, Vec::with_capacity(bodies.len()));
        for body in bodies {
            shell.extend(&text[from..body.text.start]);
            // Empty braces among a macro's arguments would read as a list of values, whatever they hold.
            let is_argument =
                || shell[..shell.len() - 1].trim_ascii_end().last().is_some_and(|last| b"(,".contains(last));
            let has_statements =
                facts.blocks == Blocks::Preprocessor && text[body.text.clone()].trim_ascii_end().ends_with(b";");
            let placeholder =
                if !body.has_braces || (has_statements && is_argument()) { facts.placeholder } else { "" };
            let Range { start, end } = body.text;
            holes.push(Hole { start, end, placeholder, at: shell.len() });
            shell.extend(placeholder.as_bytes());
            from = end;
        }
        shell.extend(&text[from..piece.end]);
        let own = start..shell.len();
        shell.push(b'\n');
        shell.extend(after.as_bytes());
        if let Some(always) = facts.always.filter(|_| list.is_some()) {
            always(&mut shell[own.clone()]);
        }
        Self { text: shell, own, lead: lead.len(), holes }
    }

    /// The node in which the piece's items stand, unless an error has undone it.
    pub(super) fn list<'t>(&self, tree: &'t Tree) -> Option<Node<'t>> {
        let root = tree.root();
        let before = self.text[..self.own.start].trim_ascii_end();
        let Some(last) = before.len().checked_sub(1).filter(|&last| last >= self.lead) else {
            return Some(root).filter(|root| !root.is_error());
        };
        let token = tree.covering(last..last + 1);
        let list =
            if before[last] == b':' { token.parent()?.child_by_field_name("consequence") } else { token.parent() }?;
        let reaches = list.end_byte() > self.own.end || before[last] == b':';
        (reaches && !list.is_error() && root.named_child_count() == 1 + usize::from(self.lead > 0)).then_some(list)
    }

    /// For each body, the node in which its items would stand.
    pub(super) fn holders<'t>(&self, tree: &'t Tree) -> impl Iterator<Item = Option<Node<'t>>> {
        self.holes.iter().map(move |hole| {
            let text = hole.at..hole.at + hole.placeholder.len().max(1);
            let inner = Some(tree.covering(text.clone())).filter(|node| node.byte_range() == text);
            let mut upward = std::iter::successors(inner, Node::parent)
                .skip_while(|node| hole.placeholder.len() > 1 && !node.is_named());
            let (inner, parent) = (upward.next()?, upward.next()?);
            Some(parent).filter(|parent| !parent.is_error() && !inner.is_missing())
        })
    }
}

/// A piece with its bodies left out, and what the grammar made of it.
pub(super) struct Attempt<'a> {
    pub grammar: &'a Grammar,
    pub shell: Shell,
    pub bodies: Vec<&'a Body>,
    pub tree: Arc<Tree>,
}

impl Attempt<'_> {
    pub(super) fn is_sound(&self) -> bool {
        !self.tree.root().has_error() && self.shell.list(&self.tree).is_some()
    }
}

/// The white space between the start of a line and an offset, if nothing else stands there.
pub(super) fn margin(text: &[u8], offset: usize) -> &[u8] {
    let start = offset - text[..offset].iter().rev().take_while(|byte| b" \t".contains(byte)).count();
    if start == 0 || text[start - 1] == b'\n' { &text[start..offset] } else { &[] }
}
