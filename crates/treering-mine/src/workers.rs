//! What each of a run's threads keeps for itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use treering_dag::Dag;
use treering_syntax::{Memory, ParseCounts, Parser};

use crate::MineOptions;
use crate::budget::Budget;
use crate::git::{Reader, Repository};

pub(crate) struct Worker<'a> {
    pub reader: Reader,
    pub parser: Parser<'a>,
}

pub(crate) struct Workers<'a> {
    slots: Vec<Mutex<Option<Worker<'a>>>>,
    dag: &'a Dag,
    repo: Repository,
    /// The process's resident bytes of files when `repo` was opened.
    mapped: usize,
    budget: Budget,
    options: &'a MineOptions,
    memory: Arc<Memory>,
    failed: AtomicBool,
}

/// The resident bytes of the files that the process has mapped, or zero where the system does not tell.
fn mapped_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = |line: &str| line.strip_prefix("RssFile:")?.trim().strip_suffix(" kB")?.parse::<usize>().ok();
    status.lines().find_map(kilobytes).unwrap_or(0) << 10
}

impl<'a> Workers<'a> {
    /// One for each thread of the current pool.
    pub(crate) fn new(dag: &'a Dag, repo: &Repository, options: &'a MineOptions, budget: Budget) -> Self {
        let slots = (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        let (repo, mapped) = (repo.remapped(), mapped_bytes());
        Self { slots, dag, repo, mapped, budget, options, memory: Arc::default(), failed: false.into() }
    }

    /// Lets go of the pages of git's packs, if they have passed their share.
    pub(crate) fn release_packs(&mut self) {
        if mapped_bytes().saturating_sub(self.mapped) <= self.budget.packs() {
            return;
        }
        self.repo = self.repo.remapped();
        for worker in self.slots.iter_mut().filter_map(|slot| slot.get_mut().as_mut()) {
            worker.reader = self.repo.reader_caching(self.budget.objects());
        }
        self.mapped = mapped_bytes();
    }

    /// Makes all stop, as if they were cancelled.
    pub(crate) fn fail(&self) {
        self.failed.store(true, Ordering::Relaxed);
    }

    pub(crate) fn log_counts(&self) {
        let counts: Vec<ParseCounts> =
            self.slots.iter().filter_map(|slot| Some(slot.lock().as_ref()?.parser.counts())).collect();
        let total = |read: fn(&ParseCounts) -> u64| counts.iter().map(read).sum::<u64>();
        tracing::info!(
            given = total(|c| c.given),
            parsed = total(|c| c.parsed),
            retries = total(|c| c.retries),
            "bytes of source"
        );
    }

    /// This thread's worker. Nothing may run on the pool while it is held.
    pub(crate) fn current(&self) -> MappedMutexGuard<'_, Worker<'a>> {
        let new = || Worker {
            reader: self.repo.reader_caching(self.budget.objects()),
            parser: Parser::new(self.dag, self.options.parsing).sharing(&self.memory),
        };
        MutexGuard::map(self.slots[rayon::current_thread_index().unwrap_or(0)].lock(), |slot| {
            slot.get_or_insert_with(new)
        })
    }

    pub(crate) fn cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed) || self.failed.load(Ordering::Relaxed)
    }
}
