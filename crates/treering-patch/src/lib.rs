//! Patches with holes, and three-way merges.
//!
//! A change is two contexts, one to delete and one to insert, whose holes stand for the subtrees
//! that both have (Miraldo and Swierstra's hdiff). Interning says which those are in one step.
//! A context has a fixed number of children, while most real changes add to a list. So lists of
//! statements and members are aligned by the matcher, and contexts start below them.
//!
//! Results are put together as text, so that untouched code keeps its bytes, and are then parsed
//! again: what does not give the intended tree is refused, and so is what changes the meaning of a name or a place.

mod alternatives;
mod checks;
mod conditional;
mod declared;
mod indentation;
mod line_ends;
mod merge;
mod operations;
mod pairing;
mod parse;
mod patch;
mod positions;
mod repeats;
mod tree;

pub use merge::{BinaryMerge, ConflictStyle, MergeOptions, Merged, merge};
pub use patch::{FilePatch, Misfit, Patch, PatchOptions, PatchSyntaxError};
