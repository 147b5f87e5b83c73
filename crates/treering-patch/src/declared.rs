//! What the items of a list declare, so that nothing ends up declared twice.

use hashbrown::HashMap;
use treering_dag::{Node, Role};
use treering_diff::{compact, name_of, receiver, signature_of};
use treering_syntax::Language;

use crate::imports::imported_names;
use crate::tree::label;

/// A name, with what tells it from others that may share it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key {
    pub name: String,
    sort: &'static str,
    signature: String,
}

/// The declaration in a wrapper such as `export`, or a decorator's. Anything else is itself.
pub(crate) fn unwrapped(item: Node<'_>) -> Node<'_> {
    let mut inside = item.children().filter(|child| item.role() == Role::Members && child.role().is_declaration());
    inside.next().filter(|_| inside.next().is_none()).unwrap_or(item)
}

/// What a child of a node with the role `parent` declares there.
pub(crate) fn keys(item: Node<'_>, parent: Role) -> Vec<Key> {
    let item = unwrapped(item);
    let key = |sort, name| Key { name, sort, signature: distinction(item) };
    let named = |sort, node| name_of(node).map(|name| key(sort, label(name)));
    let declarators = || item.children().filter(|child| child.role() == Role::Declarator);
    Vec::from_iter(match (item.role(), parent) {
        (Role::Import, _) => match imported_names(item) {
            names if names.is_empty() => Some(key("import", compact([item].into_iter()))),
            names => return names.into_iter().map(|name| key("import", name)).collect(),
        },
        // A group of imports in brackets is no scope.
        (Role::Members, _) => {
            let imports = item.children().filter(|child| child.role() == Role::Import);
            return imports
                .filter(|_| item.children().all(|child| matches!(child.role(), Role::Import | Role::Comment)))
                .flat_map(|import| keys(import, parent))
                .collect();
        }
        (Role::Type, _) => named("type", item),
        (Role::Method | Role::Constructor, _) => named("method", item),
        (Role::Field | Role::Statement, _) if declarators().next().is_some() => {
            return declarators().filter_map(|declarator| named("variable", declarator)).collect();
        }
        (Role::Field, _) => named("variable", item),
        (Role::Comment, _) => None,
        (_, Role::Parameters) => named("variable", item),
        (_, Role::Modifiers) => named("modifier", item),
        _ if !parent.is_list() => entry_name(item).map(|name| key("entry", name)),
        _ => None,
    })
}

/// What tells a function from another of its name.
fn distinction(function: Node<'_>) -> String {
    let overloads = Language::of_namespace(&function.info().namespace).is_some_and(|language| language.overloads);
    // TypeScript has overloads that only declare.
    let only_declares = function.role() == Role::Method && !function.holds_block();
    if overloads || only_declares { signature_of(function) } else { receiver(function).map(label).unwrap_or_default() }
}

/// The name in `name: value` or `name = value`, as a keyword argument or a literal's entry has it.
fn entry_name(item: Node<'_>) -> Option<String> {
    let sign = item.gaps().nth(1)?.trim_ascii();
    let name = item.children().next().filter(|first| first.size() == 1 && first.role() != Role::TypeName)?;
    (item.child_count() == 2 && matches!(sign, b":" | b"=")).then(|| label(name))
}

/// The names that a statement assigns to. In some languages that declares them.
pub(crate) fn assigned(statement: Node<'_>) -> Vec<String> {
    let mut inwards =
        std::iter::successors(Some(statement), |node| node.children().next().filter(|_| node.child_count() == 1));
    let Some(assignment) = inwards.find(|node| node.child_count() > 1) else { return Vec::new() };
    let signs = assignment.gaps().nth(1).into_iter().chain(assignment.children().nth(1).map(Node::raw_label));
    let assigns = signs.into_iter().any(|sign| matches!(sign.trim_ascii(), b"=" | b":="));
    let is_list = |node: &Node<'_>| node.gaps().flatten().all(|byte| b", ".contains(byte));
    let left = assignment
        .children()
        .next()
        .filter(|left| assigns && (left.size() == 1 || (left.height() == 1 && is_list(left))));
    left.into_iter().flat_map(Node::walk).filter(|node| node.role() == Role::Name).map(label).collect()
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
    root.walk().filter(is_scope).map(keys_in)
}

fn keys_in(list: Node<'_>) -> Vec<Key> {
    list.children().flat_map(|item| keys(item, list.role())).collect()
}

fn repeats(root: Node<'_>) -> HashMap<Key, usize> {
    let mut repeats = HashMap::new();
    let has_entries = |node: &Node<'_>| {
        node.child_count() > 1
            && matches!(node.role(), Role::Other | Role::Arguments)
            && node.children().any(|item| entry_name(item).is_some())
    };
    for mut keys in scopes(root).chain(root.walk().filter(has_entries).map(keys_in)) {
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
