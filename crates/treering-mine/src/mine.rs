//! One run: from a path or URL to a summary.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use hashbrown::{HashMap, HashSet};
use treering_dag::Dag;
use treering_db::{Analyses, CommitRows, Database, DbError, Repo, Stored, StoredDag, Writer};
use treering_syntax::PathFilter;

use crate::error::{MineError, Result};
use crate::git::{History, Reader, Repository, Step};
use crate::parse::Sources;
use crate::pipeline::Pipeline;
use crate::plan::{Planner, Task};
use crate::remote::Remote;
use crate::scope::Scope;
use crate::{MineOptions, identity, license};

/// A run that adds less than one commit in this many loads only the files that it needs.
const FEW: usize = 20;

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

/// What a run did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The repository's name in the database.
    pub repo: String,
    /// The commits that it stored.
    pub commits: u64,
    /// The selected commits that were stored before.
    pub already_stored: u64,
    /// Those of them to which it added the patterns or verdicts that they lacked.
    pub amended: u64,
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
    /// Whether it was cancelled before the end.
    pub cancelled: bool,
}

impl Summary {
    fn add(&mut self, rows: &CommitRows) {
        if rows.commit.amends {
            self.amended += 1;
            return;
        }
        self.commits += 1;
        self.files += rows.files.len() as u64;
        self.parsed_files += rows.files.iter().filter(|file| file.is_parsed()).count() as u64;
        self.edits += rows.diff.edit_count() as u64;
        for reason in rows.problems.iter().map(|problem| &*problem.reason).chain(rows.diff.problem()) {
            *self.problems.entry(reason.split(':').next().unwrap_or_default().into()).or_default() += 1;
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
    // All that can be wrong with the repository shows before the database is touched.
    let (repo, location) = open(repository.as_ref(), options, &mut progress)?;
    progress(Progress::Preparing);
    let reader = repo.reader();
    let history = repo.history(&reader, options)?;
    tracing::info!(commits = history.steps.len(), "listed the history of {location}");
    let pool = thread_pool(options.jobs)?;

    let mut db = open_database(database.as_ref(), options, &mut progress)?;
    let (stored_repo, scope) = register(&db, &reader, &location, options)?;
    let stored = db.stored_commits(&stored_repo, &options.matching.label())?;
    let analyses = Analyses::of_run(options.semantic);
    let tasks = tasks(&repo, &reader, &history.steps, &stored, analyses);
    let at_boundary = |step: &&Step| repo.shallow.contains(&step.id) && !step.parents.is_empty();
    let mut summary = Summary {
        repo: stored_repo.name.clone(),
        already_stored: (history.steps.len() - tasks.iter().filter(|task| !task.amends).count()) as u64,
        shallow_boundary: history.steps.iter().filter(at_boundary).map(|step| step.id.to_string()).collect(),
        ..Summary::default()
    };

    if !tasks.is_empty() {
        let dag = Dag::default();
        let planner = Planner {
            repo: &repo,
            paths: PathFilter::new(&options.paths, &options.exclude),
            languages: scope.languages(),
            first_parent: options.first_parent,
        };
        let mut loaded = if tasks.len() * FEW < stored.len() {
            let (blobs, commits) = planner.needs(&reader, &tasks)?;
            StoredDag::load_part(&db, &stored_repo, &dag, blobs, commits)?
        } else {
            StoredDag::load(&db, &stored_repo, &dag)?
        };
        tracing::info!(nodes = dag.usage().layouts, "loaded the stored DAG");
        let writer = Writer::new(&mut db, &stored_repo, &dag, &mut loaded, &options.matching, analyses)?;
        let sources = Sources { known: loaded.sources, settings: options.parsing, texts: Default::default() };
        let total = tasks.len() as u64;
        progress(Progress::Mining { done: 0, total });
        let count = |batch: &[CommitRows]| {
            batch.iter().for_each(|rows| summary.add(rows));
            progress(Progress::Mining { done: summary.commits + summary.amended, total });
        };
        pool.install(|| {
            Pipeline { dag: &dag, options, planner, analyzer: Default::default() }.run(&tasks, sources, writer, count)
        })?;
        summary.cancelled = summary.commits + summary.amended < total;
        tracing::info!(usage = ?dag.usage(), "mined");
    }

    db.transaction(|| {
        let gone = unreachable(&repo, &reader, &history, stored);
        summary.unreachable = gone.len() as u64;
        if options.prune {
            db.forget_commits(&gone)?;
        }
        let refs: Vec<_> = history.refs.iter().map(|(name, id)| (name.clone(), id.to_string())).collect();
        db.set_failure(&given_name(repository.as_ref()), None)?;
        history.steps.last().map_or(Ok(()), |last| db.set_licenses(&stored_repo, &license::find(&reader, last.id)))?;
        db.set_refs(&stored_repo, &refs)?;
        db.apply_mailmap(&stored_repo, reader.mailmap())
    })?;
    Ok(summary)
}

/// Notes in the table `failed_repos` that a repository could not be mined. A later success removes the row.
pub fn record_failure(
    repository: impl AsRef<Path>,
    database: impl AsRef<Path>,
    error: &MineError,
) -> Result<(), MineError> {
    Ok(Database::open_to_write(database.as_ref())?
        .set_failure(&given_name(repository.as_ref()), Some(&error.to_string()))?)
}

/// The folder that holds the repository at or above `path`. For a linked work tree it is the main one.
pub fn repository_folder(path: &Path) -> Result<std::path::PathBuf, MineError> {
    Ok(Repository::open(path, path.display().to_string(), 1 << 20)?.folder)
}

/// The stored repository that mining this path or URL would extend. It fetches nothing.
pub fn stored_repository(db: &Database, source: &Path, options: &MineOptions) -> Result<Option<Repo>, MineError> {
    let (reader, location) = match Remote::parse(source) {
        Some(remote) => (None, remote.location()),
        None => open(source, options, &mut |_| {}).map(|(repo, location)| (Some(repo.reader()), location))?,
    };
    identity::find(db, reader.as_ref(), &location, options.name.as_deref())
}

/// A path or URL as it was given, without any password.
fn given_name(source: &Path) -> String {
    Remote::parse(source).map_or(source.display().to_string(), |remote| remote.location())
}

pub(crate) fn thread_pool(jobs: usize) -> Result<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(jobs).build().map_err(|error| MineError::Threads(error.to_string()))
}

/// The repository, and the location by which the database knows it.
fn open(source: &Path, options: &MineOptions, progress: &mut impl FnMut(Progress)) -> Result<(Repository, String)> {
    // Unpacking a delta takes twice its larger side, and trees and commits must fit as well.
    let most_bytes = options.parsing.max_file_size.min(1 << 30).saturating_mul(4).max(128 << 20);
    if let Some(remote) = Remote::parse(source) {
        progress(Progress::Fetching);
        let clone = remote.fetch(options)?;
        return Ok((Repository::open(&clone, remote.location(), most_bytes)?, remote.location()));
    }
    let label = source.canonicalize().unwrap_or_else(|_| source.into()).display().to_string();
    let repo = Repository::open(source, label, most_bytes)?;
    let location = repo.folder.display().to_string();
    Ok((repo, location))
}

fn open_database(path: &Path, options: &MineOptions, progress: &mut impl FnMut(Progress)) -> Result<Database, DbError> {
    loop {
        match Database::open_to_write(path) {
            Err(DbError::Locked { .. }) if options.wait && !options.cancel.load(Ordering::Relaxed) => {
                progress(Progress::Waiting);
                std::thread::sleep(Duration::from_millis(200));
            }
            result => return result,
        }
    }
}

/// Finds or adds the repository's row, and settles the scope that its commits share.
fn register(db: &Database, reader: &Reader, location: &str, options: &MineOptions) -> Result<(Repo, Scope)> {
    db.transaction(|| {
        let mut scope = Scope::of(options);
        let name = match identity::find(db, Some(reader), location, options.name.as_deref())? {
            Some(repo) if options.fresh || db.last_commit(&repo)?.is_none() => {
                db.empty_repo(&repo).map(|()| repo.name)?
            }
            Some(repo) => {
                scope = scope.extend(&repo.name, &repo.scope)?;
                repo.name
            }
            None => {
                let taken = db.repos()?;
                options
                    .name
                    .clone()
                    .unwrap_or_else(|| identity::new_name(location, |name| taken.iter().any(|repo| repo.name == name)))
            }
        };
        Ok((db.put_repo(&name, location, &scope.to_json())?, scope))
    })
}

/// The commits that are new, new to this matcher, without an analysis, or whose missing objects have come.
fn tasks(
    repo: &Repository,
    reader: &Reader,
    steps: &[Step],
    stored: &HashMap<String, Stored>,
    analyses: Analyses,
) -> Vec<Task> {
    let mut tasks = Vec::new();
    let (mut pending, mut mended) = (HashSet::new(), false);
    for step in steps {
        let known = stored.get(&step.id.to_string());
        let can_read = |object: &String| reader.has(object) && !repo.shallow.contains(&step.id);
        // A tree that was stored without its base may be whole once an earlier commit is.
        let replaces = known.is_some_and(|known| known.missing.iter().any(can_read) || (mended && !known.has_root));
        mended |= replaces;
        let amends = !replaces && known.is_some_and(|known| known.diffed);
        if !amends || known.is_some_and(|known| !known.analyses.has(analyses)) {
            let has_root = |parent: &gix::ObjectId| {
                pending.contains(parent) || stored.get(&parent.to_string()).is_some_and(|known| known.has_root)
            };
            tasks.push(Task { id: step.id, has_base: step.parents.first().is_some_and(has_root), replaces, amends });
            pending.insert(step.id);
        }
    }
    tasks
}

/// The stored commits that neither this run nor any ref reaches, as after a rebase.
fn unreachable(
    repo: &Repository,
    reader: &Reader,
    history: &History,
    mut stored: HashMap<String, Stored>,
) -> Vec<treering_db::CommitId> {
    history.steps.iter().for_each(|step| drop(stored.remove(&step.id.to_string())));
    // A shallow clone cannot tell what its refs reach.
    if stored.is_empty() || !repo.shallow.is_empty() {
        return Vec::new();
    }
    let reached = repo.reachable(reader, history.refs.iter().map(|entry| entry.1).collect(), &HashSet::new(), false);
    reached.keys().for_each(|id| drop(stored.remove(&id.to_string())));
    stored.into_values().map(|stored| stored.id).collect()
}
