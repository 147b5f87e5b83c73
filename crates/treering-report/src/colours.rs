//! Syntax colours, read off the stored tree.

use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

/// Text with no colour of its own.
pub(crate) const PLAIN: u8 = 0;
const KEYWORD: u8 = 1;
const COMMENT: u8 = 2;
const STRING: u8 = 3;
const NUMBER: u8 = 4;
const TYPE: u8 = 5;
const ANNOTATION: u8 = 6;
const DECLARED: u8 = 7;
/// In plain text, a word that the other version of its line lacks.
pub(crate) const DIFFERING: u8 = 8;

/// The colour of all of a node's text, if it has just one.
fn colour(node: Node<'_>, parent: Role) -> Option<u8> {
    match (node.role(), parent) {
        (Role::Comment, _) => Some(COMMENT),
        _ if node.is(Tag::String) || node.is(Tag::Character) => Some(STRING),
        _ if node.child_count() > 0 => None,
        (Role::Name, Role::Annotation) => Some(ANNOTATION),
        (Role::Name, Role::Method | Role::Constructor) => Some(DECLARED),
        (Role::Name, Role::Type) | (Role::TypeName, _) => Some(TYPE),
        _ if node.is(Tag::Number) => Some(NUMBER),
        _ if node.is(Tag::Identifier) => Some(PLAIN),
        _ => None,
    }
}

/// One colour for each byte of `text`, which `root` prints. A word that no leaf claims is a keyword.
pub(crate) fn colours(root: Node<'_>, text: &str) -> Vec<u8> {
    let mut colours: Vec<u8> =
        text.bytes().map(|byte| if byte.is_ascii_alphabetic() { KEYWORD } else { PLAIN }).collect();
    let mut stack = vec![(root, 0, Role::Other)];
    while let Some((node, mut at, parent)) = stack.pop() {
        if let Some(colour) = colour(node, parent) {
            colours.get_mut(at..at + node.text_len() as usize).unwrap_or_default().fill(colour);
            continue;
        }
        for (child, gap) in node.children().zip(node.gaps()) {
            stack.push((child, at + gap.len(), node.role()));
            at += gap.len() + child.text_len() as usize;
        }
    }
    colours
}
