//! Where code came from: the blame of a file, and the origins of a fix.

mod edited;
mod file;
mod origins;
mod parts;
mod recent;
mod sameness;
mod steps;
mod trace;

pub use edited::{CommittedLine, Edited};
pub use file::{Blame, BlameCommit, BlamedLine, BlamedPart};
pub use origins::Origin;
pub use steps::IgnoreRevs;
