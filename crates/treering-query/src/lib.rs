//! Questions to a database: revisions, diffs, histories, blame, references, search, browsing and users' SQL.
//!
//! Answers are values, and come from the database alone. Nothing here writes or prints, so the
//! command line, the service, exports and the library ask in the same way.

mod aliases;
mod api;
mod bits;
mod blame;
mod browse;
mod compare;
mod find;
mod folding;
mod functions;
mod graph;
mod history;
mod notes;
mod ownership;
mod patience;
mod patterns;
mod queries;
mod references;
mod releases;
mod returns;
mod revision;
mod sandbox;
mod search;
mod show;
mod tables;
mod target;
mod texts;
mod users_regex;
mod value;
mod verdicts;
mod wanted_name;

pub use api::{ApiChanges, Interfaces};
pub use blame::{Blame, BlameCommit, BlamedLine, BlamedPart, CommittedLine, Crossing, Edited, IgnoreRevs, Origin};
pub use browse::{CommitFilter, CommitPage, Overview, RepoInfo};
pub use find::Candidates;
pub use history::HistoryEntry;
pub use notes::Notes;
pub use ownership::Ownership;
pub use patience::Patience;
pub use patterns::{PatternExample, PatternFilter, RankedPattern};
pub use queries::Queries;
pub use references::{BoundName, Use, UseChange, Uses};
pub use releases::Tag;
pub use sandbox::{Rows, Sandbox};
pub use search::{CodeMatch, MatchChange, MatchCount, MatchEdit, Search, SearchOptions, Searched};
pub use texts::{Slice, Texts};
pub use value::Value;
