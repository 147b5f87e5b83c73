//! The clone and the database that a question is about.
//!
//! A database knows what revisions meant at its last run, and nothing of the work tree. The clone knows both. This crate
//! puts the two together, and keeps a database inside the clone where the user has none, so that the command line and
//! the tools for agents give the same answers. It prints nothing: notes and progress go to a [`Listener`].

mod lines;
mod locate;
mod review;
mod revisions;
mod workspace;

pub use locate::{Choice, FILE_NAME, nearest_file};
pub use revisions::Stored;
pub use workspace::{Listener, Workspace};
