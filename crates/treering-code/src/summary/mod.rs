//! What one file declares and uses, and in which scopes.
//!
//! A summary depends on the file's node alone. It holds no node, so it outlives the DAG.

mod bindings;
mod builder;
mod builds;
mod data;
mod declarations;
mod expressions;
mod imports;
mod jobs;
mod lookup;
mod names;
mod offers;
mod walk;

pub(crate) use data::{Flag, List, Term, TermId};
pub use data::{Reach, Relation, Scope, ScopeId, ScopeSort, Sort, Space, Span, Summary, Symbol, SymbolId, Use, UseId};
pub use lookup::Seen;
