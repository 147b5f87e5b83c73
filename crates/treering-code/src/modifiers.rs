//! The visibility that modifiers say.

use treering_dag::{Node, Role};
use treering_syntax::{Conventions, Meant, Tag, Visibility};

use crate::views::compact;

/// The visibility that a word or a section says.
pub(crate) fn said_by(word: Node<'_>, conventions: &Conventions) -> Option<Visibility> {
    let text = compact([word].into_iter());
    let is_it = |own: &str| own == text.trim_end_matches(':') || (own.ends_with('(') && text.starts_with(own));
    conventions.modifiers.iter().find(|modifier| is_it(modifier.0)).map(|modifier| modifier.1)
}

/// The visibility that a declaration's own modifiers say.
pub(crate) fn written_visibility(node: Node<'_>) -> Option<Visibility> {
    let conventions = &node.rules()?.conventions;
    let modifiers = node.children().filter(|part| part.role() == Role::Modifiers || part.is(Tag::Token));
    let words = modifiers.flat_map(|part| [part].into_iter().chain(part.children()));
    words.filter(|word| word.text_len() < 64).find_map(|word| said_by(word, conventions))
}
