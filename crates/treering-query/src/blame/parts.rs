//! The parts of a file that are blamed: its statements and declarations, and the entries of its long literals.

use treering_dag::{Node, Place, Role, View, line_breaks};
use treering_syntax::{Language, Rules, is_kind};

/// The rules of a node's language. Plain text has none.
pub(super) fn rules_of(node: Node<'_>) -> Option<&'static Rules> {
    Language::of_namespace(&node.info().namespace).map(|language| &language.rules)
}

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
pub(super) struct Entries(Option<&'static [&'static str]>);

impl Entries {
    pub(super) const NONE: Self = Self(None);

    /// A literal or an element of markup has entries if any starts a line.
    pub(super) fn of(list: Node<'_>) -> Self {
        let is_long = list.line_breaks() > 0 && list.gaps().take(list.children().len()).any(|gap| line_breaks(gap) > 0);
        let rules = is_long.then(|| rules_of(list)).flatten();
        // A macro's tokens are entries only where they are expressions.
        let rules = rules.filter(|rules| list.role() == Role::Arguments || !is_kind(list, rules.tokens));
        Self(rules.and_then(|rules| rules.entries.iter().find(|(kind, _)| is_kind(list, &[kind]))).map(|found| found.1))
    }

    pub(super) fn has(self, child: Node<'_>) -> bool {
        self.0.is_some_and(|kinds| !child.role().is_attached() && (kinds.is_empty() || is_kind(child, kinds)))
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
