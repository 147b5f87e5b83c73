//! Datasets.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};
use thiserror::Error;
use treering_export as inner;

use crate::convert::{Convert, choice, opaque, settings};
use crate::{Database, DbError, Verdict};

choice! {
    /// The format of a dataset's files.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    #[non_exhaustive]
    pub enum Format = inner::Format {
        /// Parquet, with typed columns and zstd.
        #[default]
        Parquet,
        /// One JSON object to a line.
        Jsonl,
        /// CSV with a header.
        Csv,
    }
}

choice! {
    /// When two rows count as one.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    #[non_exhaustive]
    pub enum Dedupe = inner::Dedupe {
        /// When their code before and after is the same, layout aside.
        #[default]
        Exact,
        /// Also when it differs only by a consistent renaming, or in its comments.
        Renaming,
        /// Never. Equal rows still go into the same split.
        None,
    }
}

choice! {
    /// How rows are divided into `train`, `validation` and `test`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    #[non_exhaustive]
    pub enum Split = inner::Split {
        /// The latest commits are `test`, and those before them `validation`.
        #[default]
        Time,
        /// Whole repositories, in an order that the seed decides.
        Repo,
        /// All rows are `train`.
        None,
        /// Whole declarations, with those that share code with them, in an order that the seed decides.
        Declaration,
        /// The latest commits, without their rows whose declaration is in an earlier split. No commit and no declaration is then in two.
        Both,
    }
}

settings! {
    /// The settings of an export. The default keeps every distinct row, and splits 80:10:10 by time.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    #[non_exhaustive]
    pub struct ExportOptions = inner::ExportOptions {
        /// The format of the files.
        pub format: Format,
        /// When two rows count as one. The earliest is kept.
        pub dedupe: Dedupe,
        /// How rows are divided.
        pub split: Split,
        /// The percentages for `validation` and for `test`.
        pub held_out: [u8; 2],
        /// Decides a split by repository or declaration, and the rows that `max_per_commit` keeps.
        pub seed: u64,
        /// Divides each repository by itself, so that each has rows in every split.
        pub per_repo: bool,
        /// Keeps at most this many rows of one commit, after deduplication.
        pub max_per_commit: Option<u64>,
        /// Adds to each pair the declarations that it uses, as they were before the change.
        pub context: bool,
        /// Only these repositories. None means all.
        pub repos: Vec<String>,
        /// Only these languages. None means all.
        pub languages: Vec<String>,
        /// Only these folders, files or patterns. None means all.
        pub paths: Vec<String>,
        /// Not these folders, files or patterns.
        pub exclude: Vec<String>,
        /// Only tests, or no tests. They are known by their paths, and inside other files by their marks.
        pub tests: Option<bool>,
        /// Leaves out generated and vendored code.
        pub no_generated: bool,
        /// Leaves out the commits of bots.
        pub no_bots: bool,
        /// Leaves out the rows that the column `trivial` marks, such as changes of comments, versions or messages.
        pub no_trivial: bool,
        /// Leaves out the rows whose change is explained by refactorings or formatting alone.
        pub no_refactorings: bool,
        /// Only methods with this verdict. Rows that have none are left out.
        pub verdict: Option<Verdict>,
        /// The fewest bytes in a row's larger side.
        pub min_size: Option<u64>,
        /// The most bytes in a row's larger side.
        pub max_size: Option<u64>,
        /// The earliest commit time, in Unix seconds.
        pub since: Option<i64>,
        /// The latest commit time, in Unix seconds.
        pub until: Option<i64>,
        /// Keeps authors' names and addresses, in columns and in messages.
        pub authors: bool,
        /// In CSV, puts no `'` before text that a spreadsheet would run as a formula.
        pub raw_csv: bool,
        /// Adds the columns `_key` and `_row`, by which several exports can be deduplicated together.
        pub keys: bool,
        /// A new file starts after about this many bytes of values.
        pub shard_size: u64,
        /// Replaces an existing dataset.
        #[serde(skip)]
        pub force: bool,
        /// Once this is set the export stops, and leaves no files.
        #[serde(skip)]
        pub cancel: Arc<AtomicBool>,
    }
}

opaque! {
    /// What a dataset is made from.
    #[derive(Clone, Debug)]
    pub struct Recipe = inner::Recipe;
}

impl Recipe {
    /// The names of the built-in recipes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        inner::Recipe::names()
    }

    /// The built-in recipe of that name.
    pub fn built_in(name: &str) -> Option<Self> {
        inner::Recipe::built_in(name).convert()
    }

    /// A built-in recipe's name, a recipe's file, or a query.
    pub fn find(what: &str) -> Result<Self, ExportError> {
        inner::Recipe::find(what).convert()
    }

    /// The matches of a pattern that commits added or removed, or with `to` the edits from the one to the other.
    /// With no `languages`, each stored one that reads the patterns is searched.
    pub fn search(pattern: &str, to: Option<&str>, languages: &[String]) -> Result<Self, ExportError> {
        inner::Recipe::search(pattern, to, languages).convert()
    }

    /// A recipe from its text.
    pub fn from_sql(name: &str, text: &str) -> Result<Self, ExportError> {
        inner::Recipe::from_sql(name, text).convert()
    }

    /// Its text.
    pub fn text(&self) -> &str {
        self.0.text()
    }

    /// What it says of itself.
    pub fn description(&self) -> &str {
        self.0.description()
    }
}

