//! From bytes to nodes.

mod identity;
mod reduced;
