//! From bytes to nodes.

mod identity;
mod lines;
mod pieces;
mod reduced;
