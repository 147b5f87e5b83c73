//! Stored diffs to datasets.
//!
//! A recipe is a SQL query, so a user's own is as good as a built-in one. It runs twice. The first
//! pass keeps a few hashes of each row, and decides from those alone which rows stay and in which
//! split. So a cluster can send just the hashes to one place, and get the same answer. The second
//! pass streams the rows into files. Neither holds their text in memory.

mod card;
mod card_header;
mod dates;
mod division;
mod error;
mod export;
mod facts;
mod filter;
mod groups;
mod manifest;
mod options;
mod overlap;
mod parquet_file;
mod partial;
mod pieces;
mod plan;
mod privacy;
mod progress;
mod recipe;
mod search;
mod shards;
mod split;
mod steering;
mod summary;
mod table;
mod warnings;

pub use division::Division;
pub use error::ExportError;
pub use export::{export, export_observed};
pub use manifest::Manifest;
pub use options::{Dedupe, ExportOptions, Format, Split};
pub use pieces::divide_pieces;
pub use progress::Progress;
pub use recipe::Recipe;
pub use summary::TableSummary;
