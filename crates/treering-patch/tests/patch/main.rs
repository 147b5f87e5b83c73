//! Patches and merges.

mod cases;
mod forks;
mod meanings;
mod merges;
mod patches;
mod properties;
mod safety;
