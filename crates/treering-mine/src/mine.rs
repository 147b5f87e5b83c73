//! One run: from a path or URL to a summary.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use gix::ObjectId;
use hashbrown::HashMap;
use parking_lot::Mutex;
use treering_dag::Dag;
use treering_db::{BlobKey, CommitId, Database, DbError, NodeCache, Packer, Repo, Stored, StoredDag, Writer};
use treering_syntax::{Language, PathFilter};

use crate::backlog::Backlog;
use crate::budget::Budget;
use crate::classify::Classifier;
use crate::error::{MineError, Result};
use crate::parse::Sources;
use crate::pipeline::Pipeline;
use crate::plan::Planner;
use crate::scope::{Scope, named_languages};
use crate::source::{Source, given_name};
use crate::storing::Mined;
use crate::top_files::Licenses;
use crate::work::{Reason, Work};
use crate::{MineOptions, Progress, Summary, amend, identity, origins, top_files};

/// The version of all that makes rows of trees: the matchers, lives and analyses. Raise it in each release that
/// gives the same trees other rows, and `--refresh` redoes the commits that have a lower one.
pub(crate) const RULES: u32 = 2;
/// A run that adds less than one commit in this many loads only the files that it needs.
const FEW: usize = 20;
/// How long a run that is not to wait still does so for a query to end.
const READERS: Duration = Duration::from_secs(30);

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
    let source = Source::open(repository.as_ref(), options, Budget::of(options), &mut progress)?;
    run_once(source, repository.as_ref(), database.as_ref(), options, progress)
}

pub(crate) fn run_once(
    source: Source,
    given: &Path,
    database: &Path,
    options: &MineOptions,
    mut progress: impl FnMut(Progress) + Send,
) -> Result<Summary> {
    let pool = thread_pool(options)?;
    let db = Mutex::new(open_database(database, options, &mut progress)?);
    let run = Run::register(source, &db, options.clone(), pool, Budget::of(options))?;
    run.complete(&given_name(given), None, &mut progress)
}

pub(crate) fn thread_pool(options: &MineOptions) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.jobs).build();
    pool.map_err(|error| MineError::Threads(error.to_string()))
}

/// Notes in the table `failed_repos` that a repository could not be mined. A later success removes the row.
pub fn record_failure(
    repository: impl AsRef<Path>,
    database: impl AsRef<Path>,
    error: &dyn std::error::Error,
) -> Result<(), MineError> {
    Ok(Database::open_to_write(database.as_ref())?
        .set_failure(&given_name(repository.as_ref()), Some(&error.to_string()))?)
}

pub(crate) fn open_database(
    path: &Path,
    options: &MineOptions,
    progress: &mut impl FnMut(Progress),
) -> Result<Database, DbError> {
    let is_cancelled = || options.cancel.load(Ordering::Relaxed);
    loop {
        let goes_on = |waited| {
            progress(Progress::Waiting);
            (options.wait || waited < READERS) && !is_cancelled()
        };
        match Database::open_after_readers(path, goes_on) {
            Err(DbError::Locked { .. }) if options.wait && !is_cancelled() => {
                progress(Progress::Waiting);
                std::thread::sleep(Duration::from_millis(200));
            }
            result => return result.and_then(|db| db.set_cache_size(Budget::of(options).pages()).map(|()| db)),
        }
    }
}

pub(crate) struct Run<'a> {
    source: Source,
    /// Runs of other repositories may share it. Each has its own pool, so a thread that holds it never takes their work.
    db: &'a Mutex<Database>,
    budget: Budget,
    repo: Repo,
    options: MineOptions,
    pool: rayon::ThreadPool,
    summary: Summary,
}

impl<'a> Run<'a> {
    /// Finds or adds the repository's row, and settles the scope that its commits share.
    pub(crate) fn register(
        mut source: Source,
        shared: &'a Mutex<Database>,
        mut options: MineOptions,
        pool: rayon::ThreadPool,
        budget: Budget,
    ) -> Result<Self> {
        let db = shared.lock();
        let found = identity::find(&db, Some(&source.reader), &source.location, options.name.as_deref())?;
        let continued = match &found {
            Some(repo) if !options.fresh && db.last_commit(repo)?.is_some() => Some((repo, Scope::parse(&repo.scope))),
            _ => None,
        };
        let adopted_scope = continued.as_ref().and_then(|(_, stored)| stored.adopt(&mut options));
        if adopted_scope.is_some() {
            source = source.reopen(&options, budget)?;
        }
        let scope = Scope::of(&options);
        let mut gained = Vec::new();
        if let Some((repo, stored)) = &continued {
            for language in stored.lacks(&options) {
                let has_files = db.has_path(repo, |path| Language::of_path(path) == Some(language))?;
                gained.extend(has_files.then(|| language.name().to_owned()));
            }
        }
        let repo = db.transaction(|| {
            match (&found, continued.as_ref().map(|(repo, stored)| scope.extend(&repo.name, stored))) {
                (Some(repo), Some(Ok(changed))) => db.change_reading(repo, &changed, !gained.is_empty(), RULES)?,
                // A scope that let no file through, as after a slip in --path, binds no later run.
                (Some(repo), Some(Err(refusal))) if db.has_path(repo, |_| true)? => return Err(refusal),
                (Some(repo), _) => db.empty_repo(repo)?,
                (None, _) => {}
            }
            let taken = db.repos()?;
            let new_name = || identity::new_name(&source.location, |name| taken.iter().any(|repo| repo.name == name));
            let name = found.as_ref().map(|repo| repo.name.clone()).or(options.name.clone()).unwrap_or_else(new_name);
            let repo = db.put_repo(&name, &source.location, &source.again, &scope.to_json())?;
            db.set_rules(&repo, RULES)?;
            // The refs go first, so that after an interrupted run questions can tell what is missing.
            if !options.follows {
                db.set_refs(&repo, &source.history.refs.listed())?;
            }
            Ok(repo)
        })?;
        let at_boundary = source
            .history
            .steps
            .iter()
            .filter(|step| source.repo.shallow.contains(&step.id) && !step.parents.is_empty());
        let shallow_boundary = at_boundary.map(|step| step.id.to_string()).collect();
        let summary =
            Summary { repo: repo.name.clone(), shallow_boundary, adopted_scope, gained, ..Summary::default() };
        let budget = budget.listing(source.history.steps.len());
        Ok(Self { source, db: shared, budget, repo, options, pool, summary })
    }

