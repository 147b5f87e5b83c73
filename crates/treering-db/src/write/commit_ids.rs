//! The rows that one commit's further rows refer to.

use treering_change::{FileChange, Side, Slot};

use crate::outlines::Ids;

/// The ids of one side's declarations, file by file.
pub(super) type SideIds = Vec<Ids>;

pub(super) fn id_at(ids: &SideIds, slot: Slot) -> Option<u32> {
    ids[slot.file as usize].get(slot.index as usize).copied()
}

pub(super) struct CommitIds<'a> {
    pub commit: i64,
    /// The files have consecutive ids.
    pub first_file: i64,
    pub files: &'a [FileChange],
    /// The old side's, then the new side's.
    pub declarations: [SideIds; 2],
}

impl CommitIds<'_> {
    pub(super) fn file(&self, index: u32) -> i64 {
        self.first_file + i64::from(index)
    }

    pub(super) fn declaration(&self, slot: Slot) -> Option<u32> {
        id_at(&self.declarations[usize::from(slot.side == Side::New)], slot)
    }

    pub(super) fn path(&self, slot: Slot) -> &str {
        self.files[slot.file as usize].version(slot.side).map_or("", |version| &version.path)
    }
}
