//! Tells changes of behaviour from changes of text, in Java methods (Horwitz, 1990).
//!
//! Both versions become one graph of values, which is partitioned into classes that are sure to
//! behave alike. The paper's language has only scalars. Here one more value, the world, runs
//! through all that may touch the heap, call, throw or fail to end, so two equal worlds mean the
//! same effects in the same order.
//!
//! The answer may err toward semantic, never toward textual. So whatever depends on a type that
//! the method does not show is an effect.

mod analysis;
mod correspondence;
mod flow;
mod graph;
mod java;
mod judge;
mod partition;

pub use correspondence::Correspondence;
pub use judge::{Analyzer, Component, Extent, Judgement, Verdict};
