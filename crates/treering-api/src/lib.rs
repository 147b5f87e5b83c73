//! A package's public interface, and the changes between two.
//!
//! An interface is what clients can write, and not where it is declared. So it is keyed by every name that reaches a declaration,
//! and a type has the members that it inherits. Code that moves to a base class, or behind a re-export, is then no change.

mod change;
mod compare;
mod describe;
mod differences;
mod interface;
mod item;
mod library;
mod parameters;
mod types;
mod witness;

pub use change::{ApiChange, Change, End};
pub use compare::compare;
pub use describe::Described;
pub use interface::{Interface, Trees};
pub use library::Library;
