//! The SQLite file: its schema, its one writer and its readers.
//!
//! The file holds each repository's DAG beside the rows, so it needs no clone. New nodes and the
//! commits that need them go into one transaction, so the file is whole at every moment. A
//! writer loads the whole DAG; a reader fetches only the nodes of the files that it shows.

mod browse;
mod cache;
mod compare;
mod database;
mod declaration_rows;
mod error;
mod guest;
mod history;
mod lineage;
mod lock;
mod nodes;
mod patterns;
mod read;
mod repos;
mod revision;
mod rows;
mod schema;
mod script_slices;
mod target;
mod texts;
mod value;
mod verdicts;
mod writer;

pub use browse::{CommitFilter, CommitPage, Overview, RepoInfo};
pub use cache::NodeCache;
pub use database::Database;
pub use declaration_rows::DeclarationRows;
pub use error::DbError;
pub use guest::Guest;
pub use guest::Rows;
pub use history::HistoryEntry;
pub use nodes::{BlobKey, StoredDag};
pub use patterns::{PatternExample, PatternFilter, RankedPattern};
pub use read::{StoredCommit, StoredDiff};
pub use repos::{Analyses, Repo, Stored};
pub use revision::CommitId;
pub use rows::{CommitRows, DiffRows};
pub use texts::{Slice, Texts};
pub use value::Value;
pub use writer::{NewCommit, Snapshot, Writer};
