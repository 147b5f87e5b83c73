//! The parts of a declaration, found by their roles: its name, its parameters and its body.

use std::borrow::Cow;

use treering_dag::{Node, Note, Role};

/// The leaf that names what a node declares.
pub fn name_of(mut node: Node<'_>) -> Option<Node<'_>> {
    let mut last_type = node.role() == Role::Type;
    while node.size() > 1 {
        let (mut declarator, mut name, mut typed) = (None, None, None);
        for child in node.children() {
            match child.role() {
                Role::Declarator => {
                    declarator = Some(child);
                    break;
                }
                Role::Name => name = name.or(Some(child)),
                // `impl Trait for Type` belongs to the type.
                Role::TypeName if last_type || typed.is_none() => typed = Some(child),
                _ => {}
            }
        }
        node = declarator.or(name).or(typed)?;
        last_type = false;
    }
    Some(node).filter(|leaf| !leaf.raw_label().is_empty())
}

/// The type of a method that has a list of parameters before its name, as in Go.
pub fn receiver(node: Node<'_>) -> Option<Node<'_>> {
    let mut parts = node.children();
    let list = parts.next().filter(|first| node.role() == Role::Method && first.role() == Role::Parameters)?;
    parts.next().filter(|next| next.role() == Role::Name)?;
    list.walk().find(|part| part.size() == 1 && part.role() == Role::TypeName)
}

/// The name that a call's arguments go to, given the node before them: that node's last token.
pub fn called_name(mut callee: Node<'_>) -> Option<&[u8]> {
    while let Some(last) = callee.children().next_back() {
        callee = last;
    }
    (callee.role() == Role::Name).then(|| callee.raw_label())
}

/// The names that are called anywhere in a subtree.
pub(crate) fn called_names(node: Node<'_>) -> impl Iterator<Item = &[u8]> {
    let neighbours = node.walk_where(Node::holds_call).flat_map(|inner| inner.children().zip(inner.children().skip(1)));
    neighbours.filter(|(_, next)| next.role() == Role::Arguments).filter_map(|(callee, _)| called_name(callee))
}

/// A declaration's parameters. They may stand in its declarator, or in the function that it names.
pub fn parameters(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    parameter_lists(node).flat_map(items)
}

fn items(list: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    list.children().filter(|parameter| !matches!(parameter.role(), Role::Comment | Role::Loose))
}

fn parameter_lists(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_list = |child: &Node<'_>| child.role() == Role::Parameters;
    let (mut owner, mut pending) = (Some(node), Vec::new());
    while let Some(outer) =
        owner.filter(|owner| node.role() == Role::Method && !owner.children().any(|child| is_list(&child)))
    {
        // The parameters of a template may hold lists too, so the declarator goes first.
        let (first, rest): (Vec<_>, Vec<_>) =
            outer.children().rev().partition(|child| matches!(child.role(), Role::Declarator | Role::Function));
        pending.extend(
            rest.into_iter().filter(|child| !child.role().is_list() && child.role() != Role::Loose).chain(first),
        );
        owner = pending.pop();
    }
    owner.into_iter().flat_map(Node::children).filter(is_list)
}

/// How many parameters a function takes, its receiver aside.
pub fn parameter_count(node: Node<'_>) -> usize {
    let count = |list: Node<'_>| {
        let names = |parameter: Node<'_>| parameter.children().filter(|part| part.role() == Role::Name).count();
        let weight = |parameter: Node<'_>| match &*parameter.info().name {
            // The marks `*` and `/` of Python, and C's `(void)`.
            kind if kind.ends_with("_separator") || (parameter.text_len() == 4 && parameter.prints_as(b"void")) => 0,
            _ if list.has(Note::Grouped) => names(parameter).max(1),
            _ => 1,
        };
        items(list).map(weight).sum::<usize>()
    };
    parameter_lists(node).skip(usize::from(receiver(node).is_some())).map(count).sum()
}

/// The parts of a parameter that tell overloads apart.
pub(crate) fn type_parts(parameter: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let counts = move |part: &Node<'_>| match part.role() {
        Role::Name | Role::Declarator | Role::Modifiers | Role::Comment | Role::Annotation | Role::Loose => false,
        // The rest of a declarator is its value.
        role => role == Role::TypeName || parameter.role() != Role::Declarator,
    };
    parameter.children().filter(counts)
}

/// Source text on one line, with only the spaces that words need.
pub fn compact<'d>(nodes: impl Iterator<Item = Node<'d>>) -> String {
    let mut out = String::new();
    for node in nodes {
        let is_bare = node.size() == 1 && node.raw_label().len() == node.text_len() as usize;
        let text = if is_bare { node.raw_label().into() } else { Cow::Owned(node.print()) };
        for part in String::from_utf8_lossy(&text).split_whitespace() {
            let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '?';
            out.extend((out.ends_with(',') || (out.ends_with(is_word) && part.starts_with(is_word))).then_some(' '));
            out.push_str(part);
        }
    }
    out
}

