//! Mines several repositories at once into one database.
//!
//! They share its one connection, and take turns with each batch. They are registered in the order
//! of the list, so each gets the name that it would get if they went one after another.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use hashbrown::{HashMap, HashSet};
use parking_lot::Mutex;
use treering_db::Database;

use crate::budget::Budget;
use crate::error::{MineError, Result};
use crate::mine::{Run, open_database, thread_pool};
use crate::source::{Source, given_name};
use crate::turns::{Turn, Turns};
use crate::{MineOptions, Progress, Summary, identity};

/// More would only wait for the one writer.
const MOST_AT_ONCE: usize = 4;

/// What came of one repository.
#[derive(Debug)]
pub struct Outcome {
    /// Its summary, or why it could not be mined.
    pub result: Result<Summary, MineError>,
    /// The time from its start to its end.
    pub took: Duration,
}

/// Mines paths or URLs, each maybe pinned to a revision. `progress` gets a repository's index, and `ended` gets the
/// outcomes in the order of the list.
///
/// A repository that fails gets a row in `failed_repos`, and the rest go on. A failure of the database ends all.
pub fn mine_many(
    repositories: &[(PathBuf, Option<String>)],
    database: &Path,
    options: &MineOptions,
    progress: impl Fn(usize, Progress) + Sync,
    mut ended: impl FnMut(Outcome),
) -> Result<(), MineError> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if options.jobs == 0 { cores } else { options.jobs };
    let at_once = Budget::of(options).runs().min(threads).min(repositories.len()).clamp(1, MOST_AT_ONCE);
    let many = Many {
        repositories,
        db: open_database(database, options, &mut |step| progress(0, step))?.into(),
        options,
        budget: Budget::of(options).shared_by(at_once),
        turns: Turns::new(repositories.iter().map(|(repository, _)| given_name(repository))),
        next: 0.into(),
        has_failed: false.into(),
        mined: Mutex::default(),
        failures: Mutex::default(),
    };
    let (sender, outcomes) = mpsc::channel();
    std::thread::scope(|scope| {
        for started in 0..at_once {
            let (many, progress, sender) = (&many, &progress, sender.clone());
            let thread = std::thread::Builder::new().spawn_scoped(scope, move || many.work(progress, &sender));
            if let (Err(error), 0) = (thread, started) {
                return Err(MineError::Threads(error.to_string()));
            }
        }
        drop(sender);
        let (mut early, mut next, mut failure) = (HashMap::new(), 0, None);
        for (index, outcome) in outcomes {
            early.insert(index, outcome);
            while let Some(outcome) = early.remove(&next) {
                next += 1;
                match outcome {
                    Outcome { result: Err(error @ MineError::Database(_)), .. } => failure = failure.or(Some(error)),
                    outcome => ended(outcome),
                }
            }
        }
        failure.map_or(Ok(()), Err)
    })
}

struct Many<'a> {
    repositories: &'a [(PathBuf, Option<String>)],
    db: Mutex<Database>,
    options: &'a MineOptions,
    budget: Budget,
    turns: Turns,
    /// The first repository that no thread has taken.
    next: AtomicUsize,
    has_failed: AtomicBool,
    /// The names of the repositories so far. A second entry for one adds to the first, even in a fresh run.
    mined: Mutex<HashSet<String>>,
    /// The reasons so far, by path or URL. Another entry's success does not clear them.
    failures: Mutex<HashMap<String, String>>,
}

impl Many<'_> {
    /// Takes one repository after another.
    fn work(&self, progress: &(impl Fn(usize, Progress) + Sync), outcomes: &mpsc::Sender<(usize, Outcome)>) {
        while !self.has_failed.load(Ordering::Relaxed) && !self.options.cancel.load(Ordering::Relaxed) {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            let Some((repository, pinned)) = self.repositories.get(index) else { return };
            let turn = self.turns.start(index);
            let start = Instant::now();
            let result = self.mine(repository, pinned.as_ref(), &turn, |step| progress(index, step));
            let result = result.map_err(|error| self.note_failure(repository, error));
            // Nobody listens only if the caller's thread has panicked.
            let _ = outcomes.send((index, Outcome { result, took: start.elapsed() }));
        }
    }

    fn mine(
        &self,
        repository: &Path,
        pinned: Option<&String>,
        turn: &Turn<'_>,
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Summary> {
        let mut options = self.options.clone();
        if let Some(pinned) = pinned {
            options.revisions = vec![pinned.clone()];
        }
        let source = Source::open(repository, &options, self.budget, &mut progress)?;
        let pool = thread_pool(&options)?;
        turn.wait_to_register();
        let stored = identity::find(&self.db.lock(), Some(&source.reader), &source.location, options.name.as_deref())?;
        if let Some(repo) = stored {
            turn.wait_for(&repo.name);
            options.fresh &= !self.mined.lock().contains(&repo.name);
        }
        let run = Run::register(source, &self.db, options, pool, self.budget)?;
        self.mined.lock().insert(run.name().into());
        turn.registered(run.name());
        let given = given_name(repository);
        let failure = self.failures.lock().get(&given).cloned();
        run.complete(&given, failure.as_deref(), &mut progress)
    }

    /// Stores a repository's failure, and returns the error to report.
    fn note_failure(&self, repository: &Path, mut error: MineError) -> MineError {
        if !matches!(error, MineError::Database(_)) {
            self.failures.lock().insert(given_name(repository), error.to_string());
            let noted = self.db.lock().set_failure(&given_name(repository), Some(&error.to_string()));
            error = noted.map_or_else(MineError::from, |()| error);
        }
        self.has_failed.fetch_or(matches!(error, MineError::Database(_)), Ordering::Relaxed);
        error
    }
}
