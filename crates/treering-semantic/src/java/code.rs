//! Java's syntax, read by kinds and positions, without its comments.

use treering_code::compact;
use treering_dag::{Node, Role};

/// A node, with its post-order index in its method.
#[derive(Clone, Copy)]
pub(super) struct Code<'d> {
    pub node: Node<'d>,
    pub place: u32,
}

impl<'d> Code<'d> {
    pub(super) fn root(node: Node<'d>) -> Self {
        Self { node, place: node.size() - 1 }
    }

    pub(super) fn kind(self) -> &'d str {
        &self.node.info().name
    }

    pub(super) fn label(self) -> &'d str {
        str::from_utf8(self.node.raw_label()).unwrap_or_default()
    }

    pub(super) fn parts(self) -> Vec<Self> {
        let mut next = self.place + 1 - self.node.size();
        let placed = self.node.children().map(|node| {
            next += node.size();
            Self { node, place: next - 1 }
        });
        placed.filter(|part| part.node.role() != Role::Comment).collect()
    }

    /// Its parts after any modifiers.
    pub(super) fn unmodified(self) -> Vec<Self> {
        let mut parts = self.parts();
        parts.retain(|part| part.kind() != "modifiers");
        parts
    }

    pub(super) fn has_modifier(self, word: &str) -> bool {
        let lists = self.node.children().filter(|child| child.role() == Role::Modifiers);
        lists.flat_map(Node::children).any(|modifier| modifier.raw_label() == word.as_bytes())
    }

    pub(super) fn without_parentheses(mut self) -> Self {
        while let Some(&[inner]) = (self.kind() == "parenthesized_expression").then(|| self.parts()).as_deref() {
            self = inner;
        }
        self
    }

    /// Its text without layout.
    pub(super) fn text(self) -> String {
        compact([self.node].into_iter())
    }
}

/// A declared variable, from its type and the parts that start with its name.
pub(super) struct Declared<'d> {
    pub name: &'d str,
    pub written_type: String,
    /// What follows the name and its brackets.
    pub rest: Vec<Code<'d>>,
}

impl<'d> Declared<'d> {
    pub(super) fn new(written_type: Code<'d>, parts: &[Code<'d>]) -> Option<Self> {
        let (name, mut rest) = parts.split_first()?;
        let mut written_type = written_type.text();
        if let [brackets, after @ ..] = rest
            && brackets.kind() == "dimensions"
        {
            (written_type, rest) = (written_type + &brackets.text(), after);
        }
        Some(Self { name: name.label(), written_type, rest: rest.to_vec() })
    }

    /// A parameter, a resource or the head of a `for` over a collection.
    pub(super) fn of(code: Code<'d>) -> Option<Self> {
        match (code.kind(), &code.unmodified()[..]) {
            ("spread_parameter", &[element, declarator]) => Self::new(element, &declarator.parts())
                .map(|array| Self { written_type: array.written_type + "[]", ..array }),
            ("spread_parameter" | "receiver_parameter", _) | (_, []) => None,
            (_, [written_type, rest @ ..]) => Self::new(*written_type, rest),
        }
    }
}
