//! Calls and constructions.

use treering_dag::{Node, Place, Role, View};
use treering_syntax::{Construct, Meant, Tag};

use super::declaration::listed;
use crate::code::Code;

/// A call, or a construction, with a list of arguments.
#[derive(Clone, Copy, Debug)]
pub struct Call<'d> {
    /// All of it.
    pub whole: Code<'d>,
    /// What stands before the arguments and their types. A receiver may stand before that, or in it.
    pub callee: Code<'d>,
    /// The list of arguments.
    pub arguments: Code<'d>,
}

impl<'d> Call<'d> {
    /// The view of a node, if it is a call.
    pub fn of(whole: Code<'d>) -> Option<Self> {
        let mut callee = None;
        for child in whole.inside().take_while(|_| whole.holds_call()) {
            match child.role() {
                Role::Arguments => return Some(Self { whole, callee: callee?, arguments: child }),
                Role::Comment => {}
                _ if child.is(Tag::TypeArguments) || child.is(Tag::Marker) || child.is(Tag::Operator) => {}
                _ => callee = Some(child),
            }
        }
        None
    }

    /// The call that has the arguments at a place.
    pub fn with<S>(view: &View<'d, S>, arguments: Place<S>) -> Option<Self> {
        Self::of(Code::at(view, view.parent(arguments)?))
    }

    /// The leaf that names what is called.
    pub fn name(self) -> Option<Code<'d>> {
        self.callee.last_name()
    }

    /// How many arguments it gives.
    pub fn count(self) -> usize {
        listed(self.arguments.node).count()
    }

    /// Whether it makes a value of a type with a word such as `new`.
    pub fn is_construction(self) -> bool {
        self.whole.construct() == Some(Construct::New)
    }

    /// Whether one constructor hands over to another by it, as `this(..)` and `super(..)` do.
    pub fn hands_over(self) -> bool {
        matches!(self.callee.construct(), Some(Construct::This | Construct::Super))
    }
}

/// The name that a call's arguments go to, given the node before them: that node's last token.
pub fn called_name(mut callee: Node<'_>) -> Option<&[u8]> {
    while let Some(last) =
        callee.children().rfind(|part| !part.is(Tag::TypeArguments) || callee.construct() != Some(Construct::Applied))
    {
        callee = last;
    }
    (callee.role() == Role::Name).then(|| callee.raw_label())
}

/// The names that are called anywhere in a subtree. Where a call needs no arguments, any name may be.
pub fn called_names(node: Node<'_>) -> impl Iterator<Item = &[u8]> {
    let is_bare = node.rules().is_some_and(|rules| rules.typing.calls_bare);
    node.walk_where(move |inner| is_bare || inner.holds_call()).flat_map(move |inner| {
        let (mut before, is_named) = (None, is_bare && !inner.role().is_declaration());
        // A part is given once the next is seen.
        inner.children().map(Some).chain([None]).filter_map(move |next| {
            let part: Node<'_> = std::mem::replace(&mut before, next)?;
            let is_called = next.is_some_and(|next| next.role() == Role::Arguments);
            if is_called || (is_named && part.size() == 1) { called_name(part) } else { None }
        })
    })
}