/// The types of a method's parameters, as in `(int, String)`. Empty for anything else.
pub fn signature_of(node: Node<'_>) -> String {
    if !matches!(node.role(), Role::Method | Role::Constructor) {
        return String::new();
    }
    // In C, `*` and `[]` stand in the declarator.
    let around_name = |parameter: Node<'_>| {
        let declarator = parameter.children().find(|part| part.role() == Role::Declarator)?;
        let [text, name] = [declarator, name_of(declarator)?].map(|node| compact([node].into_iter()));
        text.rsplit_once(&name).map(|(before, after)| format!("{before}{after}"))
    };
    let text = |parameter: Node<'_>| match compact(type_parts(parameter)) {
        text if text.is_empty() => compact(name_of(parameter).or(Some(parameter)).into_iter()),
        text if parameter.gaps().any(|gap| gap.trim_ascii() == b"...") => text + "...",
        text if text.starts_with(':') => text[1..].into(),
        text => text + &around_name(parameter).unwrap_or_default(),
    };
    let mut shown = Vec::new();
    for (at, list) in parameter_lists(node).enumerate() {
        if list.has(Note::Names) {
            let name =
                |parameter: Node<'_>| compact([parameter].into_iter()).split([':', '=']).next().map(String::from);
            shown.extend(items(list).filter_map(name));
        } else if !list.has(Note::Grouped) {
            shown.extend(items(list).map(text));
        } else if at > 0 || receiver(node).is_none() {
            let names = |parameter: Node<'_>| parameter.children().filter(|part| part.role() == Role::Name).count();
            shown.extend(
                items(list).flat_map(|parameter| std::iter::repeat_n(text(parameter), names(parameter).max(1))),
            );
        }
    }
    format!("({})", shown.join(", "))
}

/// A declaration's blocks. They may stand in its declarator, or in the function that it names.
pub fn blocks(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let holder =
        std::iter::successors(Some(node), |outer| outer.children().rfind(|&child| leads_to_body(child))).last();
    holder.into_iter().flat_map(Node::children).filter(|child| child.role() == Role::Block)
}

/// Whether a declaration's body may stand in this child of it.
pub(crate) fn leads_to_body(child: Node<'_>) -> bool {
    matches!(child.role(), Role::Declarator | Role::Function) && child.holds_block()
}

/// Whether a function only announces itself, as a prototype, an overload's signature or a stub does.
pub(crate) fn is_stub(node: Node<'_>) -> bool {
    let is_empty = |block: Node<'_>| {
        block.children().all(|item| {
            item.role() == Role::Comment || (item.size() <= 2 && !item.role().is_list() && name_of(item).is_none())
        })
    };
    node.role() == Role::Method && blocks(node).all(is_empty)
}

/// Whether a function does next to nothing: it is a stub, or only throws or gives a constant.
pub(crate) fn is_hollow(node: Node<'_>) -> bool {
    /// The most nodes of its one statement.
    const SMALL: u32 = 8;
    let mut code = blocks(node).flat_map(Node::children).filter(|item| item.role() != Role::Comment);
    node.role() == Role::Method && code.next().is_none_or(|only| only.size() <= SMALL) && code.next().is_none()
}

/// A name as it stands among others: a title without its quotes, and a path with dots.
pub fn shown_name(name: Node<'_>) -> Cow<'_, str> {
    let is_word = |label: &&str| label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if let Some(word) = str::from_utf8(name.raw_label()).ok().filter(is_word) {
        return word.into();
    }
    let label = match name.label() {
        Cow::Borrowed(label) => String::from_utf8_lossy(label),
        Cow::Owned(label) => String::from_utf8_lossy(&label).into_owned().into(),
    };
    match label.as_bytes() {
        [b'"', .., b'"'] | [b'`', .., b'`'] => {
            label[1..label.len() - 1].replace("\\\"", "\"").replace('\n', " ").into()
        }
        // The arguments of `TEST_CASE("title", "tags")`, and of `TEST(suite, name)`.
        [b'(', b'"', ..] => {
            String::from_utf8_lossy(name.raw_label()).split('"').nth(1).unwrap_or_default().to_owned().into()
        }
        [b'(', .., b')'] if &*name.info().name == "parameter_list" => {
            label[1..label.len() - 1].replace(',', ".").into()
        }
        text if text.contains(&b':') || text.contains(&b'.') => without_arguments(&label)
            .trim_start_matches("this.")
            .replace("::", ".")
            .replace(':', ".")
            .replace(".prototype.", ".")
            .into(),
        _ if label.contains("const") || label.contains("mut") || label.contains("dyn") => {
            compact([name].into_iter()).into()
        }
        _ => label,
    }
}

/// `List::add` for `List<T>::add`. What follows the last `::` keeps its brackets, as `operator<` must.
fn without_arguments(path: &str) -> String {
    let (last, mut depth, mut kept) = (path.rfind("::"), 0u32, String::new());
    for (at, character) in path.char_indices() {
        if depth == 0 && (last.is_none_or(|last| at > last) || path[at..].starts_with("operator")) {
            return kept + &path[at..];
        }
        depth += u32::from(character == '<');
        kept.extend((depth == 0).then_some(character));
        depth = depth.saturating_sub(u32::from(character == '>'));
    }
    kept
}

/// The last part of a path, with its arguments: `From<u8>` of `convert::From<u8>`.
pub(crate) fn shown_qualifier(qualifier: Node<'_>) -> String {
    let text = compact([qualifier].into_iter());
    let path = text.find('<').unwrap_or(text.len());
    text[text[..path].rfind(':').map_or(0, |colon| colon + 1)..].into()
}
