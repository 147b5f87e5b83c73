//! What goes into a dataset, and in what form.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};
use treering_syntax::Language;

use crate::error::{ExportError, Result};

/// The format of a dataset's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// Parquet, with typed columns and zstd.
    #[default]
    Parquet,
    /// One JSON object to a line.
    Jsonl,
    /// CSV with a header.
    Csv,
}

/// When two rows count as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dedupe {
    /// When their code before and after is the same, layout aside.
    #[default]
    Exact,
    /// Also when it differs only by a consistent renaming, or in its comments.
    Renaming,
    /// Never. Equal rows still go into the same split.
    None,
}

/// How rows are divided into `train`, `validation` and `test`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Split {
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

impl Split {
    /// Whether later commits are held out.
    pub(crate) fn goes_by_time(self) -> bool {
        matches!(self, Self::Time | Self::Both)
    }

    /// Whether each declaration has all its rows in one split.
    pub(crate) fn parts_declarations(self) -> bool {
        matches!(self, Self::Declaration | Self::Both)
    }

    /// What a row is that was removed for the sake of one in another split.
    pub fn clash(self) -> &'static str {
        if self == Self::Both {
            "whose declaration or code is in another split"
        } else {
            "with a near-duplicate in another split"
        }
    }
}

/// The settings of an export. The default keeps every distinct row, and splits 80:10:10 by time.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ExportOptions {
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
    pub verdict: Option<treering_semantic::Verdict>,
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
    /// Writes every row that the filters keep, with a column `_facts` for [`divide_pieces`](crate::divide_pieces).
    #[serde(skip)]
    pub piece: bool,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self {
            format: Format::default(),
            dedupe: Dedupe::default(),
            split: Split::default(),
            held_out: [10, 10],
            seed: 0,
            per_repo: false,
            max_per_commit: None,
            context: false,
            repos: Vec::new(),
            languages: Vec::new(),
            paths: Vec::new(),
            exclude: Vec::new(),
            tests: None,
            no_generated: false,
            no_bots: false,
            no_trivial: false,
            no_refactorings: false,
            verdict: None,
            min_size: None,
            max_size: None,
            since: None,
            until: None,
            authors: false,
            raw_csv: false,
            keys: false,
            shard_size: 512 << 20,
            force: false,
            cancel: Arc::default(),
            piece: false,
        }
    }
}

impl ExportOptions {
    /// Fails if the settings contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(name) = self.languages.iter().find(|name| Language::known_as(name).is_none()) {
            let all = Vec::from_iter(Language::all().iter().map(|own| own.name())).join(", ");
            return Err(ExportError::Recipe(format!("there is no language `{name}`; there are: {all}")));
        }
        let fault = if self.held_out.iter().map(|&percent| u32::from(percent)).sum::<u32>() >= 100 {
            "validation and test must leave some percent for train"
        } else if self.max_per_commit == Some(0) {
            "--max-per-commit must be at least 1"
        } else if self.per_repo && matches!(self.split, Split::Repo | Split::None) {
            "--per-repo needs a split by time or by declaration"
        } else {
            return Ok(());
        };
        Err(ExportError::Recipe(fault.into()))
    }
}
