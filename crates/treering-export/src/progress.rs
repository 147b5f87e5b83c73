//! How an export tells where it stands, and hears that it is to stop.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{ExportError, Result};

/// Where the export of one table stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The first pass is choosing rows.
    Selecting {
        /// Those seen so far.
        rows: u64,
    },
    /// The second is writing them.
    Writing {
        /// Those passed so far.
        done: u64,
        /// All that the filters kept.
        total: u64,
    },
}

pub(crate) struct Watch<'a> {
    pub observer: &'a mut dyn FnMut(Progress),
    pub cancel: &'a AtomicBool,
}

impl Watch<'_> {
    pub(crate) fn tell(&mut self, progress: Progress) -> Result<()> {
        (self.observer)(progress);
        if self.cancel.load(Ordering::Relaxed) { Err(ExportError::Cancelled) } else { Ok(()) }
    }
}
