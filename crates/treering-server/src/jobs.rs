//! The queue of jobs, kept in a folder beside the database.
//!
//! It is not in the database, whose one writer is the running job. A job that was running when the
//! service ended is simply run again: mining skips what is stored.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::ServeError;
use crate::error::{Failure, Result};
use crate::job::{Job, JobState, Task};

/// The most jobs that wait, and the most ended ones that stay listed.
const JOBS: usize = 100;
/// The most exports whose files are kept.
const EXPORTS: usize = 10;
/// How often a service that another keeps from the jobs tries again.
const RETRY: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Listed {
    jobs: Vec<Job>,
    /// Held from the first use on, so that two services do not run the same jobs.
    lock: Option<File>,
    /// Whether another service holds it. Until that ends, its jobs are only shown.
    is_kept_out: bool,
    /// The running job's.
    cancel: Arc<AtomicBool>,
    stopping: bool,
}

pub(crate) struct Jobs {
    folder: PathBuf,
    listed: Mutex<Listed>,
    changed: Condvar,
}

/// What the worker does next.
pub(crate) enum Next {
    Run(Box<Job>, Arc<AtomicBool>),
    /// The time has come that it asked for.
    Watch,
    Stop,
}

fn unknown(id: u64) -> Failure {
    Failure::missing(format!("there is no job {id}"))
}

