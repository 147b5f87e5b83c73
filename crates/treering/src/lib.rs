//! Mine a whole git history into syntax-level diffs, and query them with SQL.
//!
//! ```no_run
//! use treering::{Database, MineOptions};
//!
//! treering::mine("path/to/repo", "history.db", &MineOptions::default())?;
//! let db = Database::open("history.db")?;
//! for row in db.query("SELECT op, count(*) FROM edits WHERE matcher = 'auto' GROUP BY op")? {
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
//! This crate is the stable interface, and every type in it is its own. The `treering-*` crates
//! behind it may change in any release.

mod allocator;
mod blame;
mod changes;
mod convert;
mod database;
mod diff;
mod edits;
mod export;
mod history;
mod languages;
mod matching;
mod merge;
mod mine;
mod patch;
mod refactorings;
mod report;
mod search;
mod shelves;
mod uses;
mod value;
mod verdicts;

pub use allocator::{Allocator, use_mimalloc_for_parsing};
pub use blame::{BlameOptions, BlamedPart, Origin};
pub use changes::{Change, Commit, DeclarationChange, DeclarationName, Problem};
pub use database::{Database, DbError, QueryOptions, Rows};
pub use diff::{DiffError, DiffOptions, diff_paths, diff_texts, diff_trees};
pub use edits::{EditSpans, Op, Span, SpanPair, Stats};
pub use export::{
    Dedupe, ExportError, ExportOptions, ExportProgress, Format, Manifest, Recipe, Split, TableSummary, export,
    export_observed,
};
pub use history::HistoryEntry;
pub use languages::{Encoding, Language, ParseSettings, Skip};
pub use matching::{MatchSettings, Matcher, Optimizations, SettingError, UnknownMatcher};
pub use merge::{BinaryMerge, ConflictStyle, MergeOptions, Merged, merge};
pub use mine::{
    ListEntry, MineError, MineOptions, Progress, Summary, Verification, mine, mine_observed, read_list, record_failure,
    verify,
};
pub use patch::{
    ApplyError, FilePatch, Misfit, Patch, PatchOptions, PatchSyntaxError, apply_patch, patch_commit, patch_paths,
};
pub use refactorings::{Refactoring, RefactoringEnd};
pub use report::{Report, TextOptions};
pub use search::{CodeMatch, MatchChange, MatchCount, MatchEdit, SearchOptions, Searched};
pub use uses::{Use, UseChange, Uses};
pub use value::Value;
pub use verdicts::{ComponentVerdict, Correspondence, MethodVerdict, Verdict};
