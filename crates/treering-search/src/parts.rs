//! A node's children with their positions, as patterns see them.

use std::ops::Range;

use treering_dag::{KindInfo, Node, Role, line_breaks};
use treering_syntax::{Construct, Language, Meant, Tag, has_tag};

/// A subtree, and where it starts in some text.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'d> {
    pub node: Node<'d>,
    pub start: u32,
    /// The line ends before it.
    pub line: u32,
}

impl<'d> Placed<'d> {
    pub(crate) fn root(node: Node<'d>) -> Self {
        Self { node, start: 0, line: 0 }
    }

    pub(crate) fn end(&self) -> u32 {
        self.start + self.node.text_len()
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end() as usize
    }

    /// Each child, with the text before it.
    pub(crate) fn children(self) -> impl Iterator<Item = (&'d [u8], Self)> {
        let (mut end, mut lines) = (self.start, self.line);
        self.node.gaps().zip(self.node.children()).map(move |(gap, node)| {
            let child = Self { node, start: end + gap.len() as u32, line: lines + line_breaks(gap) };
            (end, lines) = (child.end(), child.line + node.line_breaks());
            (gap, child)
        })
    }
}

pub(crate) fn is_comment(node: Node<'_>) -> bool {
    node.role() == Role::Comment
}

/// Whether it is a keyword, an operator or another token that the grammar has no name for.
pub(crate) fn is_token(node: Node<'_>) -> bool {
    node.child_count() == 0 && (node.role() == Role::Loose || node.is(Tag::Token))
}

/// Whether its text is its label. `()` has no children either, and is a list.
pub(crate) fn is_leaf(node: Node<'_>) -> bool {
    node.child_count() == 0 && !node.raw_label().is_empty()
}

/// A range of a subtree's text.
pub(crate) fn text(node: Node<'_>, range: Range<u32>) -> String {
    if range.is_empty() {
        return String::new();
    }
    let (inner, start) = node.covering(range.clone());
    let printed = inner.print();
    let part = printed.get((range.start - start) as usize..(range.end - start) as usize);
    String::from_utf8_lossy(part.unwrap_or_default()).into()
}

/// Whether it is a modifier or an annotation, which a pattern need not write. A test's `it` only plays that role.
pub(crate) fn is_modifier(node: Node<'_>) -> bool {
    node.role() == Role::Annotation
        || (node.role() == Role::Modifiers && !node.is(Tag::Identifier) && !may_be_callee(node))
}

fn may_be_callee(node: Node<'_>) -> bool {
    matches!(node.construct(), Some(Construct::Member | Construct::Call))
}

/// Whether a kind is one of strings, or of their parts.
pub(crate) fn is_string(kind: &KindInfo) -> bool {
    has_tag(kind, Tag::String) || is_template(kind)
}

pub(crate) fn is_template(kind: &KindInfo) -> bool {
    Language::of_namespace(&kind.namespace).is_some_and(|language| language.patterns.templates.contains(&&*kind.name))
}
