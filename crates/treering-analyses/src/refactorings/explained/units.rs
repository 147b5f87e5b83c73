//! The plain form of a member: a tree of statements, each a row of pieces.

use treering_code::Code;
use treering_dag::Node;

use super::marks::Cause;

/// One step of a walk through a statement.
#[derive(Clone, Copy)]
pub(super) enum Piece<'d> {
    Open(Node<'d>),
    Close,
    /// A leaf that is no variable.
    Leaf(Code<'d>),
    /// A variable, with the place of the name that declares it.
    Variable(Node<'d>, u32),
    /// A declaration that is compared by itself, by its index in the new outline.
    Declared(usize),
    /// A statement that the other side has as it is, where nothing is undone in it.
    Untouched(Node<'d>),
    /// The next of the statement's lists.
    List,
    /// Code that is like no other.
    Unknown,
}

/// A statement, or the head of a declaration.
#[derive(Default)]
pub(super) struct Unit<'d> {
    pub place: u32,
    pub pieces: Vec<Piece<'d>>,
    /// The nodes that it accounts for.
    pub nodes: Vec<u32>,
    /// The units in each of its blocks and branches.
    pub lists: Vec<Vec<usize>>,
    /// The substitutions that it came by.
    pub substitutions: Vec<usize>,
    /// Whether it is a statement of another method.
    pub is_borrowed: bool,
    /// The last refactoring that was undone in it.
    pub cause: Option<Cause>,
}

/// A call that gave way to its method's code, or a name that gave way to its value.
pub(super) struct Substitution {
    /// The call, or the declaration of the name. They stay visible unless all units that came by it are the same on the other side.
    pub site: Vec<u32>,
    /// What else is accounted for then, such as the method's head.
    pub shell: Vec<u32>,
    pub cause: Cause,
}

/// The first unit is the member.
#[derive(Default)]
pub(super) struct Form<'d> {
    pub units: Vec<Unit<'d>>,
    pub substitutions: Vec<Substitution>,
    pub comments: Vec<Code<'d>>,
    /// The modifiers and annotations that were left out, since they change nothing at run time.
    pub inert: Vec<Code<'d>>,
}
