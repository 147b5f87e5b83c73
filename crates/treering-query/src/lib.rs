//! Questions to a database: revisions, diffs, histories, browsing and users' SQL.
//!
//! Answers are values, and come from the database alone. Nothing here writes or prints, so the
//! command line, the service, exports and the library ask in the same way.

mod browse;
mod compare;
mod history;
mod patterns;
mod queries;
mod revision;
mod sandbox;
mod script_slices;
mod show;
mod target;
mod texts;
mod value;
mod verdicts;
mod wanted_name;

pub use browse::{CommitFilter, CommitPage, Overview, RepoInfo};
pub use history::HistoryEntry;
pub use patterns::{PatternExample, PatternFilter, RankedPattern};
pub use queries::Queries;
pub use sandbox::{Rows, Sandbox};
pub use script_slices::ScriptSlicer;
pub use texts::{Slice, Texts};
pub use value::Value;
