//! From bytes to nodes.

mod identity;
mod pieces;
mod reduced;
