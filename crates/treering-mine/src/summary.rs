//! What a run tells of itself.

use std::collections::BTreeMap;

use treering_change::{FileChange, LocatedDiff, Problem};

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// git is cloning or fetching.
    Fetching,
    /// Another writer has the database, or a long query keeps this one from starting.
    Waiting,
    /// The history is being listed, and earlier results loaded.
    Preparing,
    /// Commits are being mined.
    Mining {
        /// Those stored so far.
        done: u64,
        /// All that this run will store.
        total: u64,
    },
}

/// What a run did.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The repository's name in the database.
    pub repo: String,
    /// The commits that it stored.
    pub commits: u64,
    /// The selected commits that were stored before.
    pub already_stored: u64,
    /// Those of them to which it added the analyses or columns that they lacked.
    pub amended: u64,
    /// The fixes whose origins it looked for.
    pub fixes: u64,
    /// The commits of an earlier release that it mined again.
    pub reread: u64,
    /// The repository's commits that an earlier release read or diffed in another way.
    pub read_earlier: u64,
    /// The languages whose files earlier releases stored as plain text. Only the first run that parses them lists them.
    pub gained: Vec<String>,
    /// The flags of the stored scope that it took on, if any are not the default.
    pub adopted_scope: Option<String>,
    /// The changed files in the commits that it stored.
    pub files: u64,
    /// Those of them that were parsed and diffed.
    pub parsed_files: u64,
    /// The edits that it stored.
    pub edits: u64,
    /// The problems that it stored, by category.
    pub problems: BTreeMap<String, u64>,
    /// The selected commits whose parents a shallow clone left out.
    pub shallow_boundary: Vec<String>,
    /// Stored commits that no ref reaches any more. With `prune` they were removed.
    pub unreachable: u64,
    /// Whether nothing was pruned, because a ref or a commit could not be read.
    pub prune_refused: bool,
    /// The given paths that no stored commit changed.
    pub unmatched_paths: Vec<String>,
    /// The repository's matchers, if it has several.
    pub matchers: Vec<String>,
    /// Whether a reader kept part of the rows in the log beside the file.
    pub needs_log: bool,
    /// Whether it was cancelled before the end.
    pub cancelled: bool,
}

impl Summary {
    /// Counts what was stored of one commit.
    pub(crate) fn add<'a>(
        &mut self,
        files: &[FileChange],
        problems: &[Problem],
        diffs: impl Iterator<Item = &'a LocatedDiff>,
    ) {
        self.files += files.len() as u64;
        self.parsed_files += files.iter().filter(|file| file.is_parsed()).count() as u64;
        let mut reasons: Vec<&str> = problems.iter().map(|problem| &*problem.reason).collect();
        for diff in diffs {
            self.edits += diff.edits.len() as u64;
            reasons.extend(diff.problem);
        }
        for reason in reasons {
            *self.problems.entry(reason.split(':').next().unwrap_or_default().into()).or_default() += 1;
        }
    }

    /// What a user must hear even of a quiet run.
    pub fn warnings(&self) -> Vec<String> {
        let mut all: Vec<_> = self
            .unmatched_paths
            .iter()
            .map(|path| format!("--path {path} matches no file in the mined commits of {}", self.repo))
            .collect();
        if self.prune_refused {
            all.push("nothing was pruned: the clone is shallow, or a ref or commit cannot be read, so any commit may be alive; see `git fsck`".into());
        }
        if self.needs_log {
            all.push("a query is still running on an earlier state; until it ends, a copy of the database needs its -wal file too".into());
        }
        all
    }

    /// The words that name the languages which an earlier release did not parse, if there are any.
    fn gained_clause(&self) -> String {
        if self.gained.is_empty() {
            String::new()
        } else {
            format!(", with {} files as plain text", self.gained.join(" and "))
        }
    }

    /// What to say if stored rows are outdated.
    pub fn upgrade_note(&self) -> Option<String> {
        let commits =
            if self.read_earlier == 1 { "1 commit has".into() } else { format!("{} commits have", self.read_earlier) };
        let cause = self.gained_clause();
        (self.read_earlier > 0).then(|| {
            format!("{commits} outdated rows from an earlier release{cause}; `treering mine --refresh` redoes them.")
        })
    }
}
