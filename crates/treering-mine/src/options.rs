//! What to mine, and how.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use treering_diff::MatchSettings;
use treering_syntax::{Language, ParseSettings};

/// The settings of a run. The default mines all of `HEAD`'s history in every language.
#[derive(Clone, Debug, Default)]
pub struct MineOptions {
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
    /// Mines again the stored commits that an earlier release read or diffed in another way.
    pub reread: bool,
    /// The scope is meant even where it is the default one, so a stored repository's is not taken on.
    pub exact_scope: bool,
    /// Removes stored commits that no ref reaches any more.
    pub prune: bool,
    /// Waits for another writer, or a long reader, instead of failing.
    pub wait: bool,
    /// The number of threads that parse and diff. One more writes. Zero means one for each core.
    pub jobs: usize,
    /// About the most bytes of memory that the run takes. By default, 512 MiB. It changes no row.
    pub max_memory: Option<u64>,
    /// Where URLs are cloned. By default, `treering` in the user's cache folder.
    pub cache: Option<PathBuf>,
    /// How long a remote may say nothing. By default, a minute.
    pub fetch_timeout: Option<Duration>,
    /// git asks for no password and follows no redirect.
    pub unattended: bool,
    /// The database only ever gets whole histories of one clone. Its refs are stored last, so they tell that a run ended.
    pub follows: bool,
    /// The stored commits at which the walk ends, if it is known that nothing before them needs a look.
    pub after: Option<Vec<String>>,
    /// Once this is set the run stops, and keeps what it has stored.
    pub cancel: Arc<AtomicBool>,
}
