//! Code as a bag of its names and literals, to tell whether it turned up elsewhere.

use treering_dag::{Node, Role};
use treering_diff::shared;
use xxhash_rust::xxh3::xxh3_64;

/// A name or a literal, whatever role its place gives it.
pub(super) type Token = u64;

pub(super) fn token(leaf: Node<'_>) -> Token {
    xxh3_64(&leaf.label())
}

/// Whether a node is no part of the head of the statement around it.
pub(super) fn is_apart(node: Node<'_>) -> bool {
    node.role().is_list() || node.role().is_statement() || node.role().is_declaration()
}

/// Sorted, with repeats.
#[derive(Clone, Default)]
pub(super) struct Tokens(Vec<Token>);

impl Tokens {
    /// Those of some subtrees, without the nodes that `enters` turns down.
    pub(super) fn of<'d>(roots: impl IntoIterator<Item = Node<'d>>, enters: impl Fn(Node<'d>) -> bool) -> Self {
        let (mut stack, mut tokens) = (Vec::from_iter(roots), Vec::new());
        while let Some(node) = stack.pop() {
            if node.size() > 1 {
                stack.extend(node.children().filter(|&child| enters(child)));
            } else if !matches!(node.role(), Role::Comment | Role::Modifiers)
                && node.raw_label().iter().any(|byte| byte.is_ascii_alphanumeric() || b"\"'".contains(byte))
            {
                tokens.push(token(node));
            }
        }
        tokens.sort_unstable();
        Self(tokens)
    }

    /// Those of one subtree.
    pub(super) fn all(root: Node<'_>) -> Self {
        Self::of([root], |_| true)
    }

    /// Those of a statement that are in none of its blocks.
    pub(super) fn of_head(statement: Node<'_>) -> Self {
        Self::of([statement], |child| !is_apart(child))
    }

    /// The same without repeats.
    pub(super) fn distinct(mut self) -> Self {
        self.0.dedup();
        self
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Token> {
        self.0.iter().copied()
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn count(&self, token: Token) -> usize {
        self.0.partition_point(|&own| own <= token) - self.0.partition_point(|&own| own < token)
    }

    /// Those that are left when each of the other's takes one away.
    pub(super) fn without(&self, other: &Self) -> Self {
        let left = |same: &[Token]| std::iter::repeat_n(same[0], same.len().saturating_sub(other.count(same[0])));
        Self(self.0.chunk_by(|a, b| a == b).flat_map(left).collect())
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(Token) -> bool) {
        self.0.retain(|&token| keeps(token));
    }

    pub(super) fn shared(&self, other: &Self) -> usize {
        shared(&self.0, &other.0)
    }

    /// The share of them that the other has too.
    pub(super) fn share_in(&self, other: &Self) -> f64 {
        self.shared(other) as f64 / self.len().max(1) as f64
    }

    /// From 0 for none in common to 1 for all.
    pub(super) fn likeness(&self, other: &Self) -> f64 {
        2.0 * self.shared(other) as f64 / (self.len() + other.len()).max(1) as f64
    }
}
