//! All that treering reads of git.
//!
//! The user's configuration, replace refs and grafts are ignored, so that every clone of a
//! history gives the same rows.

mod ancestry;
mod commit;
mod delta;
mod encodings;
mod inflated;
mod mailmap;
mod packs;
mod refs;
mod repository;
mod revisions;
mod stand_in;
mod tags;
mod tree_diff;
mod walk;

pub(crate) use commit::RawCommit;
pub(crate) use refs::Refs;
pub(crate) use repository::{Reader, Repository, Unreadable, hex};
pub(crate) use tree_diff::{Change, Entry, TreeDiff};
pub(crate) use walk::History;
