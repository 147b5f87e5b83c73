//! Stores what mining makes, whole batches to a transaction.

mod amender;
mod commit_ids;
mod files;
mod identities;
mod lineage;
mod lives;
mod names;
mod neighbours;
mod new_commit;
mod packer;
mod partition;
mod rivals;
mod rows;
mod settling;
mod signatures;
mod table_rows;
mod trees;
mod writer;

pub use amender::{Amender, Amendment, Completion};
pub(crate) use identities::{DECLARATIONS, FILES, Identities};
pub use new_commit::{NewCommit, Snapshot};
pub use packer::{Packed, Packer};
pub use writer::Writer;
