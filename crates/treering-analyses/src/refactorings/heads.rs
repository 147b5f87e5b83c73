//! The head of a declaration, as RefactoringMiner writes and compares it.

use treering_code::{compact, is_own_object, name_of, parameters, receiver, written_type};
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag, has_word};

use super::refactoring::tight;

pub(super) fn is_function(role: Role) -> bool {
    matches!(role, Role::Method | Role::Constructor)
}

/// The modifier that says who may use a declaration. It is empty if there is none.
pub(super) fn visibility(node: Node<'_>) -> String {
    let modifiers = node.children().filter(|part| part.role() == Role::Modifiers);
    let mut words = modifiers.flat_map(|part| std::iter::once(part).chain(part.children()));
    let found = words.find(|word| {
        let starts_public = word.children().next().unwrap_or(*word).raw_label().starts_with(b"pub");
        matches!(word.raw_label(), b"private" | b"protected" | b"internal" | b"export")
            || (starts_public && (word.size() == 1 || word.gaps().any(|gap| gap.contains(&b'('))))
    });
    compact(found.into_iter())
}

/// A function's parameters, each as its name and its type with `between` them.
pub(super) fn listed_parameters(node: Node<'_>, between: &str) -> String {
    let parameter = |own: Node<'_>| {
        let name = name_of(own).or_else(|| own.children().next_back());
        let (name, written) = (compact(name.into_iter()), tight(&written_type(own, None)));
        let text = if written.is_empty() { name.clone() } else { format!("{name}{between}{written}") };
        (!is_own_object(name.as_bytes()) && !own.is(Tag::Separator)).then_some(text)
    };
    Vec::from_iter(parameters(node).skip(usize::from(receiver(node).is_some())).filter_map(parameter)).join(", ")
}

/// A member as RefactoringMiner writes it.
pub(super) fn head(node: Node<'_>, name: &str, visibility: &str) -> String {
    let mut text = format!("{visibility} {}{name}", if has_word(node, &["abstract"]) { "abstract " } else { "" });
    if is_function(node.role()) {
        text += &format!("({})", listed_parameters(node, " "));
    }
    match written_type(node, None) {
        declared if declared.is_empty() => text,
        declared => format!("{text} : {}", tight(&declared)),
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

/// Code on one line, up to its first block or clause.
pub(super) fn first_words(node: Node<'_>) -> String {
    /// The most bytes that are kept.
    const LONGEST: usize = 400;
    let is_body = |part: &Node<'_>| part.role().is_list() || part.role() == Role::Clause || part.role().is_statement();
    let count = node.children().position(|part| is_body(&part)).filter(|&at| at > 0);
    let mut text = node.print();
    if let Some(count) = count {
        let head = node.children().zip(node.gaps()).take(count).map(|(part, gap)| part.text_len() as usize + gap.len());
        let closing = node.gaps().nth(count).unwrap_or_default();
        text.truncate(head.sum::<usize>() + closing.len());
    }
    let words = String::from_utf8_lossy(&text[..text.len().min(LONGEST)]).into_owned();
    Vec::from_iter(words.split_whitespace()).join(" ").trim_end_matches([':', ';']).into()
}
