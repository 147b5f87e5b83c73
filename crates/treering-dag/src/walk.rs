//! Passes over a subtree with no recursion, and mostly with no allocation.

use smallvec::SmallVec;

use crate::Node;
use crate::layout::{self, Gaps};

impl<'d> Node<'d> {
    /// The node and all below it, in pre-order.
    #[inline]
    pub fn walk(self) -> impl Iterator<Item = Node<'d>> + use<'d> {
        self.walk_where(|_| true)
    }

    /// The same, of only the subtrees that `enters` passes.
    #[inline]
    pub fn walk_where<F: Fn(Node<'d>) -> bool>(self, enters: F) -> impl Iterator<Item = Node<'d>> + use<'d, F> {
        // The siblings that are left, of the last node and of its ancestors.
        let (mut next, mut outer) = (std::slice::from_ref(&self.header().offset), SmallVec::<[&[u32]; 8]>::new());
        std::iter::from_fn(move || {
            loop {
                let Some(&offset) = next.split_off_first() else {
                    next = outer.pop()?;
                    continue;
                };
                let node = self.store.at(offset);
                if !enters(node) {
                    continue;
                }
                if node.child_count() > 0 {
                    if !next.is_empty() {
                        outer.push(next);
                    }
                    next = node.parts().0;
                }
                return Some(node);
            }
        })
    }

    /// The text that it was made from.
    pub fn print(self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.text_len() as usize);
        self.all_pieces(|piece| {
            match piece {
                &[byte] => out.push(byte),
                _ => out.extend_from_slice(piece),
            }
            true
        });
        out
    }

    /// Whether it was made from this text.
    pub fn prints_as(self, mut text: &[u8]) -> bool {
        text.len() == self.text_len() as usize
            && self.all_pieces(|piece| text.split_off(..piece.len()).is_some_and(|own| layout::same_bytes(own, piece)))
    }

    /// Gives `take` its text piece by piece, until that returns false.
    #[inline]
    fn all_pieces(self, mut take: impl FnMut(&'d [u8]) -> bool) -> bool {
        let mut open: SmallVec<[(&[u32], Gaps<'_>); 8]> = SmallVec::new();
        let mut next = Some(self);
        loop {
            if let Some(node) = next.take().filter(|node| node.text_len() > 0) {
                match node.parts() {
                    ([], text) if text.len() == node.text_len() as usize => {
                        if !take(text) {
                            return false;
                        }
                    }
                    (children, text) => open.push((children, Gaps::new(text))),
                }
            }
            let Some((children, gaps)) = open.last_mut() else { return true };
            let gap = gaps.take();
            if !gap.is_empty() && !take(gap) {
                return false;
            }
            match children.split_off_first() {
                Some(&child) => next = Some(self.store.at(child)),
                None => drop(open.pop()),
            }
        }
    }
}
