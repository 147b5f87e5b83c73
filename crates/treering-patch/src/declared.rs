//! What the items of a list declare, so that nothing ends up declared twice.

use hashbrown::HashMap;
use treering_dag::{Node, Role};
use treering_diff::{compact, name_of, signature_of};

/// A name, with what tells it from others that may share it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key {
    pub name: String,
    sort: &'static str,
    signature: String,
}

pub(crate) fn label(leaf: Node<'_>) -> String {
    String::from_utf8_lossy(leaf.raw_label()).into()
}

/// The one name that an import brings in, if it is that simple.
pub(crate) fn imported_name(import: Node<'_>) -> Option<String> {
    let last = import.walk().last().filter(|leaf| leaf.role() == Role::Name)?;
    (import.role() == Role::Import && !import.print().iter().any(|byte| b",{(".contains(byte))).then(|| label(last))
}

/// The declaration in a wrapper such as `export`, or a decorator's. Anything else is itself.
pub(crate) fn unwrapped(item: Node<'_>) -> Node<'_> {
    let mut inside = item.children().filter(|child| item.role() == Role::Members && child.role().is_declaration());
    inside.next().filter(|_| inside.next().is_none()).unwrap_or(item)
}

/// What a child of a node with the role `parent` declares there.
pub(crate) fn keys(item: Node<'_>, parent: Role) -> Vec<Key> {
    let item = unwrapped(item);
    let key = |sort, name| Key { name, sort, signature: signature_of(item) };
    let named = |sort, node| name_of(node).map(|name| key(sort, label(name)));
    let declarators = || item.children().filter(|child| child.role() == Role::Declarator);
    let whole = || compact([item].into_iter());
    Vec::from_iter(match (item.role(), parent) {
        (Role::Import, _) => Some(key("import", imported_name(item).unwrap_or_else(whole))),
        (Role::Type, _) => named("type", item),
        (Role::Method | Role::Constructor, _) => named("method", item),
        (Role::Field | Role::Statement, _) if declarators().next().is_some() => {
            return declarators().filter_map(|declarator| named("variable", declarator)).collect();
        }
        (Role::Field, _) => named("variable", item),
        (Role::Comment, _) => None,
        (_, Role::Parameters) => named("variable", item),
        (_, Role::Modifiers) => named("modifier", item),
        _ => None,
    })
}

/// What two versions of one new method would share although a later parameter's type differs.
pub(crate) fn draft_key(method: Node<'_>) -> Option<Key> {
    let parameters =
        method.children().find(|child| child.role() == Role::Parameters).filter(|list| list.child_count() > 1)?;
    let parts = parameters.children().take(1).chain(parameters.children().filter_map(name_of));
    Some(Key { name: label(name_of(method)?), sort: "draft", signature: compact(parts) })
}

/// The keys of each list in a tree.
pub(crate) fn scopes(root: Node<'_>) -> impl Iterator<Item = Vec<Key>> {
    let is_scope = |node: &Node<'_>| node.role().is_list() || matches!(node.role(), Role::Parameters | Role::Modifiers);
    root.walk().filter(is_scope).map(|list| list.children().flat_map(|item| keys(item, list.role())).collect())
}

fn repeats(root: Node<'_>) -> HashMap<Key, usize> {
    let mut repeats = HashMap::new();
    for mut keys in scopes(root) {
        keys.sort_unstable();
        keys.windows(2)
            .filter(|pair| pair[0] == pair[1])
            .for_each(|pair| *repeats.entry_ref(&pair[0]).or_default() += 1);
    }
    repeats
}

/// A name that `result` declares twice in one list more often than any of `inputs` does.
pub(crate) fn new_duplicate(result: Node<'_>, inputs: &[Node<'_>]) -> Option<String> {
    let mut found = repeats(result);
    for &input in inputs {
        if !found.is_empty() {
            let known = repeats(input);
            found.retain(|key, count| known.get(key).is_none_or(|known| known < count));
        }
    }
    found.into_keys().min().map(|key| key.name)
}
