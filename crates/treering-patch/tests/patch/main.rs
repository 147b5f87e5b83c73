//! Patches and merges.

mod merges;
mod patches;
mod properties;
