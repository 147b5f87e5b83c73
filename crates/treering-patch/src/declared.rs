//! What the items of a list declare, so that nothing ends up declared twice.

use treering_code::{Code, Import, compact, name_of, receiver, signature_of};
use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Part, Tag, has_word};

use crate::alternatives::labels;
use crate::tree::{is_word, label};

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

/// Whether a declaration may share its name with others, as a test, a reopened namespace or Go's `init` may.
pub(crate) fn is_repeatable(item: Node<'_>) -> bool {
    let Some(rules) = item.rules() else { return false };
    let is_call =
        std::iter::once(item).chain(item.children().next()).any(|node| node.construct() == Some(Construct::Call));
    let is_free =
        |name: Node<'_>| rules.merging.repeatable_names.iter().any(|free| free.as_bytes() == name.raw_label());
    is_call || item.is(Tag::Repeatable) || (name_of(item).is_some_and(is_free) && receiver(item).is_none())
}

/// What in the annotations above an item tells it from others of its name. `None` if they let it be repeated freely.
pub(crate) fn condition<'d>(above: impl Iterator<Item = Node<'d>>) -> Option<String> {
    let mut condition = String::new();
    for annotation in above.take_while(|node| node.role().is_attached()).filter(|node| node.role() == Role::Annotation)
    {
        let (rules, text) = (annotation.rules()?, compact([annotation].into_iter()));
        if rules.merging.repeaters.iter().any(|part| text.contains(part)) {
            return None;
        }
        condition.extend(rules.merging.conditions.iter().any(|part| text.contains(part)).then_some(text));
    }
    Some(condition)
}

/// Whether two declarations of one key, under these conditions, cannot stand together.
pub(crate) fn clash(a: &str, b: &str) -> bool {
    a == b || a.is_empty() || b.is_empty()
}

/// What a child of a node with the role `parent` declares there.
pub(crate) fn keys(item: Node<'_>, parent: Role) -> Vec<Key> {
    let (item, Some(rules)) = (unwrapped(item), item.rules()) else { return Vec::new() };
    let bare = |sort, name| Key { name, sort, signature: String::new() };
    if item.is(Tag::Alternative) {
        return labels(item).into_iter().map(|name| bare("case", name)).collect();
    }
    if item.is(Tag::Property) {
        return property_keys(item);
    }
    let mut keys = named_keys(item, parent);
    if item.role().is_declaration()
        && !is_repeatable(item)
        && item.children().any(|part| part.raw_label() == b"default")
    {
        keys.push(bare("export", "default".into()));
    }
    let open = item.children().chain([item]).filter(|&part| (rules.scoping.is_open)(part));
    let constants = open.flat_map(Node::children).filter(|part| part.role() == Role::Members).flat_map(Node::children);
    keys.extend(
        constants
            .filter(|constant| constant.role() == Role::Field)
            .filter_map(name_of)
            .map(|name| bare("variable", label(name))),
    );
    keys
}

/// A getter and a setter each take a half of their name, and any other property takes both.
fn property_keys(item: Node<'_>) -> Vec<Key> {
    let is_computed = item.children().next().is_some_and(|first| first.raw_label() == b"[");
    let name = match item.role() {
        _ if item.size() == 1 => Some(item),
        _ if is_computed => item.children().nth(1),
        Role::Other => item.children().next().filter(|_| item.child_count() > 1),
        _ => name_of(item),
    };
    let Some(name) = name else { return Vec::new() };
    let text = compact([name].into_iter());
    let name = if is_computed && name.role() == Role::Name && text.starts_with(is_word) {
        format!("[{text}]")
    } else {
        text.trim_matches(['"', '\'']).into()
    };
    let signature = if has_word(item, &["static"]) { "static" } else { "" };
    let halves = [("get", "set"), ("set", "get")].into_iter().filter(|(_, other)| !has_word(item, &[other]));
    halves.map(|(sort, _)| Key { name: name.clone(), sort, signature: signature.into() }).collect()
}

fn named_keys(item: Node<'_>, parent: Role) -> Vec<Key> {
    let key = |sort, name| Key { name, sort, signature: distinction(item) };
    let named = |sort, node| name_of(node).map(|name| key(sort, path_of(name)));
    let declarators = || item.children().filter(|child| child.role() == Role::Declarator);
    Vec::from_iter(match (item.role(), parent) {
        (Role::Import, _) => match Import::of(item).filter(|import| !import.is_partial()).map(Import::names) {
            Some(names) if !names.is_empty() => {
                return names.into_iter().map(|name| key("import", String::from_utf8_lossy(name).into())).collect();
            }
            _ => Some(key("import", compact([item].into_iter()))),
        },
        (Role::Members, _) if item.construct() == Some(Construct::Embedded) => Some(key("type", "companion".into())),
        // A group of imports in brackets is no scope.
        (Role::Members, _) => {
            let imports = item.children().filter(|child| child.role() == Role::Import);
            return imports
                .filter(|_| item.children().all(|child| matches!(child.role(), Role::Import | Role::Comment)))
                .flat_map(|import| keys(import, parent))
                .collect();
        }
        // A type that is opened again may not repeat a member. One trait is implemented once.
        (Role::Type, _) if is_repeatable(item) => {
            let head = compact(
                item.children()
                    .filter(|part| !part.role().is_list() && !matches!(part.role(), Role::Comment | Role::Modifiers)),
            );
            if item.children().any(|part| part.role() == Role::Qualifier) {
                return name_of(item)
                    .map(|name| Key { name: label(name), sort: "type", signature: head })
                    .into_iter()
                    .collect();
            }
            let members = item.children().filter(|part| part.role() == Role::Members).flat_map(Node::children);
            let members =
                members.filter(|member| member.role() != Role::Type && item.construct() == Some(Construct::Extension));
            return members
                .flat_map(|member| keys(member, Role::Members))
                .map(|key| Key { signature: head.clone() + &key.signature, ..key })
                .collect();
        }
        (role, _) if role.is_declaration() && is_repeatable(item) => None,
        (Role::Type, _) => named("type", item),
        (Role::Method, _) if item.rules().is_some_and(|rules| rules.merging.ignores_case) => {
            named("method", item).map(|key| Key { name: key.name.to_lowercase(), ..key })
        }
        (Role::Method | Role::Constructor, _) => named("method", item),
        (Role::Field | Role::Statement, _) if declarators().next().is_some() => {
            return declarators().filter_map(|declarator| named("variable", declarator)).collect();
        }
        (Role::Field, _) => named("variable", item),
        (Role::Comment, _) => None,
        (_, Role::Parameters) => named("variable", item),
        (_, Role::Modifiers) => named("modifier", item),
        _ if !parent.is_list() => entry_name(item).map(|name| key("entry", name.replace('\'', "\""))),
        _ => None,
    })
}

