//! Which declaration a name denotes, over any set of summaries.
//!
//! It follows scopes, imports, re-exports and supertypes, and knows the types that are written down or plain to see. It reads a
//! file's summary only when some name leads there.

mod calls;
mod clients;
mod extended;
mod fits;
mod folders;
mod heritage;
mod members;
mod modules;
mod named;
mod names;
mod packages;
mod prelude;
mod references;
mod resolver;
mod surface;
mod terms;
mod types;

pub use clients::Clients;
pub use heritage::Ancestor;
pub use references::{Candidates, Certainty, Reference};
pub use resolver::{Files, Resolver, Single};
pub use surface::{Offer, Standing};
pub use types::{Def, FileId};
