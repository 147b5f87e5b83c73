//! Names the refactorings in a change, as RefactoringMiner names them, and tells which edits they explain.
//!
//! All is read off the mapping and the model of code, so it holds for a stored diff and in every language. Each rule has a file
//! with its tests, and `study.rs` runs them. A rule that holds in both directions, as extracting and inlining do, is written once.

mod attributes;
mod bodies;
mod classes;
mod conditions;
mod constants;
mod conversions;
mod evidence;
mod explained;
mod extractions;
mod findings;
mod heads;
mod hierarchies;
#[cfg(test)]
mod kit;
mod locals;
mod members;
mod merges;
mod miner;
mod moved_code;
mod objects;
mod packages;
mod parameters;
mod ports;
mod qualifiers;
mod reach;
mod refactoring;
mod replacements;
mod side;
mod study;
mod tokens;
mod types;
mod values;
mod variables;
mod wording;

pub use explained::{Cause, Explanation};
pub use miner::{MinerPlace, MinerReport, miner_reports};
pub use refactoring::{End, Refactoring};
pub use study::Study;
pub use types::RefactoringType;