/// A declared name. `M:f` is `M.f` with one more parameter.
fn path_of(name: Node<'_>) -> String {
    if name.construct() == Some(Construct::Member) { label(name).replace(':', ".") } else { label(name) }
}

/// A signature without its type arguments, with each of the method's type variables as its bound, and with `...` as an array.
fn erased(method: Node<'_>, signature: &str) -> String {
    let variables = Code::root(method).parts(Part::TypeParameters);
    let bound = |word: &str| {
        let variable = variables
            .iter()
            .find(|own| own.part(Part::Name).is_some_and(|name| name.raw_label() == word.as_bytes()))?;
        Some(variable.part(Part::Supertypes).and_then(Code::last_name).map_or("Object".into(), |name| label(name.node)))
    };
    let (mut depth, mut plain) = (0usize, String::new());
    for c in signature.replace("...", "[]").chars() {
        match c {
            '<' => depth += 1,
            '>' => depth = depth.saturating_sub(1),
            _ if depth == 0 => plain.push(c),
            _ => {}
        }
    }
    let erase = |part: &str| {
        let word = part.trim_end_matches(|c| !is_word(c));
        bound(word).map_or(part.into(), |bound| bound + &part[word.len()..])
    };
    plain.split_inclusive(|c| !is_word(c)).map(erase).collect()
}

/// What tells a declaration from another of its name.
fn distinction(item: Node<'_>) -> String {
    let Some(language) = item.language() else { return String::new() };
    // TypeScript has overloads that only declare, and C has prototypes.
    let only_declares = item.role() == Role::Method && !item.holds_block();
    let mut text = if language.overloads || only_declares {
        signature_of(item)
    } else {
        receiver(item).map(label).unwrap_or_default()
    };
    if language.rules.merging.erases {
        text = erased(item, &text);
    }
    let is_declarator = |part: &Node<'_>| part.construct() == Some(Construct::Declarator);
    let qualifiers =
        item.children().filter(is_declarator).flat_map(Node::children).filter(|part| part.is(Tag::Qualifier));
    let accessors =
        item.children().filter(|part| part.is(Tag::Token) && matches!(part.raw_label(), b"get" | b"set" | b"static"));
    let template = item
        .children()
        .filter(|part| part.is(Tag::TypeParameters) || part.construct() == Some(Construct::Applied))
        .filter(|_| language.overloads && !language.rules.merging.erases);
    text += &compact(qualifiers.chain(accessors).chain(template));
    if item.is(Tag::Apart) || (only_declares && language.rules.scoping.reads_down) {
        text += &item.info().name;
    }
    text + if (language.rules.scoping.is_static)(item) { "static" } else { "" }
}

/// The name in `name: value` or `name = value`, as a keyword argument or a literal's entry has it.
pub(crate) fn entry_name(item: Node<'_>) -> Option<String> {
    if item.construct() == Some(Construct::Entry)
        && let keys @ [_, ..] = &Code::root(item).parts(Part::Key)[..]
    {
        return Some(compact(keys.iter().map(|key| key.node)));
    }
    let sign = item.gaps().nth(1)?.trim_ascii();
    let name = item.children().next().filter(|first| first.size() == 1 && first.role() != Role::TypeName)?;
    let is_entry = matches!(sign, b":" | b"=") || (sign == b"=>" && item.construct().is_none());
    (item.child_count() == 2 && is_entry).then(|| label(name))
}

/// What two versions of one new method would share although a later parameter's type differs.
pub(crate) fn draft_key(method: Node<'_>) -> Option<Key> {
    let parameters =
        method.children().find(|child| child.role() == Role::Parameters).filter(|list| list.child_count() > 1)?;
    let parts = parameters.children().take(1).chain(parameters.children().filter_map(name_of));
    Some(Key { name: label(name_of(method)?), sort: "draft", signature: compact(parts) })
}

/// That of an item in a set of names.
pub(crate) fn name_key(item: Node<'_>) -> Key {
    Key { name: compact([item].into_iter()).replace('\'', "\""), sort: "name", signature: String::new() }
}
