//! Mining a history into a database.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use thiserror::Error;
use treering_mine as inner;

use crate::convert::{Convert, record, settings};
use crate::{Database, DbError, Language, MatchSettings, ParseSettings};

settings! {
    /// The settings of a run. The default mines all of `HEAD`'s history in every language.
    ///
    /// Options that leave the scope (`languages`, `paths`, `exclude`, `first_parent` and `parsing`) at its default
    /// take on that of a stored repository.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct MineOptions = inner::MineOptions {
        /// Revisions and ranges as git spells them: `main`, `v1..v2`, `^old`. None means `HEAD`.
        pub revisions: Vec<String>,
        /// Adds every ref.
        pub all: bool,
        /// Follows only first parents, and diffs each merge in full.
        pub first_parent: bool,
        /// The earliest commit time, in Unix seconds.
        pub since: Option<i64>,
        /// The latest commit time, in Unix seconds.
        pub until: Option<i64>,
        /// Folders, files or patterns to keep. None means all.
        pub paths: Vec<String>,
        /// Folders, files or patterns to leave out.
        pub exclude: Vec<String>,
        /// The languages to parse. None means all.
        pub languages: Vec<&'static Language>,
        /// How files are read.
        pub parsing: ParseSettings,
        /// The matcher and its limits.
        pub matching: MatchSettings,
        /// Also judges each changed Java method: textual or semantic. Stored commits that lack verdicts get them.
        pub semantic: bool,
        /// Also stores the origins of each commit whose message says that it fixes something.
        pub origins: bool,
        /// Text in the names or addresses of further bots. Any replaces what an earlier run gave.
        pub bots: Vec<String>,
        /// The repository's name in the database. By default it comes from the path or URL.
        pub name: Option<String>,
        /// First removes all that is stored of the repository.
        pub fresh: bool,
        /// Redoes the stored commits that an earlier release read or diffed in another way, as `mine --refresh` does.
        pub reread: bool,
        /// Removes stored commits that no ref reaches any more.
        pub prune: bool,
        /// Waits for another writer instead of failing.
        pub wait: bool,
        /// The number of threads that parse and diff. One more writes. Zero means one for each core.
        pub jobs: usize,
        /// About the most bytes of memory that the run takes. By default, 512 MiB. It changes no row.
        pub max_memory: Option<u64>,
        /// Where URLs are cloned. By default, `treering` in the user's cache folder.
        pub cache: Option<PathBuf>,
        /// Once this is set the run stops, and keeps what it has stored.
        pub cancel: Arc<AtomicBool>,
    }
}

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// git is cloning or fetching.
    Fetching,
    /// Another writer has the database.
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

impl Convert<Progress> for inner::Progress {
    fn convert(self) -> Progress {
        match self {
            Self::Fetching => Progress::Fetching,
            Self::Waiting => Progress::Waiting,
            Self::Preparing => Progress::Preparing,
            Self::Mining { done, total } => Progress::Mining { done, total },
        }
    }
}

record! {
    /// What a run did.
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct Summary = inner::Summary {
        /// The repository's name in the database.
        pub repo: String,
        /// The commits that it stored.
        pub commits: u64,
        /// The selected commits that were stored before.
        pub already_stored: u64,
        /// Those of them to which it added the analyses that they lacked.
        pub amended: u64,
        /// Those of an earlier release that it mined again.
        pub reread: u64,
        /// The repository's commits that an earlier release read or diffed in another way.
        pub read_earlier: u64,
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
        /// Whether it was cancelled before the end.
        pub cancelled: bool,
    }
}

record! {
    /// One repository of a list.
    #[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
    #[non_exhaustive]
    pub struct ListEntry = inner::ListEntry {
        /// Its path or URL.
        pub repository: PathBuf,
        /// The commit or range to which it is pinned.
        pub revision: Option<String>,
        /// The name that it gets if the list is mined into a new database.
        pub name: String,
    }
}

record! {
    /// What [`verify`] checked, and what it found.
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct Verification = inner::Verification {
        /// The stored files that it printed.
        pub files: u64,
        /// The stored scripts that it replayed.
        pub scripts: u64,
        /// The files that were not parsed afresh, because another release's table made their trees.
        pub not_reparsed: u64,
        /// What is wrong. The database is sound if this is empty.
        pub faults: Vec<String>,
    }
}

