//! The real binary, on small repositories that each test builds.

mod auto;
mod diff;
mod docs;
mod errors;
mod export;
mod faults;
mod files;
mod formats;
mod help;
mod history;
mod jobs;
mod kit;
mod languages;
mod list;
mod merge;
mod mine;
mod papers;
mod patch;
mod patterns;
mod repositories;
mod semantic;
mod serve;
mod service;
mod sql;
