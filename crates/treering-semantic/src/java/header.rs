//! What a method's callers see of it without running it.

use treering_code::{name_of, signature_of};
use treering_dag::{Node, Role};

use super::code::Code;

/// These change nothing at run time.
const HARMLESS: [&str; 5] = ["final", "Override", "SuppressWarnings", "Deprecated", "SafeVarargs"];

pub(super) fn return_type(parts: &[Code<'_>]) -> Option<String> {
    let name = parts.iter().position(|part| part.kind() == "identifier")?;
    let written = parts[..name].last().filter(|part| !matches!(part.kind(), "modifiers" | "type_parameters"))?;
    Some(
        parts
            .iter()
            .filter(|part| part.kind() == "dimensions")
            .fold(written.text(), |text, brackets| text + &brackets.text()),
    )
}

/// Its modifiers and annotations, and those of each parameter.
fn modifiers(method: Code<'_>) -> Vec<(usize, String)> {
    let parameters =
        method.parts().into_iter().filter(|part| part.node.role() == Role::Parameters).flat_map(Code::parts);
    let mut found = Vec::new();
    for (index, owner) in [method].into_iter().chain(parameters).enumerate() {
        for part in owner.parts() {
            let all = if part.node.role() == Role::Modifiers {
                part.parts()
            } else {
                Vec::from_iter((part.node.role() == Role::Annotation).then_some(part))
            };
            let counts =
                |code: &Code<'_>| !name_of(code.node).is_some_and(|name| HARMLESS.contains(&Code::root(name).label()));
            let text = |code: Code<'_>| format!("{:?}", code.node);
            found.extend(all.into_iter().filter(counts).map(|code| (index, text(code))));
        }
    }
    found.sort_unstable();
    found
}

/// Why callers may be bound to it in another way, or a framework may treat it so.
pub(crate) fn difference(methods: [Node<'_>; 2]) -> Option<&'static str> {
    let [old, new] = methods.map(Code::root);
    let name = |method: Code<'_>| {
        (method.node.kind(), name_of(method.node).filter(|_| method.node.role() == Role::Method).map(Node::syntax))
    };
    let types = |method: Code<'_>| {
        let parts = method.parts();
        // An annotation's element has a default value.
        let is_rest = |part: &&Code<'_>| {
            part.kind() == "type_parameters" || method.kind() == "annotation_type_element_declaration"
        };
        let rest = Vec::from_iter(parts.iter().filter(is_rest).map(|part| part.node.syntax()));
        (signature_of(method.node), return_type(&parts), rest, parts.iter().any(|part| part.node.role() == Role::Block))
    };
    match () {
        () if name(old) != name(new) => Some("its name changed"),
        () if types(old) != types(new) => Some("its signature changed"),
        () if modifiers(old) != modifiers(new) => Some("its modifiers or annotations changed"),
        () => None,
    }
}
