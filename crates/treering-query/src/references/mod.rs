//! What each name at a commit denotes, and who uses a declaration.
//!
//! Nothing of this is stored. A file's summary is made when a name first leads there, and is kept for the next revision.

mod history;
mod names;
mod places;
mod reach;
mod snapshot;
mod ties;
mod uses;
mod wanted;

pub use history::UseChange;
pub use names::BoundName;
pub(crate) use places::{Binder, Bound};
pub(crate) use snapshot::Snapshot;
pub(crate) use ties::Tie;
pub use uses::{Use, Uses};
