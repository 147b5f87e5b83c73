//! Member accesses and assignments.

use treering_syntax::{Construct, Meant, Part};

use crate::code::{Code, Codes};

/// `receiver.name`.
#[derive(Clone, Copy, Debug)]
pub struct Access<'d> {
    /// What stands right before the dot. A name such as `@a` is its own.
    pub receiver: Code<'d>,
    /// The member.
    pub name: Code<'d>,
}

impl<'d> Access<'d> {
    /// The view of a node, if it is an access.
    pub fn of(code: Code<'d>) -> Option<Self> {
        if code.construct() == Some(Construct::OwnMember) {
            return Some(Self { receiver: code, name: code });
        }
        let form = code.form().filter(|form| form.construct == Construct::Member)?;
        let receiver = *code.parts_by(form, Part::Receiver).last()?;
        Some(Self { receiver, name: *code.parts_by(form, Part::Name).first()? })
    }

    /// Whether the receiver is the object of the method around it.
    pub fn is_own(self) -> bool {
        matches!(self.receiver.raw_label(), b"self" | b"this")
            || matches!(self.receiver.construct(), Some(Construct::This | Construct::OwnMember))
    }
}

/// `targets = values`, or `target += value`.
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'d>(Code<'d>);

impl<'d> Assignment<'d> {
    /// The view of a node, if it writes to something.
    pub fn of(code: Code<'d>) -> Option<Self> {
        matches!(code.construct(), Some(Construct::Assignment | Construct::Update)).then_some(Self(code))
    }

    /// The same, if it does not need the value that was there.
    pub fn plain(code: Code<'d>) -> Option<Self> {
        (code.construct() == Some(Construct::Assignment)).then_some(Self(code))
    }

    /// What is written to.
    pub fn targets(self) -> Codes<'d> {
        self.0.parts(Part::Target)
    }

    /// What a target gets: its own value, or else the one that all share.
    pub fn value_of(self, target: u32) -> Option<Code<'d>> {
        let (index, values) = (self.targets().iter().position(|own| own.place == target)?, self.0.parts(Part::Value));
        values.get(index).or(values.last()).copied()
    }
}
