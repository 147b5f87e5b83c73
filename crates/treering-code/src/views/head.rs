//! What the head of a declaration says: its types and its supertypes.

use treering_dag::{Node, Note, Role};
use treering_syntax::{Construct, Meant, Part, Tag};

use super::declaration::{listed, name_of, parameter_lists, receiver, weight};
use super::text::compact;
use crate::code::{Code, is_type};

/// The parts of a parameter that tell overloads apart.
pub fn type_parts(parameter: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let counts = move |part: &Node<'_>| match part.role() {
        Role::Name | Role::Declarator | Role::Modifiers | Role::Comment | Role::Annotation | Role::Loose => false,
        // The rest of a declarator is its value.
        role => role == Role::TypeName || !matches!(parameter.role(), Role::Declarator | Role::Field),
    };
    parameter.children().filter(counts)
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
            shown.extend(listed(list).filter_map(name));
        } else if !list.has(Note::Grouped) {
            shown.extend(listed(list).map(text));
        } else if at > 0 || receiver(node).is_none() {
            shown.extend(
                listed(list).flat_map(|parameter| std::iter::repeat_n(text(parameter), weight(list, parameter))),
            );
        }
    }
    format!("({})", shown.join(", "))
}

/// The type that is written in a declaration, with what one of its declarators adds, such as `*`.
pub fn written_type(holder: Node<'_>, declarator: Option<Node<'_>>) -> String {
    let (mut text, mut next) = (String::new(), Some(holder));
    while let Some(node) = next {
        let is_value = |at: usize| node.gaps().take(at + 1).any(|gap| gap.trim_ascii() == b"=");
        let parts = node.children().enumerate().filter(|&(at, part)| is_type(part) && !is_value(at));
        for (_, part) in parts {
            let is_list = part.construct() == Some(Construct::Tuple) && part.is(Tag::Parentheses);
            text += &if is_list { result_types(part) } else { compact([part].into_iter()) };
        }
        if let Some(sign) = node.children().next().filter(|_| node.role() == Role::Declarator) {
            let signs = [node.gaps().next().unwrap_or_default(), sign.raw_label()].concat();
            text.extend(signs.into_iter().filter(|sign| b"*&".contains(sign)).map(char::from));
        }
        text.extend(node.gaps().any(|gap| gap.trim_ascii() == b"...").then_some("..."));
        let inner = node.children().find(|part| {
            matches!(part.role(), Role::Declarator | Role::Function)
                && (part.role() == Role::Declarator || holder.role() == Role::Method)
        });
        next = declarator
            .filter(|_| node.id() == holder.id() && node.id() != declarator.map_or(node.id(), Node::id))
            .or(inner);
    }
    text.trim_start_matches(':').into()
}

/// The type of a field, of a function's result or of an alias, with the spaces that it is written with.
pub fn shown_type(declaration: Node<'_>) -> String {
    let text = |node: Node<'_>| Vec::from_iter(String::from_utf8_lossy(&node.print()).split_whitespace()).join(" ");
    let (code, plain) = (Code::root(declaration), written_type(declaration, None));
    if declaration.construct() == Some(Construct::Alias) {
        return code.part(Part::Value).map(|value| text(value.node)).unwrap_or_default();
    }
    let inner = |outer: &Node<'_>| outer.children().position(|part| part.role() == Role::Declarator);
    let declarators = std::iter::successors(Some(declaration), |outer| outer.children().nth(inner(outer)?));
    let types = Vec::from_iter(declarators.clone().flat_map(Node::children).filter(|&part| is_type(part)));
    let is_pointer =
        |node: &Node<'_>| declaration.role() == Role::Field && node.construct() == Some(Construct::Declarator);
    let qualifiers = declaration.children().filter(|part| part.is(Tag::Qualifier) && part.raw_label() != b"constexpr");
    let qualifiers = String::from_iter(qualifiers.map(|word| text(word) + " "));
    let is_wrapper = |node: &Node<'_>| node.construct() != Some(Construct::Binding);
    let around_name = declarators.clone().find(is_pointer).and(declarators.skip(1).find(is_wrapper));
    match (&types[..], around_name) {
        // A pointer to a function is written around its name.
        ([result, ..], Some(around)) => {
            let name = name_of(around).map(text).unwrap_or_default();
            format!("{qualifiers}{} {}", text(*result), text(around).replacen(&name, "", 1))
        }
        ([only], None) if compact([*only].into_iter()).trim_start_matches(':') == plain => {
            qualifiers + text(*only).trim_start_matches([':', ' '])
        }
        _ if plain.is_empty() => plain,
        _ => qualifiers + &plain,
    }
}

/// The types in a list of results, without the names that those may have.
fn result_types(list: Node<'_>) -> String {
    let results = list.children().filter(|result| result.role() != Role::Comment);
    let each = |result: Node<'_>| {
        let names = result.children().filter(|part| part.role() == Role::Name).count();
        std::iter::repeat_n(compact(result.children().next_back().into_iter()), names.max(1))
    };
    let types = Vec::from_iter(results.flat_map(each));
    if types.len() == 1 { types.concat() } else { format!("({})", types.join(", ")) }
}

/// The simple names of a type's direct supertypes, without those of their arguments.
pub fn supertypes(node: Node<'_>) -> Vec<&[u8]> {
    let written = Code::root(node).parts(Part::Supertypes);
    let base = |above: Code<'_>| matches!(above.construct(), Some(Construct::Through(_)));
    let plain = written.into_iter().filter_map(|above| if base(above) { above.part(Part::Value) } else { Some(above) });
    plain.filter_map(Code::last_name).map(|name| last_part(name.node.raw_label())).collect()
}

/// The last name in a leaf that may spell a path.
pub fn last_part(path: &[u8]) -> &[u8] {
    path.rsplit(|byte| b".:".contains(byte)).next().unwrap_or(path)
}
