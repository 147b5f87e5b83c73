//! The parts of a file that are blamed: its statements and declarations, and the entries of its long literals.

use treering_dag::{Node, Place, Role, View, line_breaks};
use treering_syntax::{Meant, Tag};

/// Whether a node is a statement, a declaration, a clause such as `catch`, or a line of plain text.
pub(super) fn is_item(node: Node<'_>, parent: Node<'_>) -> bool {
    match node.role() {
        // Some grammars wrap a compound statement in a plain one.
        role if role.is_statement() => {
            !(parent.role() == Role::Statement
                && parent.child_count() == 1
                && node.holds_block()
                && parent.gaps().next() == Some(b""))
        }
        // One that starts with no keyword of its own only holds others.
        Role::Clause => node
            .gaps()
            .next()
            .and_then(<[u8]>::first)
            .is_some_and(|&first| first.is_ascii_alphabetic() || first == b'#'),
        Role::Import | Role::Package => true,
        Role::Block => parent.role() == Role::Members,
        Role::Comment | Role::Annotation | Role::Loose | Role::Members => false,
        role => role.is_declaration() || parent.role() == Role::Block || &*parent.info().namespace == "text",
    }
}

/// Which children of a node are entries.
#[derive(Clone, Copy)]
pub(super) enum Entries {
    None,
    All,
    Markup,
}

impl Entries {
    /// A literal or an element of markup has entries if any starts a line.
    pub(super) fn of(list: Node<'_>) -> Self {
        let is_long = list.line_breaks() > 0 && list.gaps().take(list.children().len()).any(|gap| line_breaks(gap) > 0);
        // A macro's tokens are entries only where they are expressions.
        if !is_long || (list.is(Tag::Tokens) && list.role() != Role::Arguments) {
            Self::None
        } else if list.is(Tag::Markup) {
            Self::Markup
        } else if list.is(Tag::Entries) {
            Self::All
        } else {
            Self::None
        }
    }

    pub(super) fn has(self, child: Node<'_>) -> bool {
        match self {
            Self::None => false,
            Self::All => !child.role().is_attached(),
            Self::Markup => child.is(Tag::MarkupEntry),
        }
    }
}

/// Whether a node is an item or an entry.
pub(super) fn is_part<S>(view: &View<'_, S>, place: Place<S>) -> bool {
    let (node, parent) = (view.node(place), view.parent(place).map(|parent| view.node(parent)));
    parent.is_some_and(|parent| is_item(node, parent) || Entries::of(parent).has(node))
}

/// Code that has lines to be blamed for.
pub(super) struct Blamed<S> {
    pub place: Place<S>,
    /// Its first line. What follows a word such as `else` starts with that.
    pub line: u32,
    /// Whether it is a part, and not a comment, an annotation or the like.
    pub is_part: bool,
}

/// All such code of a tree, outer first.
pub(super) fn blamed<S>(view: &View<'_, S>) -> Vec<Blamed<S>> {
    // Each node, whether it is a part, and the line of a word that leads to it.
    let (mut found, mut stack) = (Vec::new(), vec![(view.root(), false, None)]);
    while let Some((place, is_part, word)) = stack.pop() {
        let (node, line) = (view.node(place), view.line(place));
        found.extend(word.filter(|&word| word < line || !is_part).map(|line| Blamed { place, line, is_part: false }));
        found.extend((is_part || node.role().is_attached()).then_some(Blamed { place, line, is_part }));
        let role = node.role();
        let holds_parts =
            node.holds_block() || node.holds_comment() || node.holds_declaration() || node.line_breaks() > 0;
        if !(holds_parts
            || role.is_statement()
            || role.is_declaration()
            || role == Role::Modifiers
            || place.0 == view.root().0)
        {
            continue;
        }
        let (entries, first, mut follows_body) = (Entries::of(node), stack.len(), false);
        for (child, gap) in view.children(place).zip(node.gaps()) {
            let inner = view.node(child);
            let word = gap.iter().position(u8::is_ascii_alphabetic).filter(|_| follows_body && role.is_statement());
            let word = word.map(|at| view.line(child) - line_breaks(&gap[at..]));
            stack.push((child, is_item(inner, node) || entries.has(inner), word));
            follows_body |= inner.role() == Role::Block || inner.role().is_statement();
        }
        stack[first..].reverse();
    }
    found
}
