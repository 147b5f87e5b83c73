//! What a patch says: where to go, and what to replace there.

use super::branch::Branch;
use super::items::Step;
use super::originals::Original;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Instruction {
    /// Goes into an item, and there into one list: its index, and how many the item has.
    In(Step, (usize, usize)),
    /// Says more of the list that was just entered.
    Branch(Branch),
    Out,
    /// Starts a change, whose hunks share their holes.
    Change,
    Hunk(Hunk),
}

/// Replaces neighbouring items of a list, each with the text that leads up to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Hunk {
    pub anchor: Anchor,
    /// What is deleted, and what is inserted.
    pub contexts: [Vec<Part>; 2],
    /// One for each hole that is deleted, or none if any code will do.
    pub originals: Vec<Original>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    /// The first item that goes.
    At(Step),
    /// Nothing goes. A missing neighbour is the list's start or end.
    Between(Option<Step>, Option<Step>),
    /// The text after the last item.
    End,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Text(String),
    Hole(Hole),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Hole {
    pub number: u32,
    /// Several subtrees may start here and be followed by the right text. This many are passed over, from the outside.
    pub skip: u32,
}
