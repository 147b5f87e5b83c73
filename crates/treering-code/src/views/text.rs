//! Names and code as users see them.

use std::borrow::Cow;

use treering_dag::Node;
use treering_syntax::{Meant, Tag};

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
        [b':', ..] if !label.starts_with("::") => label[1..].to_owned().into(),
        // The arguments of `TEST_CASE("title", "tags")`, and of `TEST(suite, name)`.
        [b'(', b'"', ..] => {
            String::from_utf8_lossy(name.raw_label()).split('"').nth(1).unwrap_or_default().to_owned().into()
        }
        [b'(', .., b')'] if name.is(Tag::Choice) => label[1..label.len() - 1].replace(',', ".").into(),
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