/// One table of a dataset.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableSummary {
    /// Its folder: `data`, unless the recipe names its tables.
    pub name: String,
    /// The rows that the recipe gave.
    pub selected: u64,
    /// The rows that each filter removed.
    pub filtered: BTreeMap<String, u64>,
    /// The rows that deduplication removed.
    pub duplicates: u64,
    /// The rows that their commit had beyond `max_per_commit`.
    pub over_limit: u64,
    /// The rows that were removed because a near-duplicate is in another split.
    pub near_duplicates: u64,
    /// The rows in each split that has a file.
    pub rows: BTreeMap<&'static str, u64>,
    /// Where the splits are not as asked, and why.
    pub warnings: Vec<String>,
    whole: inner::TableSummary,
}

impl Convert<TableSummary> for inner::TableSummary {
    fn convert(self) -> TableSummary {
        let Self { name, selected, filtered, duplicates, over_limit, near_duplicates, rows, warnings, .. } =
            self.clone();
        TableSummary { name, selected, filtered, duplicates, over_limit, near_duplicates, rows, warnings, whole: self }
    }
}

impl Convert<inner::TableSummary> for TableSummary {
    fn convert(self) -> inner::TableSummary {
        let mut whole = self.whole;
        whole.name = self.name;
        whole.selected = self.selected;
        whole.filtered = self.filtered;
        whole.duplicates = self.duplicates;
        whole.over_limit = self.over_limit;
        whole.near_duplicates = self.near_duplicates;
        whole.rows = self.rows;
        whole.warnings = self.warnings;
        whole
    }
}

impl Serialize for TableSummary {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        inner::TableSummary::serialize(&self.clone().convert(), serializer)
    }
}

/// All that is needed to check a dataset, or to make it again. It serialises as `manifest.json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Manifest {
    /// What was written.
    pub tables: Vec<TableSummary>,
    whole: inner::Manifest,
}

impl Convert<Manifest> for inner::Manifest {
    fn convert(mut self) -> Manifest {
        Manifest { tables: std::mem::take(&mut self.tables).convert(), whole: self }
    }
}

impl Serialize for Manifest {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut whole = self.whole.clone();
        whole.tables = self.tables.clone().convert();
        whole.serialize(serializer)
    }
}

/// Why a dataset could not be written.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The recipe is unknown or malformed, or lacks a column that a setting needs.
    #[error("{0}")]
    Recipe(String),
    /// The folder is in use.
    #[error("{0} exists already; give --force to replace a dataset, or name another folder")]
    Exists(PathBuf),
    /// The folder holds something other than a dataset.
    #[error("{0} is not a treering dataset, so it was left as it is; name another folder")]
    Foreign(PathBuf),
    /// A file could not be written.
    #[error("cannot write the dataset: {0}")]
    Write(String),
    /// The database or the query failed.
    #[error(transparent)]
    Database(#[from] DbError),
    /// It was told to stop.
    #[error("the export was stopped, and left no files")]
    Cancelled,
}

impl Convert<ExportError> for inner::ExportError {
    fn convert(self) -> ExportError {
        match self {
            Self::Recipe(cause) => ExportError::Recipe(cause),
            Self::Exists(path) => ExportError::Exists(path),
            Self::Foreign(path) => ExportError::Foreign(path),
            Self::Write(cause) => ExportError::Write(cause),
            Self::Cancelled => ExportError::Cancelled,
            Self::Database(error) => ExportError::Database(error.convert()),
        }
    }
}

impl From<std::io::Error> for ExportError {
    fn from(error: std::io::Error) -> Self {
        Self::Write(error.to_string())
    }
}

impl From<rusqlite::Error> for ExportError {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error.into())
    }
}

/// Writes a dataset into the new folder `out`. The same database and settings give the same bytes.
pub fn export(
    db: &Database,
    recipe: &Recipe,
    out: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<Manifest, ExportError> {
    inner::export(&db.0, &recipe.0, out, &options.clone().convert()).convert()
}

/// Where the export of one table stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportProgress {
    /// Rows are being chosen.
    Selecting {
        /// Those seen so far.
        rows: u64,
    },
    /// Rows are being written.
    Writing {
        /// Those passed so far.
        done: u64,
        /// All that the filters kept.
        total: u64,
    },
}

/// The same as [`export`], telling `progress` of each row.
pub fn export_observed(
    db: &Database,
    recipe: &Recipe,
    out: impl AsRef<Path>,
    options: &ExportOptions,
    mut progress: impl FnMut(ExportProgress),
) -> Result<Manifest, ExportError> {
    let observer = |step| match step {
        inner::Progress::Selecting { rows } => progress(ExportProgress::Selecting { rows }),
        inner::Progress::Writing { done, total } => progress(ExportProgress::Writing { done, total }),
    };
    inner::export_observed(&db.0, &recipe.0, out, &options.clone().convert(), observer).convert()
}
