//! What an import brings in.

use treering_dag::{Node, Role};
use treering_syntax::{Construct, Importing, Meant, Part, has_word};

use crate::code::Code;
use crate::summary::{ScopeId, Sort, Summary};

/// An import, or an export of names.
#[derive(Clone, Copy, Debug)]
pub struct Import<'d>(Code<'d>);

impl<'d> Import<'d> {
    /// The view of a node, if it is an import.
    pub fn of(node: Node<'d>) -> Option<Self> {
        (node.role() == Role::Import).then(|| Self(Code::root(node)))
    }

    /// The names that it gives its own file.
    pub fn names(self) -> Vec<&'d [u8]> {
        let symbols = Summary::of(self.0.node).map(|summary| summary.symbols).unwrap_or_default();
        let brought =
            symbols.iter().filter(|own| own.sort == Sort::Import && own.scope == ScopeId::FILE && own.span.len > 0);
        brought.map(|own| own.span.text(self.0)).collect()
    }

    /// Whether another may bring in the same name: a package with more of its modules, or a method with more overloads.
    pub fn is_partial(self) -> bool {
        let names_package = self.0.construct() == Some(Construct::Import(Importing::First));
        has_word(self.0.node, &["static"])
            || (names_package && self.0.parts(Part::Source).iter().any(|path| path.child_count() > 1))
    }
}
