//! Source bytes to DAG nodes.
//!
//! Parsing is what a history costs, so a [`Parser`] parses only what is new. It divides a file into
//! statements and members, parses each alone with tree-sitter, and knows again those that it has met.
//! An error thus stays in its piece. Java is first tried in a quicker way, by cutting from its text
//! what the previous version has. Either way the result is the node that a fresh parse gives.
//!
//! All that is special to a language is one [`Language`] table.

mod attributes;
mod blocks;
mod build;
mod cut_facts;
mod cuts;
mod dense;
mod encoding;
mod generated;
mod grammar;
mod groups;
mod items;
mod language;
mod languages;
mod literals;
mod meaning;
mod memory;
mod parser;
mod paths;
mod pattern_facts;
mod piece_facts;
mod pieces;
mod recall;
mod repair;
mod rules;
mod settings;
mod shapes;
mod source;
mod stuck;
mod text_diff;
mod tokens;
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