/// Why a repository could not be mined.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum MineError {
    /// There is nothing at that path.
    #[error("{0} does not exist; give the path or URL of a git repository")]
    NotFound(PathBuf),
    /// The path is no repository, nor inside one.
    #[error("{0} is not a git repository, nor inside one")]
    NotARepository(PathBuf),
    /// The repository cannot be read.
    #[error("cannot read the repository {repo}: {cause}")]
    Unreadable {
        /// The repository.
        repo: String,
        /// What is wrong, and the way out if there is one.
        cause: String,
    },
    /// The repository has no history.
    #[error("{0} has no commits yet")]
    Empty(String),
    /// A revision names no commit.
    #[error("unknown revision `{revision}` in {repo}: {cause}")]
    Revision {
        /// The repository.
        repo: String,
        /// What the user gave.
        revision: String,
        /// Why it names no commit.
        cause: String,
    },
    /// git could not clone or fetch.
    #[error("cannot fetch {url}: {cause}")]
    Fetch {
        /// The URL, without any password.
        url: String,
        /// What git said.
        cause: String,
    },
    /// The stored rows were made with other settings, and would not fit together with new ones.
    #[error(
        "{repo} is stored with {stored}, and this run has {wanted}; use the same settings or give none, \
         store it a second time with --name, or replace its rows with --fresh"
    )]
    Scope {
        /// The repository's name.
        repo: String,
        /// The stored settings that differ.
        stored: String,
        /// The same in this run.
        wanted: String,
    },
    /// A list of repositories cannot be used.
    #[error("cannot use the list {file}: {cause}")]
    List {
        /// The list.
        file: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The system would not start the threads.
    #[error("cannot start threads: {0}; try a lower --jobs")]
    Threads(String),
    /// The database failed.
    #[error(transparent)]
    Database(#[from] DbError),
}

impl Convert<MineError> for inner::MineError {
    fn convert(self) -> MineError {
        match self {
            Self::NotFound(path) => MineError::NotFound(path),
            Self::NotARepository(path) => MineError::NotARepository(path),
            Self::Unreadable { repo, cause } => MineError::Unreadable { repo, cause },
            Self::Empty(cause) => MineError::Empty(cause),
            Self::Revision { repo, revision, cause } => MineError::Revision { repo, revision, cause },
            Self::Fetch { url, cause } => MineError::Fetch { url, cause },
            Self::Scope { repo, stored, wanted } => MineError::Scope { repo, stored, wanted },
            Self::List { file, cause } => MineError::List { file, cause },
            Self::Threads(cause) => MineError::Threads(cause),
            Self::Database(error) => MineError::Database(error.convert()),
        }
    }
}

/// Diffs the history of the repository at a path or URL into a database, which is created if
/// need be. Commits that are stored already are skipped.
pub fn mine(
    repository: impl AsRef<Path>,
    database: impl AsRef<Path>,
    options: &MineOptions,
) -> Result<Summary, MineError> {
    mine_observed(repository, database, options, |_| {})
}

/// The same as [`mine`], telling `progress` how it goes.
pub fn mine_observed(
    repository: impl AsRef<Path>,
    database: impl AsRef<Path>,
    options: &MineOptions,
    mut progress: impl FnMut(Progress) + Send,
) -> Result<Summary, MineError> {
    let options = options.clone().convert();
    inner::mine_observed(repository, database, &options, |step| progress(step.convert())).convert()
}

/// Notes in the table `failed_repos` that a repository could not be mined. A later success removes the row.
pub fn record_failure(
    repository: impl AsRef<Path>,
    database: impl AsRef<Path>,
    error: &MineError,
) -> Result<(), MineError> {
    inner::record_failure(repository, database, error).convert()
}

/// Reads a list: a path or URL on each line, and maybe a commit after a space, a comma or an `@`.
///
/// `#` starts a comment. A CSV header may name the columns. A relative path is taken from the
/// list's folder if it exists there.
pub fn read_list(file: impl AsRef<Path>) -> Result<Vec<ListEntry>, MineError> {
    inner::read_list(file).convert()
}

/// Replays every stored script, and prints every stored file to compare it with its blob id.
/// With `reparse`, each file is also parsed afresh, and must give the stored tree.
pub fn verify(db: &Database, reparse: bool) -> Result<Verification, MineError> {
    inner::verify(&db.0, reparse).convert()
}
