//! The two identities of a subtree: with its layout, and without.

use std::num::NonZeroU32;

/// A subtree with its layout, within one [`Dag`](crate::Dag). It has no order: its value depends on timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId {
    pub(crate) offset: NonZeroU32,
    /// The number of its DAG. In any other, the offset may lead to memory that nothing has written.
    dag: u32,
}

/// A subtree without its layout. Its order serves to group equal ids, and must decide nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SyntaxId(pub(crate) u32);

impl NodeId {
    #[inline]
    pub(crate) fn at(dag: u32, offset: u32) -> Self {
        Self { offset: NonZeroU32::new(offset).expect("the arena leaves offset 0 unused"), dag }
    }

    /// Its offset in the DAG with this number, which must be its own.
    #[inline]
    pub(crate) fn offset_in(self, dag: u32) -> u32 {
        assert!(self.dag == dag, "a node's id was given to another DAG than the one that made it");
        self.offset.get()
    }
}
