//! Matches a context against a file: its tokens against the text, and its holes against subtrees.

use std::ops::Range;

use treering_dag::Spacing;

use super::instruction::{Hole, Part};
use crate::tree::{Spot, Tree, is_word};

/// The tokens after a hole that help to choose its subtree.
const LOOKAHEAD: usize = 8;

/// A word, any other character or a hole, with the white space before it. A context's last has only that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Atom<'a> {
    pub space: &'a str,
    pub token: &'a str,
    pub hole: Option<Hole>,
}

pub(super) fn atoms(parts: &[Part]) -> Vec<Atom<'_>> {
    let (mut atoms, mut space) = (Vec::new(), "");
    for part in parts {
        match part {
            Part::Hole(hole) => atoms.push(Atom { space: std::mem::take(&mut space), token: "", hole: Some(*hole) }),
            Part::Text(text) => {
                let mut rest = &**text;
                loop {
                    (space, rest) = rest.split_at(rest.len() - rest.trim_ascii_start().len());
                    let Some(first) = rest.chars().next() else { break };
                    let word = rest.len() - rest.trim_start_matches(is_word).len();
                    let (token, after) = rest.split_at(word.max(first.len_utf8()));
                    atoms.push(Atom { space, token, hole: None });
                    rest = after;
                }
            }
        }
    }
    atoms.push(Atom { space, token: "", hole: None });
    atoms
}

/// Moves forward through some siblings, opening each node at most once.
pub(super) struct Cursor<'a, 'd> {
    tree: &'a Tree<'d>,
    rest: &'a [Spot],
    stack: Vec<Spot>,
}

impl<'a, 'd> Cursor<'a, 'd> {
    pub(super) fn new(tree: &'a Tree<'d>, siblings: &'a [Spot]) -> Self {
        Self { tree, rest: siblings, stack: Vec::new() }
    }

    /// The outermost node that starts at `offset` or later, or else the leaf that `offset` is inside.
    fn seek(&mut self, offset: usize) -> Option<Spot> {
        loop {
            let spot = self.stack.pop().or_else(|| self.rest.split_off_first().copied())?;
            let range = self.tree.range(spot);
            if range.end > offset && (range.start >= offset || self.tree.view.size(spot) == 1) {
                self.stack.push(spot);
                return Some(spot);
            } else if range.end > offset {
                self.stack.extend(self.tree.view.children(spot).rev());
            }
        }
    }

    /// The nodes that start at `offset`, from the outside in.
    pub(super) fn starting_at(&mut self, offset: usize) -> impl Iterator<Item = Spot> + use<'a, 'd> {
        let tree = self.tree;
        let first_child = move |&spot: &Spot| tree.view.children(spot).find(|&child| !tree.range(child).is_empty());
        std::iter::successors(self.seek(offset), first_child).take_while(move |&spot| tree.range(spot).start == offset)
    }

    /// Whether white space at `offset` is content, as in a string.
    fn is_in_literal(&mut self, offset: usize) -> bool {
        self.seek(offset).is_some_and(|spot| {
            let node = self.tree.node(spot);
            self.tree.range(spot).start < offset
                && !node.raw_label().is_empty()
                && matches!(node.info().traits.spacing, Spacing::Exact | Spacing::LineEnds)
        })
    }
}

/// What stands in the file for one atom.
pub(super) struct Found {
    pub space: Range<usize>,
    pub hole: Option<Spot>,
}

fn follows(text: &str, atoms: &[Atom<'_>]) -> bool {
    let mut tokens = atoms.iter().take(LOOKAHEAD).take_while(|atom| atom.hole.is_none());
    tokens.try_fold(text, |text, atom| text.trim_ascii_start().strip_prefix(atom.token)).is_some()
}

/// Matches `atoms` from the offset `start` on, where the siblings `items` follow. `choose` picks each
/// hole's subtree from those that fit. The last atom takes no text. A failure gives its offset and atom.
pub(super) fn bind(
    tree: &Tree<'_>,
    items: &[Spot],
    start: usize,
    atoms: &[Atom<'_>],
    mut choose: impl FnMut(Hole, &mut dyn Iterator<Item = Spot>) -> Option<Spot>,
) -> Result<Vec<Found>, (usize, usize)> {
    let (text, mut cursor, mut found, mut at) = (&*tree.text, Cursor::new(tree, items), Vec::new(), start);
    for (index, atom) in atoms[..atoms.len() - 1].iter().enumerate() {
        let space = at..text.len() - text[at..].trim_ascii_start().len();
        let failure = (space.end, index);
        if text[space.clone()] != *atom.space {
            let joins_words = space.is_empty() && text[..at].ends_with(is_word) && text[at..].starts_with(is_word);
            let differs = || text[space.clone()].replace('\r', "") != atom.space.replace('\r', "");
            if joins_words || (cursor.is_in_literal(at) && differs()) {
                return Err(failure);
            }
        }
        let hole = atom.hole.map(|hole| {
            let fits = |&spot: &Spot| follows(&text[tree.range(spot).end..], &atoms[index + 1..]);
            choose(hole, &mut cursor.starting_at(space.end).filter(fits)).ok_or(failure)
        });
        let hole = hole.transpose()?;
        at = match hole {
            Some(spot) => tree.range(spot).end,
            None if text[space.end..].starts_with(atom.token) => space.end + atom.token.len(),
            None => return Err(failure),
        };
        found.push(Found { space, hole });
    }
    found.push(Found { space: at..at, hole: None });
    Ok(found)
}
