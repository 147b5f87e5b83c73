//! Tools for coding agents, by the Model Context Protocol on standard input and output.
//!
//! A model pays for every word and cannot scroll. So each answer is plain text in pages of a bounded size, and says what
//! it left out. The tools only read, and only the clone that the process was started in: none takes a database, a
//! repository or a path outside it.

mod changes;
mod pages;
mod questions;
mod server;
mod tool;

pub use server::serve;
