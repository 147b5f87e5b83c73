//! Source bytes to DAG nodes.
//!
//! Parsing is what a history costs, so a [`Parser`] parses only what changed: it cuts from the
//! text the members and statements that the previous version already has, parses the rest with
//! tree-sitter, and splices the old nodes back in. The result is the node that a fresh parse
//! gives. On any doubt it parses the whole file.
//!
//! All that is special to a language is one [`Language`] table.

mod build;
mod cut_facts;
mod cuts;
mod encoding;
mod grammar;
mod language;
mod languages;
mod parser;
mod paths;
mod recall;
mod repair;
mod source;
mod tree_json;
mod variant;

pub use encoding::{Encoding, Offsets, decode_text};
pub use language::Language;
pub use parser::{ParseCounts, ParseSettings, Parser};
pub use paths::{PathFilter, path_text};
pub use source::{Skip, Source};
pub use tree_json::{JsonTree, TreeJsonError};
