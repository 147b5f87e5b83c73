//! The head of a declaration, as RefactoringMiner writes and compares it.

use treering_code::{compact, name_of, parameters, receiver, written_type};
use treering_dag::{Node, Role};

pub(super) fn is_function(role: Role) -> bool {
    matches!(role, Role::Method | Role::Constructor)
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

/// A member as RefactoringMiner writes it.
pub(super) fn head(node: Node<'_>, name: &str, visibility: &str) -> String {
    let mut text = format!("{visibility} {name}").trim_start().to_owned();
    if is_function(node.role()) {
        let parameter = |own: Node<'_>| {
            format!("{} {}", compact(name_of(own).into_iter()), written_type(own, None)).trim().to_owned()
        };
        let listed = Vec::from_iter(parameters(node).skip(usize::from(receiver(node).is_some())).map(parameter));
        text += &format!("({})", listed.join(", "));
    }
    match written_type(node, None) {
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
