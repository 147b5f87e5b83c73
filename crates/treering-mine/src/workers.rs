//! What each of a run's threads keeps for itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use treering_dag::Dag;
use treering_syntax::{Memory, ParseCounts, Parser};

use crate::MineOptions;
use crate::git::{Reader, Repository};

pub(crate) struct Worker<'a> {
    pub reader: Reader,
    pub parser: Parser<'a>,
}

pub(crate) struct Workers<'a> {
    slots: Vec<Mutex<Option<Worker<'a>>>>,
    dag: &'a Dag,
    repo: &'a Repository,
    options: &'a MineOptions,
    memory: Arc<Memory>,
    failed: AtomicBool,
}

impl<'a> Workers<'a> {
    /// One for each thread of the current pool.
    pub(crate) fn new(dag: &'a Dag, repo: &'a Repository, options: &'a MineOptions) -> Self {
        let slots = (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        Self { slots, dag, repo, options, memory: Arc::default(), failed: false.into() }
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
            reader: self.repo.reader(),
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
