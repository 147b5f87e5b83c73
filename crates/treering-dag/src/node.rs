//! One stored subtree: its record in the arena, and how to read it.

use std::borrow::Cow;

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::kind::{NESTED, NESTED_BELOW};
use crate::layout::{self, Gaps};
use crate::{Kind, KindInfo, NodeId, Note, Role, SyntaxId};

/// The start of a record. The children's offsets follow, then the packed text.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub hash: [u32; 2],
    pub shape: u32,
    /// The offset of the first node with this content.
    pub syntax: u32,
    pub size: u32,
    pub height: u32,
    pub printed: u32,
    pub lines: u32,
    pub kind: u16,
    pub role: u8,
    /// What the subtree holds, as the bits of [`Role::mark`].
    pub marks: u8,
    pub count: u32,
    pub packed: u32,
}

pub(crate) const HEADER_WORDS: usize = size_of::<Header>() / 4;

impl Header {
    #[inline]
    pub(crate) fn words(&self) -> usize {
        HEADER_WORDS + self.count as usize + (self.packed as usize).div_ceil(4)
    }
}

/// All that reading a node needs: the records, and what is known of their kinds.
pub(crate) struct Store {
    /// No other DAG of this process has it.
    pub number: u32,
    pub arena: Arena,
    pub kinds: boxcar::Vec<KindInfo>,
}

impl Store {
    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> Node<'_> {
        self.at(id.offset_in(self.number))
    }

    /// The node at an offset that this store's own records or tables hold.
    #[inline]
    pub(crate) fn at(&self, offset: u32) -> Node<'_> {
        Node { store: self, offset, header: &bytemuck::cast_slice(self.arena.get(offset, HEADER_WORDS))[0] }
    }
}

/// A stored subtree. It knows nothing of its parents, for it may have many.
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(crate) store: &'d Store,
    offset: u32,
    pub(crate) header: &'d Header,
}

