//! The two identities of a subtree: with its layout, and without.

use std::num::NonZeroU32;

/// A subtree with its layout, within one [`Dag`](crate::Dag). It has no order: its value depends on timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub(crate) NonZeroU32);

/// A subtree without its layout. Its order serves to group equal ids, and must decide nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SyntaxId(pub(crate) u32);

impl NodeId {
    #[inline]
    pub(crate) fn at(offset: u32) -> Self {
        Self(NonZeroU32::new(offset).expect("the arena leaves offset 0 unused"))
    }
}
