//! What the head of a declaration says: its type, its visibility and its supertypes.

use treering_dag::{Node, Role};
use treering_diff::{compact, name_of, parameters, receiver};
use treering_syntax::{Language, Rules, is_kind};

pub(super) fn rules_of(node: Node<'_>) -> Option<&'static Rules> {
    Language::of_namespace(&node.info().namespace).map(|language| &language.rules)
}

pub(super) fn is_function(role: Role) -> bool {
    matches!(role, Role::Method | Role::Constructor)
}

pub(super) fn is_type(node: Node<'_>, rules: &Rules) -> bool {
    let kind = &*node.info().name;
    node.role() == Role::TypeName
        || (node.role() == Role::Other && (kind.ends_with("_type") || kind.ends_with("type_identifier")))
        || is_kind(node, rules.types)
}

/// The type that is written in a declaration, with what one of its declarators adds, such as `*`.
pub(super) fn type_text(holder: Node<'_>, declarator: Option<Node<'_>>) -> String {
    let Some(rules) = rules_of(holder) else { return String::new() };
    let (mut text, mut next) = (String::new(), Some(holder));
    while let Some(node) = next {
        let is_value = |at: usize| node.gaps().take(at + 1).any(|gap| gap.trim_ascii() == b"=");
        let parts = node.children().enumerate().filter(|&(at, part)| is_type(part, rules) && !is_value(at));
        for (_, part) in parts {
            text += &if is_kind(part, &["parameter_list"]) { result_types(part) } else { compact([part].into_iter()) };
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

/// The types in a list of results, without the names that those may have.
fn result_types(list: Node<'_>) -> String {
    let results = list.children().filter(|result| result.role() != Role::Comment);
    let types = Vec::from_iter(results.map(|result| compact(result.children().next_back().into_iter())));
    if types.len() == 1 { types.concat() } else { format!("({})", types.join(", ")) }
}

/// The modifier that says who may use a declaration. It is empty if there is none.
pub(super) fn visibility(node: Node<'_>) -> String {
    let modifiers = node.children().filter(|part| part.role() == Role::Modifiers);
    let mut words = modifiers.flat_map(|part| std::iter::once(part).chain(part.children()));
    let found = words.find(|word| {
        matches!(word.raw_label(), b"private" | b"protected" | b"export") || word.raw_label().starts_with(b"pub")
    });
    compact(found.into_iter())
}

/// The simple names of a type's direct supertypes, without those of their arguments.
pub(super) fn supertypes(node: Node<'_>) -> Vec<&[u8]> {
    let Some(rules) = rules_of(node) else { return Vec::new() };
    let mut stack = Vec::from_iter(
        node.children().filter(|part| is_kind(*part, rules.supertypes) || part.role() == Role::Qualifier),
    );
    let mut names = Vec::new();
    while let Some(part) = stack.pop() {
        let kind = &*part.info().name;
        if part.size() == 1 {
            names.push(part.raw_label());
        } else if kind.starts_with("scoped") || part.gaps().any(|gap| matches!(gap, b"." | b"::")) {
            stack.extend(part.children().next_back());
        } else if !kind.contains("arguments") && !matches!(kind, "template_argument_list" | "keyword_argument") {
            stack.extend(part.children().take(if kind == "subscript" { 1 } else { usize::MAX }));
        }
    }
    names
}

/// A member as RefactoringMiner writes it.
pub(super) fn head(node: Node<'_>, name: &str, visibility: &str) -> String {
    let mut text = format!("{visibility} {name}").trim_start().to_owned();
    if is_function(node.role()) {
        let parameter =
            |own: Node<'_>| format!("{} {}", compact(name_of(own).into_iter()), type_text(own, None)).trim().to_owned();
        let listed = Vec::from_iter(parameters(node).skip(usize::from(receiver(node).is_some())).map(parameter));
        text += &format!("({})", listed.join(", "));
    }
    match type_text(node, None) {
        declared if declared.is_empty() => text,
        declared => format!("{text} : {declared}"),
    }
}

/// Whether two written types differ in more than layout and in whether a name is qualified. One that is not written differs from none.
pub(super) fn is_other_type(was: &str, is: &str) -> bool {
    fn parts(text: &str) -> impl Iterator<Item = &str> {
        text.split_inclusive(|c: char| !c.is_alphanumeric() && !"_.:".contains(c))
            .map(str::trim)
            .filter(|part| !part.is_empty())
    }
    let qualifies = |long: &str, short: &str| {
        long.strip_suffix(short).is_some_and(|path| path.is_empty() || path.ends_with(['.', ':']))
    };
    let is_same = parts(was).count() == parts(is).count()
        && parts(was).zip(parts(is)).all(|(a, b)| qualifies(a, b) || qualifies(b, a));
    !was.is_empty() && !is.is_empty() && !is_same
}

pub(super) fn is_assignment(node: Node<'_>) -> bool {
    node.info().name.starts_with("assignment")
}
