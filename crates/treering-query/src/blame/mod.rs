//! Where code came from: the blame of a file, and the origins of a fix.

mod edited;
mod file;
mod origins;
mod own_lines;
mod parts;
mod recent;
mod sameness;
mod script;
mod steps;
mod trace;
mod tree;
mod way;

pub use edited::{CommittedLine, Edited};
pub use file::{Blame, BlameCommit, BlamedLine, BlamedPart};
pub use origins::Origin;
pub(crate) use sameness::{Extent, in_parentheses, same_code};
pub use steps::IgnoreRevs;
pub(crate) use tree::BlamedFile;
pub use way::Crossing;
