//! Stored diffs to datasets.
//!
//! A recipe is a SQL query, so a user's own is as good as a built-in one. It runs twice. The first
//! pass reads only keys, and decides which rows stay and in which split. The second streams the
//! rows into files. Neither holds the rows in memory.

mod card;
mod error;
mod export;
mod filter;
mod options;
mod parquet_file;
mod plan;
mod privacy;
mod recipe;
mod search;
mod shards;
mod split;

pub use card::{Manifest, TableSummary};
pub use error::ExportError;
pub use export::export;
pub use options::{Dedupe, ExportOptions, Format, Split};
pub use recipe::Recipe;
