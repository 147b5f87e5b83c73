//! Parses sound text straight from the tables and the lexer that tree-sitter generated for a grammar.
//!
//! Most of what tree-sitter's runtime does serves editors: it can reuse any subtree, and recover from any error. A piece of
//! a few lines needs neither, and Knuth's plain LR loop reads it several times as fast. Where a table allows several
//! actions, each is tried in turn. Text that has no one best reading, or an error to recover from, is left to the runtime.

mod cursor;
mod driver;
mod guard;
mod lexer;
mod runtime;
mod stack;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use driver::{Driver, Outcome};
pub(crate) use runtime::Runtime;
pub(crate) use tables::Tables;
