//! Stores what mining makes, a batch to a transaction.

mod amender;
mod commit_ids;
mod identities;
mod lineage;
mod names;
mod rows;
mod writer;

pub use amender::{Amender, Amendment};
pub use writer::{NewCommit, Snapshot, Writer};
