//! Finds what a file declares twice.

use hashbrown::HashMap;
use treering_code::is_function;
use treering_dag::{Node, NodeId, Role};
use treering_syntax::{Meant, Tag, has_word};

use crate::declared::{Key, clash, condition, entry_name, keys};

/// A declaration has at most one word of each.
const EXCLUSIVE: &[&[&str]] = &[&["public", "protected", "private"], &["final", "abstract"], &["final", "volatile"]];

fn is_scope(node: Node<'_>) -> bool {
    let is_named = |item: Node<'_>| entry_name(item).is_some() || item.is(Tag::Property);
    match node.role() {
        Role::Other | Role::Arguments => node.child_count() > 1 && node.children().any(is_named),
        Role::Statement => node.children().any(|item| item.is(Tag::Alternative)),
        role => role.is_list() || matches!(role, Role::Parameters | Role::Modifiers),
    }
}

/// A type's list of members, and the fields that its constructors' parameters add to it.
fn promoted_keys(class: Node<'_>) -> Option<(NodeId, Vec<Key>)> {
    let list = class.children().find(|part| part.role() == Role::Members)?;
    let functions = class.children().chain(list.children()).filter(|&own| is_function(own));
    let parameters =
        functions.flat_map(Node::children).filter(|part| part.role() == Role::Parameters).flat_map(Node::children);
    Some((
        list.id(),
        parameters.filter(|own| own.role() == Role::Field).flat_map(|own| keys(own, Role::Members)).collect(),
    ))
}

fn repeats(root: Node<'_>) -> HashMap<Key, usize> {
    let mut repeats = HashMap::new();
    let Some(rules) = root.rules() else { return repeats };
    let mut promoted =
        HashMap::<_, _>::from_iter(root.walk().filter(|node| node.role() == Role::Type).filter_map(promoted_keys));
    for list in root.walk().filter(|&node| is_scope(node)) {
        let (items, mut found) = (Vec::from_iter(list.children()), Vec::new());
        let counts = |item: Node<'_>| match list.role() {
            Role::Modifiers => true,
            Role::Statement => item.is(Tag::Alternative),
            // A variable that may hide another is at fault only if it takes a use from that one.
            _ => !item.role().is_attached() && (item.role() == Role::Method || !(rules.scoping.shadows)(item)),
        };
        for (at, &item) in items.iter().enumerate().filter(|(_, item)| counts(**item)) {
            if let Some(condition) = condition(items[..at].iter().rev().copied()) {
                found.extend(keys(item, list.role()).into_iter().map(|key| (key, condition.clone())));
            }
        }
        found.extend(promoted.remove(&list.id()).into_iter().flatten().map(|key| (key, String::new())));
        found.sort_unstable();
        for pair in found.windows(2).filter(|pair| pair[0].0 == pair[1].0 && clash(&pair[0].1, &pair[1].1)) {
            *repeats.entry_ref(&pair[0].0).or_default() += 1;
        }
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

/// A modifier that stands beside one that excludes it, in more declarations of `result` than of any of `inputs`.
pub(crate) fn new_contradiction(result: Node<'_>, inputs: &[Node<'_>]) -> Option<&'static str> {
    let found = |root: Node<'_>| {
        let second = |node: Node<'_>| {
            EXCLUSIVE.iter().find_map(|words| words.iter().filter(|word| has_word(node, &[word])).nth(1))
        };
        Vec::from_iter(root.walk().filter(|node| node.role().is_declaration()).filter_map(second))
    };
    let words = found(result);
    words.last().filter(|_| inputs.iter().all(|&input| found(input).len() < words.len())).map(|word| **word)
}
