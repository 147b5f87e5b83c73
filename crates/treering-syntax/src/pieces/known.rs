//! What is remembered of a piece.

use std::num::NonZeroU32;

use treering_dag::{NodeId, Role};

use crate::items::Item;

/// Whether a piece stands among a macro's tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    File,
    Macro,
    /// It does, and they are read in another way if it has any error.
    Trial,
}

/// What came of a piece.
#[derive(Clone, Copy)]
pub(super) struct Known {
    /// Its one item if that starts with it, or else a node that only holds its items.
    pub node: Option<NodeId>,
    pub is_group: bool,
    /// Whether it parsed, whatever errors its bodies have.
    pub is_sound: bool,
    /// The offset in it of its first error.
    pub error: Option<u32>,
}

impl Known {
    /// All but its node as one number: three flags, and one more than the offset of its error. `None` if that is too large.
    pub(super) fn packed(self) -> Option<NonZeroU32> {
        let error = self.error.map_or(Some(0), |offset| offset.checked_add(1)?.checked_mul(8))?;
        NonZeroU32::new(error | u32::from(self.is_sound) << 2 | u32::from(self.is_group) << 1 | 1)
    }

    #[inline]
    pub(super) fn unpacked((node, number): (Option<NodeId>, NonZeroU32)) -> Self {
        let number = number.get();
        Self { node, is_group: number & 2 != 0, is_sound: number & 4 != 0, error: (number / 8).checked_sub(1) }
    }
}

/// What stands between a macro's brackets.
#[derive(Clone)]
pub(super) struct Inside {
    /// The role of the list that it is, if it is code.
    pub role: Option<Role>,
    pub items: Vec<Item>,
    /// The offset of an error among tokens.
    pub error: Option<usize>,
}