impl Jobs {
    pub(crate) fn open(db: &Path) -> Result<Self, ServeError> {
        let mut folder = db.as_os_str().to_owned();
        folder.push("-jobs");
        let jobs = Self { folder: folder.into(), listed: Mutex::default(), changed: Condvar::new() };
        if jobs.folder.exists() {
            match jobs.claim(&mut jobs.listed.lock()) {
                Err(error) if error.kind() == io::ErrorKind::InvalidData => return Err(error.into()),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    tracing::warn!("{error}; they go on here when it ends")
                }
                Err(error) => tracing::warn!("serving without jobs: {error}"),
                Ok(()) => {}
            }
        }
        Ok(jobs)
    }

    /// Reads the jobs, and takes their folder for this service unless another has it.
    fn claim(&self, listed: &mut Listed) -> io::Result<()> {
        if listed.lock.is_some() {
            return Ok(());
        }
        std::fs::create_dir_all(&self.folder)?;
        let lock = File::create(self.folder.join("lock"))?;
        listed.is_kept_out = match lock.try_lock() {
            Err(std::fs::TryLockError::Error(error)) => return Err(error),
            taken => taken.is_err(),
        };
        let list = self.folder.join("jobs.json");
        if list.exists() {
            listed.jobs = serde_json::from_slice(&std::fs::read(&list)?).map_err(|error| {
                let cause = format!("{} is damaged: {error}; remove it to start with no jobs", list.display());
                io::Error::new(io::ErrorKind::InvalidData, cause)
            })?;
        }
        for job in listed.jobs.iter_mut().filter(|job| !job.state.has_ended()) {
            job.state = JobState::Queued;
            job.message = if listed.is_kept_out { "Another service still has this job" } else { "" }.into();
        }
        if listed.is_kept_out {
            return Err(io::Error::new(io::ErrorKind::WouldBlock, "another service runs this database's jobs"));
        }
        listed.lock = Some(lock);
        Ok(())
    }

    /// Forgets the oldest of the ended jobs, and writes the rest.
    fn save(&self, listed: &mut Listed) -> io::Result<()> {
        let ended = |exports: bool| {
            listed.jobs.iter().rev().filter(move |job| job.state.has_ended() && job.files.is_empty() != exports)
        };
        let old: Vec<_> = ended(false).skip(JOBS).chain(ended(true).skip(EXPORTS)).map(|job| job.id).collect();
        listed.jobs.retain(|job| !old.contains(&job.id));
        for id in old {
            let _ = std::fs::remove_dir_all(self.output(id));
        }
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(&serde_json::to_vec_pretty(&listed.jobs)?)?;
        file.as_file().sync_all()?;
        file.persist(self.folder.join("jobs.json"))?;
        Ok(())
    }

    /// Where a job's dataset goes.
    pub(crate) fn output(&self, id: u64) -> PathBuf {
        self.folder.join(format!("export-{id}"))
    }

    /// Newest first.
    pub(crate) fn list(&self) -> Vec<Job> {
        self.listed.lock().jobs.iter().rev().cloned().collect()
    }

    pub(crate) fn get(&self, id: u64) -> Result<Job> {
        self.listed.lock().jobs.iter().find(|job| job.id == id).cloned().ok_or_else(|| unknown(id))
    }

    fn unusable(&self, error: io::Error) -> Failure {
        Failure::new(StatusCode::CONFLICT, format!("cannot keep jobs in {}: {error}", self.folder.display()))
    }

    /// The jobs, if this service may change them.
    fn claimed(&self) -> Result<MutexGuard<'_, Listed>> {
        let mut listed = self.listed.lock();
        let claim = self.claim(&mut listed);
        self.changed.notify_all();
        claim.map(|()| listed).map_err(|error| self.unusable(error))
    }

    pub(crate) fn submit(&self, task: Task, watch: bool) -> Result<Job> {
        let mut listed = self.claimed()?;
        if listed.jobs.iter().filter(|job| !job.state.has_ended()).count() >= JOBS {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                format!("{JOBS} jobs are waiting; try again later"),
            ));
        }
        let (id, state) = (listed.jobs.last().map_or(1, |job| job.id + 1), JobState::Queued);
        let job =
            Job { id, task, state, message: String::new(), done: 0, total: 0, files: Vec::new(), repo: None, watch };
        // A look that found nothing new is not worth keeping.
        listed.jobs.retain(|job| !(job.watch && job.state == JobState::Done && job.total == 0));
        listed.jobs.push(job.clone());
        self.save(&mut listed).inspect_err(|_| drop(listed.jobs.pop())).map_err(|error| self.unusable(error))?;
        self.changed.notify_all();
        Ok(job)
    }

    pub(crate) fn cancel(&self, id: u64) -> Result<Job> {
        self.get(id)?;
        let mut listed = self.claimed()?;
        let job = listed.jobs.iter_mut().find(|job| job.id == id).ok_or_else(|| unknown(id))?;
        let was_running = job.state == JobState::Running;
        if job.state.has_ended() {
            return Err(Failure::new(StatusCode::CONFLICT, "the job has ended"));
        }
        let said = if matches!(job.task, Task::Mine { .. }) { "What it stored is kept." } else { "It left no files." };
        (job.state, job.message) = (JobState::Cancelled, said.into());
        let job = job.clone();
        listed.cancel.fetch_or(was_running, Ordering::Relaxed);
        self.save(&mut listed).map_err(Failure::internal)?;
        Ok(job)
    }

    /// Interrupts the running job, which goes on after the next start.
    pub(crate) fn stop(&self) {
        let mut listed = self.listed.lock();
        listed.stopping = true;
        listed.cancel.store(true, Ordering::Relaxed);
        self.changed.notify_all();
    }

    /// Waits for a job, or until `watch`.
    pub(crate) fn next(&self, watch: Option<Instant>) -> Next {
        let mut listed = self.listed.lock();
        loop {
            if listed.stopping {
                return Next::Stop;
            }
            if listed.is_kept_out && self.claim(&mut listed).is_err() {
                self.changed.wait_for(&mut listed, RETRY);
                continue;
            }
            let may_run = listed.lock.is_some();
            if let Some(job) = listed.jobs.iter_mut().find(|job| job.state == JobState::Queued && may_run) {
                job.state = JobState::Running;
                let job = job.clone();
                listed.cancel = Arc::default();
                return Next::Run(job.into(), listed.cancel.clone());
            }
            match watch {
                Some(time) if self.changed.wait_until(&mut listed, time).timed_out() => return Next::Watch,
                Some(_) => {}
                None => self.changed.wait(&mut listed),
            }
        }
    }

    /// Changes a job, unless it was cancelled.
    pub(crate) fn update(&self, id: u64, change: impl FnOnce(&mut Job)) {
        self.listed.lock().jobs.iter_mut().find(|job| job.id == id && job.state == JobState::Running).map(change);
    }

    /// Records how a job ended.
    pub(crate) fn finish(&self, id: u64, result: Result<String>) {
        if self.listed.lock().cancel.load(Ordering::Relaxed) {
            return;
        }
        self.update(id, |job| {
            (job.state, job.message) =
                result.map_or_else(|failure| (JobState::Failed, failure.error), |said| (JobState::Done, said));
        });
        if let Err(error) = self.save(&mut self.listed.lock()) {
            tracing::warn!("cannot save the jobs: {error}");
        }
    }
}
