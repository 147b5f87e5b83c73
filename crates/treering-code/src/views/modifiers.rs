//! What qualifies a declaration or a variable: modifiers, annotations and thrown types.

use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Tag};

use crate::code::{Code, Codes};

/// A node's children, and theirs if they only gather modifiers.
fn head(code: Code<'_>) -> impl Iterator<Item = Code<'_>> {
    let gathers = |part: &Code<'_>| part.role() == Role::Modifiers || part.is(Tag::Qualifier);
    code.inside().flat_map(move |part| [part].into_iter().chain(part.inside().filter(move |_| gathers(&part))))
}

/// The modifiers such as `final` and `async`, which do not say who can reach a declaration.
pub fn qualities(mut code: Code<'_>) -> Codes<'_> {
    let words = code.rules().map_or(&[][..], |rules| rules.conventions.qualities);
    // In `const f = async () => {}`, only what the function says is about the function.
    if code.role() == Role::Method && code.construct() == Some(Construct::Binding) {
        while let Some(inner) = code.inside().find(|part| matches!(part.role(), Role::Declarator | Role::Function)) {
            code = inner;
        }
    }
    let is_quality = |part: &Code<'_>| {
        part.size() == 1 && part.role() != Role::Name && words.iter().any(|word| word.as_bytes() == part.raw_label())
    };
    head(code).filter(is_quality).collect()
}

/// The annotations inside a node's head. Others may stand above it.
pub fn annotations(code: Code<'_>) -> Codes<'_> {
    head(code).filter(|part| part.role() == Role::Annotation).collect()
}

/// An annotation up to its arguments, without spaces.
pub fn annotation_name(annotation: Node<'_>) -> Vec<u8> {
    let text = annotation.print().into_iter().take_while(|byte| !b"(=]".contains(byte));
    text.filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// The types that a function says it throws.
pub fn thrown(code: Code<'_>) -> Codes<'_> {
    code.inside().filter(|part| part.is(Tag::Throws)).flat_map(Code::operands).collect()
}

/// Whether a modifier, an annotation or a list of thrown types changes nothing in what a program that compiles does.
pub fn is_inert(node: Node<'_>) -> bool {
    let Some(conventions) = node.rules().map(|rules| &rules.conventions) else { return false };
    let is_listed = |text: &[u8]| conventions.inert.iter().any(|word| word.as_bytes() == text);
    let is_visibility = |own: &(&str, _)| match own.0.ends_with('(') {
        true => node.print().starts_with(own.0.as_bytes()),
        false => node.raw_label() == own.0.as_bytes() && node.rules().is_some_and(|rules| !rules.modules.has_globals),
    };
    match node.role() {
        Role::Annotation => is_listed(&annotation_name(node)) && node.walk().all(|part| part.child_count() < 2),
        Role::Modifiers => is_listed(node.raw_label()) || conventions.modifiers.iter().any(is_visibility),
        _ if node.is(Tag::Token) => is_listed(node.raw_label()) || conventions.modifiers.iter().any(is_visibility),
        _ => node.is(Tag::Throws),
    }
}
