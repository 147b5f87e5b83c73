//! Walks a git history and drives it through parsing, diffing and storing.
//!
//! Commits go in batches, parents first. While one batch is stored, the next is diffed, the one
//! after it parsed and a fourth read from git, all on one pool of threads. Rows leave in commit
//! order, so the number of threads changes nothing but the time.

mod error;
mod git;
mod identity;
mod license;
mod list;
mod memo;
mod mine;
mod options;
mod parse;
mod pipeline;
mod plan;
mod remote;
mod scope;
mod texts;
mod verify;

pub use error::MineError;
pub use git::path_text;
pub use list::{ListEntry, read_list};
pub use mine::{Progress, Summary, mine, mine_observed, record_failure, repository_folder, stored_repository};
pub use options::MineOptions;
pub use verify::{Verification, verify};
