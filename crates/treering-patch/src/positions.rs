//! The children that get their meaning from their position.

use treering_dag::{Node, Role};
use treering_syntax::is_kind;

use crate::declared::entry_name;
use crate::tree::rules_of;

/// `None` if a child takes no position in its list, and else whether its own counts.
pub(crate) fn is_positional(list: Node<'_>, child: Node<'_>) -> Option<bool> {
    let rules = rules_of(list).filter(|_| !child.role().is_attached())?;
    if matches!(list.role(), Role::Arguments | Role::Parameters) || is_kind(list, rules.sequences) {
        let is_named =
            list.role() != Role::Parameters && (entry_name(child).is_some() || is_kind(child, &["initializer_pair"]));
        return (!is_named).then_some(true);
    }
    (child.role() == Role::Field && list.role() == Role::Members).then(|| (rules.is_positional)(list, child))
}
