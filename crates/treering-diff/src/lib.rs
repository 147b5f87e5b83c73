//! Matchers, edit scripts and their replay, on lazy views.
//!
//! A commit is diffed as a whole, so that code can move between files. Only its changed files
//! enter the two trees, and an identical pair of subtrees is mapped as one range and never
//! opened. The work thus follows the size of the change.
//!
//! Each [`Matcher`] is a short list of shared phases.

mod algorithms;
mod auto;
mod declarations;
mod diff;
mod files;
mod lcs;
mod mapping;
mod matcher;
mod matching;
mod names;
mod parts;
mod phases;
mod renames;
mod replay;
mod script;
mod settings;
mod similarity;

pub use declarations::{Change, Changed, Changes, Declarations};
pub use diff::Diff;
pub use files::{File, FilePair, Trees};
pub use lcs::{increasing, lcs};
pub use matcher::{Matcher, UnknownMatcher};
pub use matching::Phase;
pub use parts::same_code;
pub use renames::find_renames;
pub use replay::ReplayError;
pub use script::{Edit, Op, Parent, Stats, Target};
pub use settings::{MatchSettings, Optimizations, SettingError};
pub use similarity::{shared, word_likeness};

use treering_dag::{New, Old, Place};

/// A place in the old tree and one in the new.
pub type Pair = (Place<Old>, Place<New>);

/// The declarations of the two trees.
type Listed = (treering_code::Listed<Old>, treering_code::Listed<New>);
