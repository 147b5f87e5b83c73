//! Every version of every tree, each subtree stored once, and lazy views to walk them.
//!
//! A [`Node`] is a subtree with its layout, so it prints back byte for byte. Nodes that differ
//! only in layout share one [`SyntaxId`]. Comparing two subtrees, with or without their layout,
//! is thus comparing two integers.
//!
//! A shared node has no parent and no position. A [`View`] gives it both, for one tree, and only
//! where somebody looks.

mod arena;
mod cache;
mod codec;
mod dag;
mod directory;
mod hints;
mod id;
mod kind;
mod layout;
mod node;
mod notebook;
mod spacing;
mod store;
mod table;
mod view;
mod walk;

pub use cache::Cache;
pub use codec::{Chunk, DecodeError, Encoder, Record, Records};
pub use dag::{Dag, Usage};
pub use directory::{EntryChange, name_and_blob};
pub use id::{NodeId, SyntaxId};
pub use kind::{Kind, KindInfo, Note, Notes, Role, Traits};
pub use layout::{Layout, line_breaks};
pub use notebook::Notebook;
pub use spacing::Spacing;
pub use store::Node;
pub use table::{EntryDiff, RecordTable};
pub use view::{New, Old, Place, View};
