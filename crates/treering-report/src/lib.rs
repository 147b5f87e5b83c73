//! A diff together with its files, as people and programs read it.
//!
//! A [`Report`] owns all that it needs, whether it was just computed or read from a database, so
//! every command and format has one path from trees to output.

mod api;
mod colours;
mod columns;
mod differences;
mod digest;
mod folds;
mod gumtree_json;
mod html;
mod hunks;
mod json;
mod markdown;
mod marks;
mod refactorings;
mod report;
mod rows;
mod span;
mod style;
mod summary;
mod text;
mod verdicts;
mod view;
mod words;
mod wrapping;

pub use api::{write_api_markdown, write_api_text};
pub use html::{DIFF_SCRIPTS, DIFF_STYLE};
pub use json::JsonReport;
pub use markdown::Review;
pub use refactorings::{MinerRefactoring, NamedRefactoring, RefactoringEnd};
pub use report::Report;
pub use span::{EditSpans, Span, SpanPair};
pub use style::{TextOptions, printable};
pub use summary::DeclarationChange;
pub use verdicts::{ComponentVerdict, MethodVerdict};
pub use view::DiffView;
