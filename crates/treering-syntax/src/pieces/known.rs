//! What is remembered of a piece.

use treering_dag::{NodeId, Role};

use crate::cuts::Item;

/// Whether a piece stands among a macro's tokens.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Within {
    File,
    Macro,
    /// It does, and they are read in another way if it has any error.
    Trial,
}

/// A piece's text, and all else that decides its nodes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub text: [u32; 4],
    /// The kind of the language's tokens stands for the language.
    pub language: treering_dag::Kind,
    pub list: u8,
    pub role: Role,
    pub nesting: u8,
    pub within: Within,
    pub is_joined: bool,
}

/// What came of a piece.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    /// Its one item if that starts with it, or else a node that only holds its items.
    pub node: Option<NodeId>,
    pub is_group: bool,
    /// Whether it parsed, whatever errors its bodies have.
    pub is_sound: bool,
    /// The offset in it of its first error.
    pub error: Option<u32>,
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