    /// The repository's name in the database.
    pub(crate) fn name(&self) -> &str {
        &self.repo.name
    }

    /// Does all that the repository lacks. Its row in `failed_repos` becomes `failure`.
    pub(crate) fn complete(
        mut self,
        given_name: &str,
        failure: Option<&str>,
        progress: &mut (impl FnMut(Progress) + Send),
    ) -> Result<Summary> {
        let stored = match &self.options.after {
            // Another run may have stored some of the new ones meanwhile.
            Some(ends) => {
                let new = self.source.history.steps.iter().map(|step| step.id.to_string());
                self.db.lock().stored_among(&self.repo, &Vec::from_iter(new.chain(ends.iter().cloned())))?
            }
            None => self.db.lock().stored_commits(&self.repo)?,
        };
        let reading = self.db.lock().current_reading(&self.repo)?;
        let work = Work::of(&self.source, &stored, reading, &self.options);
        let count = if self.options.after.is_some() { self.db.lock().commit_count(&self.repo)? } else { stored.len() };
        let are_few = work.tasks.len() * FEW < count;
        drop(stored);
        let last = self.source.history.steps.last();
        let licenses = last.map(|last| Licenses::of(&self.source.reader, last.id)).unwrap_or_default();
        std::thread::scope(|threads| {
            // A first run knows no licence yet, and has a core to spare while it starts.
            if count == 0 {
                _ = std::thread::Builder::new().spawn_scoped(threads, || licenses.name_all());
            }
            self.perform(work, are_few, progress)
        })?;
        self.settle(given_name, failure, &licenses, count == 0)?;
        if !self.summary.cancelled {
            let (cache, cancel) = (NodeCache::of_size(self.budget.nodes()), &self.options.cancel);
            let with_new = self.options.origins;
            let store = || origins::store_missing(&mut self.db.lock(), &self.repo, with_new, &cache, cancel, progress);
            self.summary.fixes = self.pool.install(store)?;
            self.summary.cancelled = (with_new || self.summary.fixes > 0) && cancel.load(Ordering::Relaxed);
        }
        self.finish()
    }

    /// Mines the commits that are to be mined, then amends those that lack something.
    fn perform(&mut self, work: Work, are_few: bool, progress: &mut (impl FnMut(Progress) + Send)) -> Result<()> {
        self.summary.already_stored = work.already_stored;
        let (mut done, total) = (0, (work.tasks.len() + work.lacking.len()) as u64);
        let mut advance = |count: usize| {
            done += count as u64;
            progress(Progress::Mining { done, total });
        };
        if !work.tasks.is_empty() {
            self.mine_commits(&work, are_few, &mut advance)?;
        }
        if !work.lacking.is_empty() {
            let (repo, options, summary) = ((&self.repo, &self.source.repo), &self.options, &mut self.summary);
            self.pool.install(|| {
                amend::run(&mut self.db.lock(), repo, &work.lacking, (options, self.budget), summary, &mut advance)
            })?;
        }
        self.summary.cancelled = done < total;
        Ok(())
    }

