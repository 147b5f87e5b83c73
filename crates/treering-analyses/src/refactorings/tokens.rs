//! Code as a bag of its names and literals, to tell whether it turned up elsewhere.

use treering_dag::{Node, Role, SyntaxId};
use treering_diff::shared;

/// Sorted, with repeats.
#[derive(Clone)]
pub(super) struct Tokens(Vec<SyntaxId>);

impl Tokens {
    /// Those of some subtrees, without the nodes that `enters` turns down.
    pub(super) fn of<'d>(roots: impl IntoIterator<Item = Node<'d>>, enters: impl Fn(Node<'d>) -> bool) -> Self {
        let (mut stack, mut tokens) = (Vec::from_iter(roots), Vec::new());
        while let Some(node) = stack.pop() {
            if node.size() > 1 {
                stack.extend(node.children().filter(|&child| enters(child)));
            } else if !matches!(node.role(), Role::Comment | Role::Modifiers)
                && node.raw_label().iter().any(|byte| byte.is_ascii_alphanumeric() || *byte == b'"')
            {
                tokens.push(node.syntax());
            }
        }
        tokens.sort_unstable();
        Self(tokens)
    }

    /// Those of a statement that are in none of its blocks.
    pub(super) fn of_head(statement: Node<'_>) -> Self {
        Self::of([statement], |child| !child.role().is_list())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn count(&self, token: SyntaxId) -> usize {
        self.0.partition_point(|&own| own <= token) - self.0.partition_point(|&own| own < token)
    }

    /// Those that are left when each of the other's takes one away.
    pub(super) fn without(&self, other: &Self) -> Self {
        let left = |same: &[SyntaxId]| std::iter::repeat_n(same[0], same.len().saturating_sub(other.count(same[0])));
        Self(self.0.chunk_by(|a, b| a == b).flat_map(left).collect())
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(SyntaxId) -> bool) {
        self.0.retain(|&token| keeps(token));
    }

    pub(super) fn shared(&self, other: &Self) -> usize {
        shared(&self.0, &other.0)
    }
}
