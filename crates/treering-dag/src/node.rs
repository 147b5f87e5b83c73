//! What one stored subtree says of itself.

use std::borrow::Cow;

use crate::kind::{NESTED, NESTED_BELOW};
use crate::layout::{self, Gaps};
use crate::{Kind, KindInfo, Node, NodeId, Note, Role, SyntaxId};

impl<'d> Node<'d> {
    /// Equal for subtrees that print the same.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId::at(self.store.number, self.header().offset)
    }

    /// Equal for subtrees that differ in layout at most.
    #[inline]
    pub fn syntax(self) -> SyntaxId {
        SyntaxId(self.header().syntax)
    }

    /// The part that its kind plays.
    #[inline]
    pub fn role(self) -> Role {
        Role::numbered(self.header().role)
    }

    /// Whether it is or holds a block, a clause or a list of members.
    #[inline]
    pub fn holds_block(self) -> bool {
        self.header().marks & Role::Block.mark() != 0
    }

    /// Whether it is or holds the arguments of a call.
    #[inline]
    pub fn holds_call(self) -> bool {
        self.header().marks & Role::Arguments.mark() != 0
    }

    /// Whether it is or holds a comment.
    #[inline]
    pub fn holds_comment(self) -> bool {
        self.header().marks & Role::Comment.mark() != 0
    }

    /// Whether it is or holds a token that the grammar was not shown.
    #[inline]
    pub fn holds_loose(self) -> bool {
        self.header().marks & Role::Loose.mark() != 0
    }

    /// Whether it is or holds something that is a declaration at any depth.
    #[inline]
    pub fn holds_declaration(self) -> bool {
        self.header().marks & NESTED != 0
    }

    /// Whether any child does.
    #[inline]
    pub fn has_declaration_below(self) -> bool {
        self.header().marks & NESTED_BELOW != 0
    }

    /// Whether its kind has this note.
    #[inline]
    pub fn has(self, note: Note) -> bool {
        self.info().traits.notes.has(note)
    }

    /// How many children it has.
    #[inline]
    pub fn child_count(self) -> u32 {
        self.header().count
    }

    /// A hash of the content without layout, the same in every DAG.
    #[inline]
    pub fn hash(self) -> u64 {
        u64::from(self.header().hash[0]) | u64::from(self.header().hash[1]) << 32
    }

    /// A hash of the kinds and their arrangement, labels ignored.
    #[inline]
    pub fn shape(self) -> u32 {
        self.header().shape
    }

    /// The number of nodes, itself included.
    #[inline]
    pub fn size(self) -> u32 {
        self.header().size
    }

    /// The longest way down: 0 for a leaf.
    #[inline]
    pub fn height(self) -> u32 {
        self.header().height
    }

    /// The length of its printed text, in bytes.
    #[inline]
    pub fn text_len(self) -> u32 {
        self.header().printed
    }

    /// The line ends in its printed text.
    #[inline]
    pub fn line_breaks(self) -> u32 {
        self.header().lines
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
        let text = self.parts().1;
        // Most leaves are all label.
        if self.header().count == 0 && self.header().printed == self.header().packed {
            text
        } else {
            layout::split(text).0
        }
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
    #[inline]
    pub fn gaps(self) -> impl Iterator<Item = &'d [u8]> + use<'d> {
        let mut gaps = Gaps::new(self.parts().1);
        (0..=self.header().count).map(move |_| gaps.take())
    }

    /// The line ends in each of those.
    #[inline]
    pub fn gap_lines(self) -> impl Iterator<Item = u32> + use<'d> {
        layout::gap_sizes(self.parts().1).take(self.header().count as usize + 1).map(|[_, lines]| lines)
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
