//! Walks a git history and drives it through parsing, diffing and storing.
//!
//! Commits go in batches, parents first. A pool of threads reads them from git, parses and diffs
//! them, each stage on a batch of its own, and two more threads store them. Rows leave in commit
//! order, so the number of threads changes nothing but the time.
//!
//! A DAG only grows. So a run that meets its memory limit finishes the batches that it has begun,
//! drops the DAG and starts another epoch, which loads from the database what its commits need.

mod amend;
mod backlog;
mod budget;
mod classify;
mod complete;
mod differ;
mod error;
mod fetching;
mod following;
mod git;
mod identity;
mod list;
mod many;
mod memo;
mod mine;
mod options;
mod origins;
mod parse;
mod pending;
mod pipeline;
mod plan;
mod remote;
mod scope;
mod share;
mod source;
mod storing;
mod summary;
mod top_files;
mod turns;
mod verify;
mod work;
mod workers;

pub use error::MineError;
pub use following::follow;
pub use list::{ListEntry, read_list};
pub use many::{Outcome, mine_many};
pub use mine::{mine, mine_observed, record_failure};
pub use options::MineOptions;
pub use origins::store_origins;
pub use remote::{cache_name, default_cache};
pub use scope::narrowing_flags;
pub use source::{repository_folder, stored_repository, without_secret};
pub use summary::{Progress, Summary};
pub use verify::{Verification, verify};
