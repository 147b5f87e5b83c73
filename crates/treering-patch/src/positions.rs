//! The children that get their meaning from their position.

use treering_code::name_of;
use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Tag};

use crate::declared::entry_name;
use crate::tree::{Spot, Tree};

/// `None` if a child takes no position in its list, and else whether its own counts.
pub(crate) fn is_positional(list: Node<'_>, child: Node<'_>) -> Option<bool> {
    let rules = list.rules().filter(|_| !child.role().is_attached())?;
    if matches!(list.role(), Role::Arguments | Role::Parameters) || list.is(Tag::Sequence) {
        let is_named = list.role() != Role::Parameters
            && (entry_name(child).is_some() || child.construct() == Some(Construct::Entry));
        return (!is_named).then_some(true);
    }
    (child.role() == Role::Field && list.role() == Role::Members).then(|| (rules.merging.is_positional)(list, child))
}

/// Whether a file shows that the positions in a list of members matter, or may hide that they do.
pub(crate) fn is_counted(tree: &Tree<'_>, list: Spot) -> bool {
    let owner = tree.around(list).map(|above| tree.node(above)).find(|above| above.role() == Role::Type);
    let name = owner.and_then(name_of).map(Node::raw_label);
    let file = tree.node(tree.root());
    name.zip(file.rules()).is_none_or(|(name, rules)| (rules.merging.is_counted)(file, name))
}
