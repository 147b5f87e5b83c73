//! The grammar's tree of one text, as an array in pre-order.
//!
//! tree-sitter's own nodes find a parent, a sibling or a field by a search. Here each is one step.

use std::ops::Range;

use crate::lr::Tables;

/// The number of an `ERROR` node's kind.
const ERROR: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Record {
    pub start: u32,
    pub end: u32,
    /// The nodes in its subtree.
    pub size: u32,
    pub parent: u32,
    pub kind: u16,
    /// The number of its name in its parent, or zero.
    pub field: u16,
    pub is_named: bool,
    /// Whether it may stand anywhere, as a comment does.
    pub is_extra: bool,
    pub is_missing: bool,
    pub has_error: bool,
}

pub(crate) struct Tree {
    records: Vec<Record>,
    tables: &'static Tables,
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.records == other.records
    }
}

impl Tree {
    /// `records` start with the root, and lack only their parents.
    pub(crate) fn new(mut records: Vec<Record>, tables: &'static Tables) -> Self {
        for parent in 0..records.len() {
            let (mut child, end) = (parent + 1, parent + records[parent].size as usize);
            while child < end {
                records[child].parent = parent as u32;
                child += records[child].size as usize;
            }
        }
        Self { records, tables }
    }

    /// A copy of one that tree-sitter made.
    pub(crate) fn of(tree: &tree_sitter::Tree, tables: &'static Tables) -> Self {
        let (mut cursor, mut open) = (tree.walk(), Vec::new());
        let mut records = Vec::with_capacity(tree.root_node().descendant_count());
        loop {
            let node = cursor.node();
            open.push(records.len());
            records.push(Record {
                start: node.start_byte() as u32,
                end: node.end_byte() as u32,
                kind: node.kind_id(),
                field: cursor.field_id().map_or(0, |field| field.get()),
                is_named: node.is_named(),
                is_extra: node.is_extra(),
                is_missing: node.is_missing(),
                has_error: node.has_error(),
                ..Record::default()
            });
            let mut has_next = cursor.goto_first_child();
            while !has_next {
                let Some(done) = open.pop() else { return Self::new(records, tables) };
                records[done].size = (records.len() - done) as u32;
                has_next = cursor.goto_next_sibling();
                if !has_next {
                    cursor.goto_parent();
                }
            }
        }
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.records.capacity() * size_of::<Record>()
    }

    /// The innermost node that has all of some text, which is not empty.
    pub(crate) fn covering(&self, text: Range<usize>) -> Node<'_> {
        let index = self.records.partition_point(|record| record.start as usize <= text.start).saturating_sub(1);
        let mut upward = std::iter::successors(Some(Node { tree: self, index: index as u32 }), Node::parent);
        upward.find(|node| node.end_byte() >= text.end).unwrap_or(self.root())
    }

    /// The offset of the first syntax error.
    pub(crate) fn first_error(&self) -> Option<usize> {
        let first = Some(self.root()).filter(Node::has_error);
        std::iter::successors(first, |node| node.children().find(Node::has_error)).last().map(|node| node.start_byte())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

#[allow(dead_code, reason = "each language uses some, and is a feature")]
impl<'t> Node<'t> {
    #[inline]
    fn record(&self) -> &'t Record {
        &self.tree.records[self.index as usize]
    }

    #[inline]
    pub(crate) fn kind_id(&self) -> u16 {
        self.record().kind
    }

    #[inline]
    pub(crate) fn kind(&self) -> &'static str {
        self.tree.tables.kinds.get(usize::from(self.kind_id())).map_or("ERROR", |symbol| symbol.name)
    }

    /// The number of its name in its parent, or zero.
    #[inline]
    pub(crate) fn field_id(&self) -> u16 {
        self.record().field
    }

    /// That name, or an empty one.
    #[inline]
    pub(crate) fn field(&self) -> &'static str {
        self.tree.tables.fields[usize::from(self.field_id())]
    }

    #[inline]
    pub(crate) fn start_byte(&self) -> usize {
        self.record().start as usize
    }

    #[inline]
    pub(crate) fn end_byte(&self) -> usize {
        self.record().end as usize
    }

    #[inline]
    pub(crate) fn byte_range(&self) -> Range<usize> {
        self.start_byte()..self.end_byte()
    }

    #[inline]
    pub(crate) fn is_named(&self) -> bool {
        self.record().is_named
    }

    #[inline]
    pub(crate) fn is_extra(&self) -> bool {
        self.record().is_extra
    }

    #[inline]
    pub(crate) fn is_missing(&self) -> bool {
        self.record().is_missing
    }

    #[inline]
    pub(crate) fn is_error(&self) -> bool {
        self.kind_id() == ERROR
    }

    #[inline]
    pub(crate) fn has_error(&self) -> bool {
        self.record().has_error
    }

    #[inline]
    pub(crate) fn parent(&self) -> Option<Self> {
        (self.index > 0).then(|| Self { index: self.record().parent, ..*self })
    }

    #[inline]
    pub(crate) fn first_child(&self) -> Option<Self> {
        (self.record().size > 1).then_some(Self { index: self.index + 1, ..*self })
    }

    #[inline]
    pub(crate) fn next_sibling(&self) -> Option<Self> {
        let index = self.index + self.record().size;
        let next = self.tree.records.get(index as usize)?;
        (next.parent == self.record().parent).then_some(Self { index, ..*self })
    }

    #[inline]
    pub(crate) fn children(&self) -> impl Iterator<Item = Self> + use<'t> {
        std::iter::successors(self.first_child(), Self::next_sibling)
    }

    #[inline]
    pub(crate) fn named_children(&self) -> impl Iterator<Item = Self> + use<'t> {
        self.children().filter(Self::is_named)
    }

    pub(crate) fn child(&self, index: usize) -> Option<Self> {
        self.children().nth(index)
    }

    pub(crate) fn named_child(&self, index: usize) -> Option<Self> {
        self.named_children().nth(index)
    }

    pub(crate) fn child_count(&self) -> usize {
        self.children().count()
    }

    pub(crate) fn named_child_count(&self) -> usize {
        self.named_children().count()
    }

    #[inline]
    pub(crate) fn child_by_field_name(&self, name: &str) -> Option<Self> {
        self.children().find(|child| child.field() == name).filter(|_| !self.is_error())
    }
}
