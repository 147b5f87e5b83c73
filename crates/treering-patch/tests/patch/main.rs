//! Patches and merges.

mod careful;
mod cases;
mod conflicts;
mod forks;
mod meanings;
mod merges;
mod patches;
mod properties;
mod safety;
