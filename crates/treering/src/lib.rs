//! Mine a whole git history into syntax-level diffs, and query them with SQL.
//!
//! ```no_run
//! use treering::{Database, MineOptions};
//!
//! treering::mine("path/to/repo", "history.db", &MineOptions::default())?;
//! let db = Database::open("history.db")?;
//! for row in db.query("SELECT op, count(*) FROM edits GROUP BY op")? {
//!     println!("{} {}", row[0], row[1]);
//! }
//! println!("{:?}", db.show("HEAD", None, None)?.stats());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Two texts need no database:
//!
//! ```
//! use treering::{DiffOptions, Language, Op};
//!
//! let java = Language::named("java").unwrap();
//! let report = treering::diff_texts(java, "int a = b + c;", "int a = b - c;", &DiffOptions::default());
//! assert_eq!(report.edits()[0].op, Op::Update);
//! ```
//!
//! This crate is the stable interface. The `treering-*` crates behind it may change in any release.

mod allocator;
mod diff;
mod inputs;
mod patch;
mod recent_blocks;

pub use allocator::{Allocator, use_mimalloc_for_parsing};
pub use diff::{DiffError, DiffOptions, diff_paths, diff_texts, diff_trees};
pub use patch::{ApplyError, apply_patch, patch_commit, patch_paths};
pub use treering_db::{Database, DbError, HistoryEntry, Rows, Value};
pub use treering_diff::{Change, MatchSettings, Matcher, Op, Optimizations, SettingError, Stats, UnknownMatcher};
pub use treering_export::{Dedupe, ExportError, ExportOptions, Format, Manifest, Recipe, Split, TableSummary, export};
pub use treering_mine::{
    ListEntry, MineError, MineOptions, Progress, Summary, Verification, mine, mine_observed, read_list, record_failure,
    verify,
};
pub use treering_patch::{
    BinaryMerge, FilePatch, MergeOptions, Merged, Misfit, Patch, PatchOptions, PatchSyntaxError, merge,
};
pub use treering_report::{
    Commit, ComponentVerdict, DeclarationChange, DeclarationName, EditSpans, MethodVerdict, Problem, Report, Span,
    SpanPair, TextOptions,
};
pub use treering_semantic::{Correspondence, Verdict};
pub use treering_syntax::{Encoding, Language, ParseSettings};
#[doc(hidden)]
pub use {diff::diff_inputs, inputs::Input, patch::replace_file};
