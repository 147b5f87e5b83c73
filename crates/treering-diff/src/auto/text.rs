//! What a statement says, apart from where it stands.

use hashbrown::{HashMap, HashSet};
use treering_dag::{Node, Place, Role, SyntaxId};

use super::calls::called_name;
use super::statements::{Statements, is_container, is_item};
use crate::anatomy::name_of;
use crate::similarity::Bag;

/// What an item's text is compared by.
pub(super) struct Text<'d> {
    pub bags: Vec<Bag>,
    /// The name that it declares or assigns.
    pub target: Option<SyntaxId>,
    /// The name of its outermost call.
    pub call: Option<&'d [u8]>,
}

impl<'d> Text<'d> {
    pub(super) fn of<S>(list: &Statements<'_, 'd, S>, index: usize, renames: &HashMap<SyntaxId, Node<'d>>) -> Self {
        let (view, place) = (list.view, list.items[index].place);
        let last_with_call = |&outer: &Place<S>| {
            view.children(outer).rfind(|&inner| {
                view.node(inner).holds_call()
                    && !is_item(view.role(inner), view.role(outer))
                    && !is_container(view.role(inner))
            })
        };
        let outermost =
            std::iter::successors(Some(place), last_with_call).find(|&inner| view.role(inner) == Role::Arguments);
        let node = list.node(index);
        let declared = node.children().any(|child| child.role() == Role::Declarator) || node.role().is_declaration();
        let assigned = || {
            let mut parts = node.children().next()?.children();
            let left = parts.next()?;
            (parts.next()?.raw_label() == b"=").then(|| left.walk().last())?
        };
        let target = if declared { name_of(node) } else { assigned() };
        Self {
            bags: list.bags(index, renames),
            target: target.map(|name| {
                renames.get(&name.syntax()).filter(|other| other.role() == Role::Name).unwrap_or(&name).syntax()
            }),
            call: outermost.and_then(|arguments| called_name(view, arguments)),
        }
    }
}

/// The variables that only one side declares, with their values: they may have been extracted or inlined.
pub(super) fn own_variables<'d, S, T>(
    list: &Statements<'_, 'd, S>,
    other: &Statements<'_, 'd, T>,
) -> HashMap<SyntaxId, Node<'d>> {
    let others: HashSet<_> = other.locals().map(|(_, name, _)| name.syntax()).collect();
    let own = list.locals().filter(|(_, name, _)| !others.contains(&name.syntax()));
    own.filter_map(|(_, name, value)| Some((name.syntax(), value.filter(|value| (2..200).contains(&value.size()))?)))
        .collect()
}
