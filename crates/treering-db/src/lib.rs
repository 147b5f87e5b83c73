//! The SQLite file: its schema, its one writer, and loading nodes and changes.
//!
//! The file holds each repository's DAG beside the rows, so it needs no clone. New nodes and the
//! commits that need them go into one transaction, so the file is whole at every moment. A
//! writer loads the whole DAG; a reader fetches only the nodes of the files that it shows.

mod branches;
mod chunks;
mod commits;
mod database;
mod error;
mod journal;
mod load;
mod lock;
mod origins;
mod outlines;
mod people;
mod range;
mod readings;
mod repos;
mod schema;
mod write;

pub use branches::other_branch;
pub use commits::{CommitId, Stored};
pub use database::Database;
pub use error::{DbError, Result};
pub use load::{
    BlobKey, BlobTree, NodeCache, Nodes, RepoRecords, StoredCommit, StoredDag, StoredDiff, StoredFile, StoredSource,
};
pub use origins::StoredOrigin;
pub use range::RevRange;
pub use readings::Reading;
pub use repos::Repo;
pub use write::{Amender, Amendment, Completion, NewCommit, Packed, Packer, Snapshot, Writer};
