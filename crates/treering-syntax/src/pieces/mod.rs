//! Parses a file piece by piece: each statement and member alone, with its bodies left out.
//!
//! A tolerant scan finds the pieces. A piece's nodes depend only on its text and on the kind of list
//! that it stands in. So an error stays in its piece, and a piece that was met before, in any file,
//! need not be parsed again.

mod attempt;
mod brackets;
mod conditionals;
mod directives;
mod heads;
mod key;
mod known;
mod lines;
mod macros;
mod reader;
mod scan;
mod shell;
mod split;

pub(crate) use reader::{Reading, read};
