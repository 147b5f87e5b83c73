//! Code with holes, and where it matches.
//!
//! Whether a subtree matches depends on that subtree alone. So each is tested once, however many
//! versions hold it, and an [`Index`] keeps the answers as a DAG of only the ways down to a match. A
//! file's count is then a look-up, and two versions are compared without entering what they share.

mod budget;
mod changes;
mod codes;
mod draft;
mod edits;
mod error;
mod folded;
mod hits;
mod holes;
mod index;
mod matcher;
mod parts;
mod pattern;
mod program;
mod readings;
mod sieve;

pub use budget::{Limits, Stop};
pub use changes::{added_and_removed, keep_common};
pub use edits::Candidates;
pub use error::PatternError;
pub use hits::Hit;
pub use index::{Found, Index};
pub use matcher::{Bound, Match, Matcher};
pub use pattern::Pattern;
pub use readings::Meaning;
