//! What nodes mean: declarations and their parts, calls, scopes, imports, and which declaration a name denotes.
//!
//! Matchers, refactorings, merges and questions all ask the same things of code, and this crate answers each once, in three steps:
//!
//! 1. A *view* such as [`Call`] gives the parts of one node, by the language's table.
//! 2. A [`Summary`] has what one file declares and uses. It depends on the file's node alone, so all commits with that node share it.
//! 3. The [`Resolver`] binds names over any set of summaries. It needs no build, and gives no target rather than a wrong one.

mod callees;
mod code;
mod listing;
mod marks;
mod modifiers;
mod modules;
mod outline;
mod partials;
mod ports;
mod positions;
mod resolve;
mod summary;
mod test_code;
mod views;
mod word;

pub use callees::{Callees, Site};
pub use code::{Code, Codes, is_type};
pub use listing::{Declaration, attached};
pub use modules::{declared_package, module_of};
pub use outline::{Listed, Outline};
pub use ports::{is_ported, ported_pairs};
pub use positions::{Position, positions};
pub use resolve::{
    Ancestor, Candidates, Certainty, Clients, Def, FileId, Files, Offer, Reference, Resolver, Single, Standing,
};
pub use summary::{
    Reach, Relation, Scope, ScopeId, ScopeSort, Seen, Sort, Space, Span, Summary, Symbol, SymbolId, Use, UseId,
};
pub use test_code::TestCode;
pub use views::*;
pub use word::Word;
