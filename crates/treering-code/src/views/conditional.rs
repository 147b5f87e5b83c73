//! Choices by a condition.

use treering_dag::{Node, Role};
use treering_syntax::{Meant, Part, Tag};

use crate::code::Code;

/// `if condition then … else …`, as a statement or as a value.
#[derive(Clone, Copy, Debug)]
pub struct Conditional<'d> {
    /// All of it.
    pub whole: Code<'d>,
    /// What it tests, without parentheses around all of that.
    pub condition: Code<'d>,
    /// What it does or is if that holds.
    pub then: Code<'d>,
    /// What it does or is otherwise.
    pub otherwise: Option<Code<'d>>,
}

impl<'d> Conditional<'d> {
    /// The view of a node, if it is one.
    pub fn of(whole: Code<'d>) -> Option<Self> {
        if !whole.is(Tag::Conditional) {
            return None;
        }
        let all = Vec::from_iter(whole.operands());
        let is_branch = |part: &Code<'_>| part.role() == Role::Block || part.role().is_statement();
        let (condition, then, otherwise) = match all.iter().skip(1).position(is_branch) {
            Some(at) => (all[at], all[at + 1], all.get(at + 2).copied()),
            None if all.len() == 2 && is_branch(&all[0]) => (all[1], all[0], None),
            None => {
                let values = whole.parts(Part::Value);
                let condition = all.iter().find(|part| values.iter().all(|value| value.place != part.place))?;
                (*condition, *values.first()?, values.get(1).copied())
            }
        };
        Some(Self { whole, condition: condition.bare(), then, otherwise })
    }

    /// Whether it chooses between two expressions, as `a ? b : c` does.
    pub fn is_ternary(self) -> bool {
        self.then.role() != Role::Block && !self.then.role().is_statement()
    }
}

/// The sign or the word between the operands of a node, or before its only one.
pub fn operator(node: Node<'_>) -> Option<&[u8]> {
    node.children().find(|child| child.is(Tag::Token)).map(Node::raw_label)
}
