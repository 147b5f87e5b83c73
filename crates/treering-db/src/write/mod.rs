//! Stores what mining makes, whole batches to a transaction.

mod amender;
mod commit_ids;
mod files;
mod identities;
mod lineage;
mod lives;
mod names;
mod partition;
mod rivals;
mod rows;
mod settling;
mod signatures;
mod writer;

pub use amender::{Amender, Amendment, Completion};
pub(crate) use identities::{DECLARATIONS, FILES, Identities};
pub use writer::{NewCommit, Snapshot, Writer};
