//! Patches and merges.

mod merges;
mod patches;
mod properties;
mod safety;