impl<'d> Node<'d> {
    /// Equal for subtrees that print the same.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId::at(self.store.number, self.offset)
    }

    /// Equal for subtrees that differ in layout at most.
    #[inline]
    pub fn syntax(self) -> SyntaxId {
        SyntaxId(self.header.syntax)
    }

    /// Its kind.
    #[inline]
    pub fn kind(self) -> Kind {
        Kind(self.header.kind)
    }

    /// What is known of its kind.
    #[inline]
    pub fn info(self) -> &'d KindInfo {
        &self.store.kinds[self.kind().index()]
    }

    /// The part that its kind plays.
    #[inline]
    pub fn role(self) -> Role {
        Role::ALL[usize::from(self.header.role)]
    }

    /// Whether it is or holds a block, a clause or a list of members.
    #[inline]
    pub fn holds_block(self) -> bool {
        self.header.marks & Role::Block.mark() != 0
    }

    /// Whether it is or holds the arguments of a call.
    #[inline]
    pub fn holds_call(self) -> bool {
        self.header.marks & Role::Arguments.mark() != 0
    }

    /// Whether it is or holds a comment.
    #[inline]
    pub fn holds_comment(self) -> bool {
        self.header.marks & Role::Comment.mark() != 0
    }

    /// Whether it is or holds a token that the grammar was not shown.
    #[inline]
    pub fn holds_loose(self) -> bool {
        self.header.marks & Role::Loose.mark() != 0
    }

    /// Whether it is or holds something that is a declaration at any depth.
    #[inline]
    pub fn holds_declaration(self) -> bool {
        self.header.marks & NESTED != 0
    }

    /// Whether any child does.
    #[inline]
    pub fn has_declaration_below(self) -> bool {
        self.header.marks & NESTED_BELOW != 0
    }

    /// Whether its kind has this note.
    #[inline]
    pub fn has(self, note: Note) -> bool {
        self.info().traits.notes.has(note)
    }

    /// How many children it has.
    #[inline]
    pub fn child_count(self) -> u32 {
        self.header.count
    }

    /// A hash of the content without layout, the same in every DAG.
    #[inline]
    pub fn hash(self) -> u64 {
        u64::from(self.header.hash[0]) | u64::from(self.header.hash[1]) << 32
    }

    /// A hash of the kinds and their arrangement, labels ignored.
    #[inline]
    pub fn shape(self) -> u32 {
        self.header.shape
    }

    /// The number of nodes, itself included.
    #[inline]
    pub fn size(self) -> u32 {
        self.header.size
    }

    /// The longest way down: 0 for a leaf.
    #[inline]
    pub fn height(self) -> u32 {
        self.header.height
    }

    /// The length of its printed text, in bytes.
    #[inline]
    pub fn text_len(self) -> u32 {
        self.header.printed
    }

    /// The line ends in its printed text.
    #[inline]
    pub fn line_breaks(self) -> u32 {
        self.header.lines
    }

    /// Its children's offsets and its packed text: with the kind, all that makes the node.
    #[inline]
    pub(crate) fn parts(self) -> (&'d [u32], &'d [u8]) {
        let words = &self.store.arena.get(self.offset, self.header.words())[HEADER_WORDS..];
        let (children, text) = words.split_at(self.header.count as usize);
        (children, &bytemuck::cast_slice(text)[..self.header.packed as usize])
    }

    /// Its children, in order.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'d>> + ExactSizeIterator + Clone + use<'d> {
        self.parts().0.iter().map(move |&offset| self.store.at(offset))
    }

    /// Its children's ids, which cost no look-up.
    #[inline]
    pub(crate) fn child_ids(self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<'d> {
        self.parts().0.iter().map(move |&offset| NodeId::at(self.store.number, offset))
    }

    /// Its label as it was written. Most inner nodes have an empty one.
    #[inline]
    pub fn raw_label(self) -> &'d [u8] {
        layout::split(self.parts().1).0
    }

    /// Its label without layout.
    #[inline]
    pub fn label(self) -> Cow<'d, [u8]> {
        self.info().traits.spacing.strip(self.raw_label())
    }

    /// Whether two nodes have the same label, layout aside.
    #[inline]
    pub fn same_label(self, other: Node<'_>) -> bool {
        self.raw_label() == other.raw_label() || self.label() == other.label()
    }

    /// Whether two nodes are of one kind for their grammar, although their places may give them other roles.
    #[inline]
    pub fn same_sort(self, other: Node<'_>) -> bool {
        fn sort(info: &KindInfo) -> (&str, Option<&str>) {
            (&info.name, info.namespace.split('/').next())
        }
        self.kind() == other.kind() || sort(self.info()) == sort(other.info())
    }

    /// Whether it has this hash, kind and label, and children of the same syntax as these.
    pub(crate) fn has_syntax(self, hash: u64, kind: Kind, label: &[u8], children: impl Iterator<Item = Self>) -> bool {
        self.hash() == hash
            && self.kind() == kind
            && *self.label() == *label
            && self.children().map(Node::syntax).eq(children.map(Node::syntax))
    }

    /// The text before each child, then the text after the last.
    pub fn gaps(self) -> impl Iterator<Item = &'d [u8]> + use<'d> {
        let mut gaps = Gaps::new(self.parts().1);
        (0..=self.header.count).map(move |_| gaps.take())
    }

    /// The smallest subtree whose text has all of `range`, the outermost of equals, and where it starts.
    pub fn covering(self, range: std::ops::Range<u32>) -> (Node<'d>, u32) {
        let (mut node, mut start) = (self, 0);
        while node.text_len() as usize > range.len() {
            let mut end = start;
            let mut children = node.children().zip(node.gaps()).map(|(child, gap)| {
                end += gap.len() as u32 + child.text_len();
                (child, end - child.text_len())
            });
            match children.find(|(child, at)| at + child.text_len() >= range.end).filter(|inner| inner.1 <= range.start)
            {
                Some(inner) => (node, start) = inner,
                None => break,
            }
        }
        (node, start)
    }

    /// The node and all below it, in pre-order.
    pub fn walk(self) -> impl Iterator<Item = Node<'d>> + use<'d> {
        let mut stack = Vec::with_capacity(self.size().min(32) as usize);
        stack.push(self.id());
        std::iter::from_fn(move || {
            let node = self.store.node(stack.pop()?);
            stack.extend(node.child_ids().rev());
            Some(node)
        })
    }

    /// The same, of only the subtrees that `enters` passes.
    pub fn walk_where<F: Fn(Node<'d>) -> bool>(self, enters: F) -> impl Iterator<Item = Node<'d>> + use<'d, F> {
        let mut stack = Vec::new();
        let mut first = Some(self).filter(|&root| enters(root));
        std::iter::from_fn(move || {
            let node = first.take().or_else(|| stack.pop())?;
            stack.extend(node.children().rev().filter(|&child| enters(child)));
            Some(node)
        })
    }

    /// The text that it was made from.
    pub fn print(self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.header.printed as usize);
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
        text.len() == self.header.printed as usize
            && self.all_pieces(|piece| text.split_off(..piece.len()).is_some_and(|own| layout::same_bytes(own, piece)))
    }

    /// Gives `take` its text piece by piece, until that returns false.
    #[inline]
    fn all_pieces(self, mut take: impl FnMut(&'d [u8]) -> bool) -> bool {
        let mut open: Vec<(&[u32], Gaps<'_>)> = Vec::with_capacity(self.height().min(32) as usize);
        let mut next = Some(self);
        loop {
            if let Some(node) = next.take().filter(|node| node.header.printed > 0) {
                match node.parts() {
                    ([], text) if text.len() == node.header.printed as usize => {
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

impl std::fmt::Debug for Node<'_> {
    /// One line: `(kind "label" children...)`.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut stack = vec![Some(*self)];
        while let Some(item) = stack.pop() {
            let Some(node) = item else {
                f.write_str(")")?;
                continue;
            };
            write!(f, "{}({}", if stack.is_empty() { "" } else { " " }, node.info().name)?;
            if !node.raw_label().is_empty() {
                write!(f, " {:?}", String::from_utf8_lossy(&node.label()))?;
            }
            stack.push(None);
            stack.extend(node.children().rev().map(Some));
        }
        Ok(())
    }
}
