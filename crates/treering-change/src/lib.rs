//! One commit as a value: its files, diffs, declarations and problems.
//!
//! Mining makes these values, analyses read them, the database stores them and reports print
//! them, so none of those needs another. A diff borrows its trees and is bound to one thread. A
//! [`CommitChange`] therefore names nodes by their places in the files, and a [`Changeset`] keeps
//! the script and opens the trees again when it is read.

mod changeset;
mod commit;
mod commit_change;
mod compared;
mod counterparts;
mod declarations;
mod file;
mod ignored;
mod licenses;
mod lines;
mod located;
mod measure;
mod messages;
mod metrics;
mod names;
mod problem;
mod renames;

pub use changeset::Changeset;
pub use commit::{Commit, zone_minutes};
pub use commit_change::CommitChange;
pub use compared::{Compared, Location};
pub use counterparts::counterparts;
pub use declarations::{ChangedDeclaration, DeclarationChanges, Descent};
pub use file::{FileChange, Side, Status, Version, trees_of};
pub use ignored::{IGNORE_REVS_FILE, ignored_commits};
pub use licenses::{UNKNOWN_LICENSE, guess_license, is_license_path};
pub use lines::{Hunk, LineDiff};
pub use located::{DescribedEdit, ExtraPair, LocatedDiff, LocatedEdit, LocatedPair};
pub use measure::Measurement;
pub use messages::{Trailer, are_routine, is_bot, is_by_release_tool, is_fix, trailers};
pub use metrics::{Measurer, Metrics};
pub use names::{DeclarationName, Name, Named, Slot, Users};
pub use problem::Problem;
pub use renames::{carry_languages, pair_renames};
