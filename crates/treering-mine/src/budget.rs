//! Divides a run's memory limit among all that it keeps.
//!
//! It counts what the run holds and does not ask the system, because the process may be a service
//! or an interpreter with memory of its own. No share changes a row.

use treering_dag::Dag;

use crate::MineOptions;

const MB: usize = 1 << 20;
/// The limit of a run that names none.
const DEFAULT: u64 = 512 << 20;
/// What no share governs: the program's code, its parsers, and what the allocator keeps for each thread.
const PROGRAM: usize = 120 * MB;
/// What the list of commits takes for each, from a run's start to its end.
const LISTED_COMMIT: usize = 400;
/// What an epoch keeps for each changed file: its blob's tree, its life and its declarations' names and ids.
const CHANGED_FILE: usize = 500;
/// A stored node once it is loaded, with its share of the files.
const STORED_NODE: usize = 200;

/// The bytes that one run may take.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    limit: usize,
    /// How many runs share the program and the database.
    runs: usize,
    listed: usize,
}

impl Budget {
    pub(crate) fn of(options: &MineOptions) -> Self {
        Self { limit: usize::try_from(options.max_memory.unwrap_or(DEFAULT)).unwrap_or(usize::MAX), runs: 1, listed: 0 }
    }

    /// How many runs it has room for. With less, one would spend its time on loading nodes again.
    pub(crate) fn runs(self) -> usize {
        (self.limit / (200 * MB)).max(1)
    }

    /// That of each of several runs.
    pub(crate) fn shared_by(self, runs: usize) -> Self {
        Self { limit: self.limit / runs, runs, ..self }
    }

    /// That of a run which has listed this many commits.
    pub(crate) fn listing(self, commits: usize) -> Self {
        Self { listed: commits * LISTED_COMMIT, ..self }
    }

    /// For the nodes, and all that is known by their ids.
    pub(crate) fn nodes(self) -> usize {
        (self.limit.saturating_sub(PROGRAM / self.runs) / 2).saturating_sub(self.listed).max(self.limit / 8)
    }

    /// Whether an epoch that has met this many changed files must end.
    pub(crate) fn is_spent(self, dag: &Dag, files: usize) -> bool {
        // Beside its record a node has places in the interner, the encoder and the parsers' memory.
        dag.record_bytes() / 8 * 15 + files * CHANGED_FILE > self.nodes()
    }

    /// Whether this many stored nodes leave room to work.
    pub(crate) fn holds(self, nodes: u32) -> bool {
        (nodes as usize).saturating_mul(STORED_NODE) <= self.nodes() / 4 * 3
    }

    /// The most commits in a batch.
    pub(crate) fn batch_commits(self) -> usize {
        (self.limit / (2 * MB)).clamp(1, 256)
    }

    /// The most changed files in a batch of more than one commit.
    pub(crate) fn batch_files(self) -> usize {
        self.limit / (MB / 4 * 3)
    }

    /// The most bytes of large files in such a batch, and in all batches that are being diffed or stored.
    pub(crate) fn batch_bulk(self) -> usize {
        self.limit / 256
    }

    /// The most edits and files whose diffs are remembered.
    pub(crate) fn remembered(self) -> usize {
        (self.limit / MB).min(500) * 80
    }

    /// For SQLite's pages.
    pub(crate) fn pages(self) -> usize {
        (self.limit / 18).clamp(MB, 64 * MB)
    }

    /// The rows that fit those, and so a transaction. Runs that take turns end theirs with each turn.
    pub(crate) fn transaction_rows(self) -> u64 {
        if self.runs == 1 { self.pages() as u64 / 320 } else { 0 }
    }

    /// For the stored records that were read lately.
    pub(crate) fn chunks(self) -> usize {
        (self.limit / 24).max(MB)
    }

    /// For what the parsers know again.
    pub(crate) fn parsed(self) -> usize {
        (self.limit / 24).min(96 * MB)
    }

    /// For the texts that the next versions of their files are compared with.
    pub(crate) fn texts(self) -> usize {
        (self.limit / 24).min(96 * MB)
    }

    /// For what was inflated of git's packs.
    pub(crate) fn objects(self) -> usize {
        (self.limit / 18).clamp(MB, 256 * MB)
    }

    /// For the pages of git's packs that were read.
    pub(crate) fn packs(self) -> usize {
        self.limit / 16
    }
}
