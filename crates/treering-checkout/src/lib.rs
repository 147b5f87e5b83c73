//! A user's clone as it is now: its revisions, its index and its work tree.
//!
//! Mining reads objects itself and ignores all settings, so that rows are reproducible. Here the opposite is wanted:
//! `diff` and `show` must mean what they mean to this user's git. So git itself says which files differ, and only their
//! diff is ours.

mod changes;
mod checkout;
mod conflicts;
mod raw;
mod work_tree;

pub use checkout::{Checkout, GitError, main_folder, users_git};
pub use conflicts::conflict_style;
