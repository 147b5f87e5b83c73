//! The form of some nodes over their tokens, from which those of other text of that shape are made.

use treering_dag::{Kind, Node};

use super::tokens::Tokens;
use crate::cuts::placed;
use crate::items::Items;

/// One node.
struct Step {
    kind: Kind,
    /// Its first and its last token.
    tokens: [u8; 2],
    /// `None` for a leaf that has a label.
    children: Option<u8>,
}

/// Nodes in post-order.
pub(super) struct Template(Box<[Step]>);

impl Template {
    /// `None` if a node starts or ends inside a token.
    fn of(mut pending: Vec<(Node<'_>, usize)>, tokens: &Tokens) -> Option<Self> {
        let (mut steps, ranges) = (Vec::new(), tokens.ranges());
        while let Some((node, start)) = pending.pop() {
            let first = ranges.binary_search_by_key(&start, |range| range.start).ok()?;
            let last = ranges.binary_search_by_key(&(start + node.text_len() as usize), |range| range.end).ok()?;
            let children = match node.raw_label().len() {
                0 => Some(node.child_count().try_into().ok()?),
                len if len == node.text_len() as usize && node.child_count() == 0 => None,
                _ => return None,
            };
            let tokens = [first.try_into().ok().filter(|_| first <= last)?, last.try_into().ok()?];
            steps.push(Step { kind: node.kind(), tokens, children });
            pending.extend(placed(node, start));
        }
        steps.reverse();
        Some(Self(steps.into()))
    }

    /// That of a node which has just these tokens.
    pub(super) fn of_item(node: Node<'_>, tokens: &Tokens) -> Option<Self> {
        Self::of(vec![(node, 0)], tokens)
    }

    /// That of the children before the one at this offset, and that one.
    pub(super) fn of_head<'d>(node: Node<'d>, tokens: &Tokens, len: usize) -> Option<(Self, Node<'d>)> {
        let mut children = Vec::from_iter(placed(node, 0).take_while(|&(_, start)| start <= len));
        let (body, _) = children.pop().filter(|&(_, start)| start == len)?;
        Some((Self::of(children, tokens)?, body))
    }

    /// Adds the nodes of the tokens that were read from `start` on.
    pub(super) fn build(&self, items: &mut Items<'_>, tokens: &Tokens, start: usize) {
        for Step { kind, tokens: [first, last], children } in &self.0 {
            let range =
                start + tokens.ranges()[usize::from(*first)].start..start + tokens.ranges()[usize::from(*last)].end;
            match children {
                Some(count) => items.close(*kind, items.list.len() - usize::from(*count), range),
                None => items.leaf(*kind, range),
            }
        }
    }
}
