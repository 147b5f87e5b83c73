//! Source bytes to DAG nodes.
//!
//! Parsing is what a history costs, so a [`Parser`] parses only what is new. It divides a file into
//! statements and members, parses each alone by its tree-sitter grammar, and knows again those that it has met.
//! An error thus stays in its piece, and the result is the node that a fresh parse gives.
//!
//! All that is special to a language is one [`Language`] table.

mod attributes;
mod blocks;
mod build;
mod byte_set;
mod encoding;
mod generated;
mod grammar;
mod groups;
mod items;
mod language;
mod languages;
mod literals;
mod lr;
mod meaning;
mod memory;
mod parser;
mod paths;
mod pattern_facts;
mod piece_facts;
mod pieces;
mod repair;
mod rules;
mod settings;
mod source;
mod stuck;
mod text_diff;
mod tokens;
mod tree;
mod tree_json;
mod variant;

pub use attributes::{Attributes, AttributesFile};
pub use encoding::{Encoding, Offsets, decode_text};
pub use generated::{is_generated_code, is_generated_path};
pub use language::Language;
pub use meaning::{Meant, has_tag, has_word};
pub use memory::Memory;
pub use parser::{ParseCounts, Parser};
pub use paths::{PathFilter, is_code_path, is_test_path, path_text};
pub use pattern_facts::PatternFacts;
pub use rules::{
    Assigning, Construct, Conventions, EntryPoint, Form, Importing, Merging, ModuleSystem, Modules, Part, Publishing,
    Rules, Running, Scoping, Sight, Step, Tag, Typing, Visibility,
};
pub use settings::{ParseSettings, Skip};
pub use source::Source;
pub use text_diff::{LineRange, TextDiff, common_end, common_start};
pub use tree_json::{JsonTree, TreeJsonError};
