//! The lists whose order has no meaning, beside those of members.

use treering_code::{Code, name_of};
use treering_dag::{Node, Role};
use treering_syntax::{Construct, Importing, Meant, Part, Tag};

use crate::declared::keys;
use crate::tree::{Spot, Tree};

/// What the order of a node's children means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// It may matter.
    Counts,
    /// From this index on they are a set of names, as in an import or a list of exports.
    Names(usize),
    /// They are a table's entries, each with a key.
    Entries,
}

pub(super) fn order_of(tree: &Tree<'_>, spot: Spot) -> Order {
    let node = tree.node(spot);
    let mut around = tree.around(spot).take(3).map(|above| tree.node(above));
    if node.role() == Role::Import && node.construct() == Some(Construct::Import(Importing::Listed)) {
        let code = Code::root(node);
        let first =
            code.parts(Part::Target).first().and_then(|name| code.inside().position(|own| own.place == name.place));
        return first.filter(|&first| first > 0).map_or(Order::Counts, Order::Names);
    }
    // `var a = require('a'), b = require('b')` is a list of imports.
    let declarators = || node.children().filter(|part| part.role() == Role::Declarator);
    let loads =
        |declarator: &Node<'_>| declarator.walk().take(12).any(|part| part.construct() == Some(Construct::Load));
    if node.construct() == Some(Construct::Binding) && 2 * declarators().filter(loads).count() > declarators().count() {
        return Order::Entries;
    }
    let is_unpacked = |above: Spot| {
        tree.view.role(above) == Role::Declarator && tree.view.index_in_parent(spot) == 0 && loads(&tree.node(above))
    };
    if node.size() > 1
        && node.gaps().next().is_some_and(|gap| gap.starts_with(b"{"))
        && tree.view.parent(spot).is_some_and(is_unpacked)
    {
        return Order::Names(0);
    }
    let Some(rules) = node.rules().filter(|_| node.is(Tag::Entries)) else { return Order::Counts };
    let offers = rules.conventions.offers.as_bytes();
    let is_offered = |above| !offers.is_empty() && name_of(above).is_some_and(|name| name.raw_label() == offers);
    let is_entry = |child: Node<'_>| child.role() == Role::Comment || !keys(child, node.role()).is_empty();
    match () {
        () if around.any(is_offered) || tree.around(spot).any(|above| tree.view.role(above) == Role::Import) => {
            Order::Names(0)
        }
        () if node.children().all(is_entry) => Order::Entries,
        () => Order::Counts,
    }
}
