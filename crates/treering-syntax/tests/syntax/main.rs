//! From bytes to nodes.

mod bounds;
mod identity;
mod lines;
mod pieces;
mod reduced;
