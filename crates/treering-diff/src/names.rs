//! IJM's view of names: a declaration or a call carries its own, and unlike names do not pair.
//!
//! The paper merges name nodes into their parents in a tree of its own. Here the tree stays as it
//! is: such a name is never paired by itself, and follows its parent in the end.

use treering_dag::{Node, Place, Role, View};

/// Longer names and imports are only compared for equality.
const LONGEST: usize = 200;

/// Whether the edits between two names are less than `distance` of the longer.
pub(crate) fn similar(a: &[u8], b: &[u8], distance: f64) -> bool {
    let [x, y] = [a, b].map(String::from_utf8_lossy);
    a == b || (a.len().max(b.len()) <= LONGEST && 1.0 - strsim::normalized_levenshtein(&x, &y) < distance)
}

/// The index of the child that is a node's own name, and whether that name decides what it pairs with.
fn own_name(node: Node<'_>) -> Option<(usize, bool)> {
    let is_name = |child: Node<'_>| child.role() == Role::Name;
    if node.role().is_declaration() || node.role() == Role::Declarator {
        return Some((node.children().position(is_name)?, node.role() == Role::Method));
    }
    let mut neighbours = node.children().zip(node.children().skip(1));
    node.holds_call()
        .then(|| neighbours.position(|(name, next)| is_name(name) && next.role() == Role::Arguments))?
        .map(|at| (at, true))
}

pub(crate) fn merged_name<S>(view: &View<'_, S>, owner: Place<S>) -> Option<Place<S>> {
    view.children(owner).nth(own_name(view.node(owner))?.0)
}

/// What name-aware matching sees of a node.
#[derive(Clone, Default)]
pub(crate) enum Name<'d> {
    /// It pairs with any node of its kind.
    #[default]
    Any,
    /// It is part of its parent.
    Merged,
    Like(std::borrow::Cow<'d, [u8]>),
}

impl<'d> Name<'d> {
    pub(crate) fn of<S>(view: &View<'d, S>, place: Place<S>) -> Self {
        let node = view.node(place);
        match node.role() {
            Role::Name
                if view
                    .parent(place)
                    .and_then(|owner| merged_name(view, owner))
                    .is_some_and(|name| name.0 == place.0) =>
            {
                Self::Merged
            }
            Role::Name | Role::TypeName if node.size() == 1 => Self::Like(node.raw_label().into()),
            Role::Import => Self::Like(node.print().into()),
            _ => match own_name(node).filter(|own| own.1).and_then(|own| node.children().nth(own.0)) {
                Some(name) => Self::Like(name.raw_label().into()),
                None => Self::Any,
            },
        }
    }

    pub(crate) fn fits(&self, other: &Name<'_>, distance: f64) -> bool {
        match (self, other) {
            (Self::Merged, _) | (_, Name::Merged) => false,
            (Self::Like(a), Name::Like(b)) => similar(a, b, distance),
            _ => true,
        }
    }
}