    fn mine_commits(&mut self, work: &Work, are_few: bool, advance: &mut (impl FnMut(usize) + Send)) -> Result<()> {
        let (db, budget, options, summary) = (self.db, self.budget, &self.options, &mut self.summary);
        let planner = &Planner {
            repo: &self.source.repo,
            paths: PathFilter::new(&options.paths, &options.exclude),
            classifier: Classifier::new(named_languages(options).to_vec()),
            first_parent: options.first_parent,
            sizes: treering_dag::Cache::sharded(1 << 15, 8),
        };
        let mut count = |batch: &[Mined<'_>]| {
            for Mined { task, commit } in batch.iter().filter(|mined| mined.is_wanted()) {
                match task.reason {
                    Reason::Reread { .. } => summary.reread += 1,
                    Reason::New | Reason::Mended => summary.commits += 1,
                }
                summary.add(
                    &commit.change.files,
                    &commit.change.problems,
                    commit.change.diffs.iter().map(|(_, diff)| &**diff),
                );
            }
            advance(batch.len());
        };
        let mut backlog = Backlog::new(&work.tasks, budget);
        let mut loads_all = !are_few && budget.holds(db.lock().node_count(&self.repo)?);
        while !backlog.is_empty() && !options.cancel.load(Ordering::Relaxed) {
            let dag = &Dag::default();
            let (known, packer) = start_epoch(&db.lock(), &self.repo, dag, loads_all, budget)?;
            let writer = Writer::new(&db.lock(), &self.repo, dag)?;
            let sources = Sources { known, settings: options.parsing, reads_text: options.languages.is_empty() };
            count(&[]);
            let pipeline = Pipeline { dag, options, db, budget, pool: &self.pool, planner };
            pipeline.run(&mut backlog, sources, (packer, writer), &mut count)?;
            tracing::info!(usage = ?dag.usage(), "ended an epoch");
            loads_all = false;
        }
        Ok(())
    }

    /// Stores what follows from the repository's state now: its licences, its tags and its people.
    fn settle(&mut self, given_name: &str, failure: Option<&str>, licenses: &Licenses, is_first: bool) -> Result<()> {
        let (db, repo, summary) = (self.db.lock(), &self.repo, &mut self.summary);
        let Source { reader, history, .. } = &self.source;
        Ok(db.transaction(|| {
            let is_whole = self.options.after.is_none();
            let gone = if is_whole && !is_first {
                unreachable(&self.source, db.stored_commits(repo)?)
            } else {
                Some(Vec::new())
            };
            summary.prune_refused = self.options.prune && gone.is_none();
            let gone = gone.unwrap_or_default();
            summary.unreachable = gone.len() as u64;
            if self.options.prune {
                db.forget_commits(&gone)?;
            }
            if !summary.cancelled {
                db.separate_late_rivals(repo)?;
            }
            summary.read_earlier = db.settle_readings(repo)?;
            db.set_failure(given_name, failure)?;
            if let Some(last) = history.steps.last() {
                db.set_licenses(repo, &licenses.files, |text| licenses.name(text))?;
                db.set_ignored(repo, &top_files::ignored(reader, last.id))?;
            }
            if is_whole {
                let tags = history.first_tags(reader);
                db.set_first_tags(repo, |sha| tags.get(&ObjectId::from_hex(sha.as_bytes()).ok()?).copied())?;
            }
            if self.options.follows && !summary.cancelled {
                db.set_refs(repo, &history.refs.listed())?;
            }
            if !self.options.bots.is_empty() {
                db.set_bots(repo, &self.options.bots)?;
            }
            db.settle_people(repo, reader.mailmap())
        })?)
    }

    /// Completes the summary, and makes the file whole.
    fn finish(mut self) -> Result<Summary> {
        let (db, repo, summary, history) = (self.db.lock(), &self.repo, &mut self.summary, &self.source.history);
        for path in self.options.paths.iter().filter(|_| !summary.cancelled && !history.steps.is_empty()) {
            let filter = PathFilter::new(std::slice::from_ref(path), &[]);
            if !db.has_path(repo, |path| filter.keeps(path))? {
                summary.unmatched_paths.push(path.clone());
            }
        }
        summary.matchers = Some(db.matchers(Some(repo))?).filter(|all| all.len() > 1).unwrap_or_default();
        summary.needs_log = !summary.cancelled && !db.make_whole()?;
        Ok(self.summary)
    }
}

/// The stored trees that an epoch starts with, and its packer.
fn start_epoch<'d>(
    db: &Database,
    repo: &Repo,
    dag: &'d Dag,
    loads_all: bool,
    budget: Budget,
) -> Result<(HashMap<BlobKey, treering_syntax::Source>, Packer<'d>)> {
    let mut loaded =
        if loads_all { StoredDag::load(db, repo, dag)? } else { StoredDag::on_demand(db, repo, budget.chunks())? };
    let reading = db.current_reading(repo)?;
    let known = std::mem::take(&mut loaded.sources).into_iter().filter(|(stored, _)| stored.reading == reading);
    let known = known.filter(|(stored, _)| stored.is_plain || stored.language.is_some());
    let known = known.map(|(stored, source)| ((stored.blob, stored.language), source)).collect();
    Ok((known, Packer::new(db, repo, dag, loaded)?))
}

/// The stored commits that neither this run nor any ref reaches, as after a rebase. `None` if that cannot be told.
fn unreachable(
    Source { repo, reader, history, .. }: &Source,
    mut stored: HashMap<String, Stored>,
) -> Option<Vec<CommitId>> {
    for step in &history.steps {
        stored.remove(&step.id.to_string());
    }
    if !stored.is_empty() {
        for id in repo.alive(reader, &history.refs).filter(|_| repo.shallow.is_empty())?.keys() {
            stored.remove(&id.to_string());
        }
    }
    Some(stored.into_values().map(|stored| stored.id).collect())
}
