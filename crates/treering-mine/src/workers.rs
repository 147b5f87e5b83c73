//! What each of a run's threads keeps for itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gix::ObjectId;
use gix::objs::Kind;
use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use treering_dag::{Cache, Dag, NodeId};
use treering_syntax::{Encoding, Memory, ParseCounts, Parser, Source};

use crate::MineOptions;
use crate::budget::Budget;
use crate::git::{Reader, Repository};

pub(crate) struct Worker<'a> {
    pub reader: Reader,
    pub parser: Parser<'a>,
    /// What its reader was made from.
    opened: Arc<Opened>,
}

/// The repository, with maps of its own.
struct Opened {
    repo: Repository,
    /// The process's resident bytes of files when the epoch began.
    mapped: usize,
}

pub(crate) struct Workers<'a> {
    slots: Vec<Mutex<Option<Worker<'a>>>>,
    dag: &'a Dag,
    opened: Mutex<Arc<Opened>>,
    budget: Budget,
    options: &'a MineOptions,
    memory: Arc<Memory>,
    /// The last text of each file that was read lately, by its root. Its next version is compared with that.
    texts: Cache<NodeId, Vec<u8>>,
    /// Makes all stop, as if they were cancelled.
    failed: &'a AtomicBool,
}

/// The resident bytes of the files that the process has mapped, or zero where the system does not tell.
fn mapped_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = |line: &str| line.strip_prefix("RssFile:")?.trim().strip_suffix(" kB")?.parse::<usize>().ok();
    status.lines().find_map(kilobytes).unwrap_or(0) << 10
}

impl<'a> Workers<'a> {
    /// One for each thread of a pool.
    pub(crate) fn new(
        dag: &'a Dag,
        repo: &Repository,
        (options, failed): (&'a MineOptions, &'a AtomicBool),
        budget: Budget,
        threads: usize,
    ) -> Self {
        let slots = (0..threads).map(|_| Mutex::default()).collect();
        let opened = Arc::new(Opened { repo: repo.remapped(), mapped: mapped_bytes() }).into();
        Self {
            slots,
            dag,
            opened,
            budget,
            options,
            memory: Memory::of_size(budget.parsed()).into(),
            texts: Cache::sharded(budget.texts(), 8),
            failed,
        }
    }

    /// Lets go of the pages of git's packs, if they have passed their share. They leave with the last reader of them.
    pub(crate) fn release_packs(&self) {
        let opened = self.opened.lock().clone();
        if mapped_bytes().saturating_sub(opened.mapped) > self.budget.packs() {
            *self.opened.lock() = Opened { repo: opened.repo.remapped(), mapped: opened.mapped }.into();
        }
    }

    /// The text of a blob that has a tree. git has it at hand, while the tree's nodes lie all over memory.
    pub(crate) fn text(&self, worker: &Worker<'_>, blob: &str, source: Source) -> Vec<u8> {
        let id = ObjectId::from_hex(blob.as_bytes()).ok().filter(|_| source.encoding == Encoding::UTF_8);
        let root = self.dag.node(source.root);
        let bytes = id.and_then(|id| worker.reader.read(id, Kind::Blob).ok());
        bytes.filter(|bytes| bytes.len() == root.text_len() as usize).unwrap_or_else(|| root.print())
    }

    /// The same, from memory if it was the last of its file to be read.
    pub(crate) fn base_text(&self, worker: &Worker<'_>, blob: &str, source: Source) -> Vec<u8> {
        self.texts.take(&source.root).unwrap_or_else(|| self.text(worker, blob, source))
    }

    /// Keeps a text for that.
    pub(crate) fn keep_text(&self, root: NodeId, text: Vec<u8>) {
        let bytes = text.capacity() + 100;
        self.texts.put(root, text, bytes);
    }

    pub(crate) fn log_counts(&self) {
        let counts: Vec<ParseCounts> =
            self.slots.iter().filter_map(|slot| Some(slot.lock().as_ref()?.parser.counts())).collect();
        let total = |read: fn(&ParseCounts) -> u64| counts.iter().map(read).sum::<u64>();
        tracing::info!(given = total(|c| c.given), parsed = total(|c| c.parsed), "bytes of source");
    }

    /// This thread's worker. Nothing may run on the pool while it is held.
    pub(crate) fn current(&self) -> MappedMutexGuard<'_, Worker<'a>> {
        let opened = self.opened.lock().clone();
        let new = || Worker {
            reader: opened.repo.reader(),
            parser: Parser::new(self.dag, self.options.parsing).sharing(&self.memory),
            opened: opened.clone(),
        };
        let slot = self.slots[rayon::current_thread_index().unwrap_or(0)].lock();
        let mut worker = MutexGuard::map(slot, |slot| slot.get_or_insert_with(new));
        if !Arc::ptr_eq(&worker.opened, &opened) {
            (worker.reader, worker.opened) = (opened.repo.reader(), opened);
        }
        worker
    }

    pub(crate) fn cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed) || self.failed.load(Ordering::Relaxed)
    }
}
