//! What a statement says, apart from where it stands.

use hashbrown::{HashMap, HashSet};
use treering_dag::{Node, Place, Role, SyntaxId};

use super::statements::{Statements, is_container, is_item};
use crate::similarity::Bag;
use treering_code::called_name;
use treering_code::name_of;

/// What an item's text is compared by.
pub(super) struct Text<'d> {
    pub bags: Vec<Bag>,
    /// The name that it declares or assigns.
    pub target: Option<SyntaxId>,
    /// The name of its outermost call.
    pub call: Option<&'d [u8]>,
    /// A hash of that name with its receiver, if it has one.
    pub callee: Option<u64>,
    /// How many arguments all its calls have.
    pub arities: u32,
    /// The insides of its first strings.
    strings: Vec<&'d [u8]>,
}

/// A shorter string is in another by chance.
const SAYING: usize = 6;

fn arities(statement: Node<'_>) -> u32 {
    let parts = statement.walk_where(Node::holds_call);
    parts.filter(|part| part.role() == Role::Arguments).map(Node::child_count).sum()
}

impl<'d> Text<'d> {
    /// Whether a string of one is a part of a string of the other, as when a message gains or loses a variable.
    pub(super) fn shares_a_string(&self, other: &Text<'_>) -> bool {
        let is_end =
            |long: &[u8], short: &[u8]| long.len() > short.len() && (long.starts_with(short) || long.ends_with(short));
        self.strings.iter().any(|a| other.strings.iter().any(|b| is_end(a, b) || is_end(b, a)))
    }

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
        let mut leaves = Vec::with_capacity(16);
        leaves.extend(list.leaves(index));
        Self {
            bags: list.bags(index, &leaves, renames),
            target: target.map(|name| {
                renames.get(&name.syntax()).filter(|other| other.role() == Role::Name).unwrap_or(&name).syntax()
            }),
            arities: if list.items[index].end == index + 1 { arities(node) } else { 0 },
            strings: leaves
                .iter()
                .filter_map(|leaf| leaf.raw_label().strip_prefix(b"\"")?.strip_suffix(b"\""))
                .filter(|text| text.len() >= SAYING)
                .take(4)
                .collect(),
            call: outermost.and_then(|arguments| called_name(view.node(view.before(arguments).next()?))),
            callee: outermost.and_then(|arguments| {
                let parts = view.before(arguments).map(|part| view.node(part));
                (parts.clone().map(Node::size).sum::<u32>() > 1)
                    .then(|| parts.fold(0, |hash: u64, part| hash.rotate_left(7) ^ part.hash()))
            }),
        }
    }
}

/// A variable's name, and its value if it has one.
type Local<'d> = (Node<'d>, Option<Node<'d>>);

/// For each side, the variables that only it declares, with their values: they may have been extracted or inlined.
pub(super) fn own_variables<'d, S, T>(
    old: &Statements<'_, 'd, S>,
    new: &Statements<'_, 'd, T>,
) -> [HashMap<SyntaxId, Node<'d>>; 2] {
    let own = |locals: &[Local<'d>], others: &[Local<'d>]| {
        let others: HashSet<_> = others.iter().map(|(name, _)| name.syntax()).collect();
        let own = locals.iter().filter(|(name, _)| !others.contains(&name.syntax()));
        own.filter_map(|(name, value)| Some((name.syntax(), value.filter(|value| (2..200).contains(&value.size()))?)))
            .collect()
    };
    let (olds, news) = (Vec::from_iter(old.locals()), Vec::from_iter(new.locals()));
    [own(&olds, &news), own(&news, &olds)]
}
