//! Runs the four stages, each on its own batch.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use rayon::prelude::*;
use treering_dag::Dag;
use treering_db::{CommitRows, DeclarationRows, DiffRows, Writer};
use treering_diff::{Declarations, Diff, MatchSettings};
use treering_patch::patterns;
use treering_report::{FileChange, judge, trees_of};
use treering_semantic::Analyzer;
use treering_syntax::{ParseCounts, Parser};

use crate::MineOptions;
use crate::error::Result;
use crate::git::{Reader, Repository};
use crate::memo::Memo;
use crate::parse::Sources;
use crate::plan::{Plan, Planner, Task};

/// Commits in a batch, and so in a transaction.
const BATCH: usize = 256;

/// What each thread keeps for itself.
pub(crate) struct Worker<'a> {
    pub reader: Reader,
    pub parser: Parser<'a>,
}

pub(crate) struct Workers<'a> {
    slots: Vec<Mutex<Option<Worker<'a>>>>,
    dag: &'a Dag,
    repo: &'a Repository,
    options: &'a MineOptions,
    failed: AtomicBool,
}

impl<'a> Workers<'a> {
    /// This thread's worker. Nothing may run on the pool while it is held.
    pub(crate) fn current(&self) -> MappedMutexGuard<'_, Worker<'a>> {
        let new = || Worker { reader: self.repo.reader(), parser: Parser::new(self.dag, self.options.parsing) };
        MutexGuard::map(self.slots[rayon::current_thread_index().unwrap_or(0)].lock(), |slot| {
            slot.get_or_insert_with(new)
        })
    }

    pub(crate) fn cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed) || self.failed.load(Ordering::Relaxed)
    }
}

pub(crate) struct Pipeline<'a> {
    pub dag: &'a Dag,
    pub options: &'a MineOptions,
    pub planner: Planner<'a>,
    pub analyzer: Analyzer,
}

impl Pipeline<'_> {
    /// Mines `tasks` in order on the current pool, and tells `stored` of each batch that is safe.
    pub(crate) fn run(
        &self,
        tasks: &[Task],
        mut sources: Sources,
        mut writer: Writer<'_>,
        mut stored: impl FnMut(&[CommitRows]) + Send,
    ) -> Result<()> {
        let slots = (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        let workers =
            Workers { slots, dag: self.dag, repo: self.planner.repo, options: self.options, failed: false.into() };
        let (memo, mut writing) = (Memo::default(), Duration::ZERO);
        // Smaller batches let a short history fill the pipeline, and show its progress.
        let mut batches = tasks.chunks((tasks.len() / 32).clamp(16, BATCH));
        let (mut planned, mut parsed, mut diffed): (Vec<Plan>, Vec<Plan>, Vec<CommitRows>) = Default::default();
        while batches.len() + planned.len() + parsed.len() + diffed.len() > 0 {
            let batch = batches.next().filter(|_| !workers.cancelled()).unwrap_or_default();
            let write = || {
                let start = Instant::now();
                writer.write(&diffed).inspect_err(|_| workers.failed.store(true, Ordering::Relaxed))?;
                writing += start.elapsed();
                stored(&diffed);
                diffed.clear();
                Ok::<_, crate::MineError>(())
            };
            let diff = || {
                let diff = |plan| (!workers.cancelled()).then(|| self.diff(plan, &memo));
                parsed.into_par_iter().with_max_len(4).map(diff).collect::<Option<Vec<_>>>()
            };
            let parse = || sources.parse(&workers, &mut planned);
            let plan = || {
                let plan = |&task| self.planner.plan(&workers.current().reader, task);
                // A pack holds an object as a delta against a later one, which is then still in the cache.
                let plans = batch.par_iter().rev().with_min_len(8).map(plan).collect::<Result<Vec<_>>>();
                plans.map(|plans| plans.into_iter().rev().collect())
            };
            // The stages with the longest single steps start first.
            let (written, ((rows, complete), plans)) =
                rayon::join(write, || rayon::join(|| rayon::join(diff, parse), plan));
            written?;
            (diffed, parsed, planned) = (rows.unwrap_or_default(), planned, plans?);
            if !complete || workers.cancelled() {
                (parsed, planned, batches) = (Vec::new(), Vec::new(), [].chunks(1));
            }
        }

        let counts: Vec<ParseCounts> =
            workers.slots.iter().filter_map(|slot| Some(slot.lock().as_ref()?.parser.counts())).collect();
        let total = |read: fn(&ParseCounts) -> u64| counts.iter().map(read).sum::<u64>();
        tracing::info!(
            given = total(|c| c.given),
            parsed = total(|c| c.parsed),
            retries = total(|c| c.retries),
            "bytes of source"
        );
        tracing::info!(reused = memo.hits(), ?writing, "diffs");
        Ok(())
    }

    fn diff(&self, plan: Plan, memo: &Memo) -> CommitRows {
        let Plan { commit, sides, mut problems } = plan;
        let start = Instant::now();
        let mut sides = sides.into_iter().map(|side| side.paired(self.dag));
        let files = sides.next().unwrap_or_default();
        problems.extend(files.iter().flat_map(|file| file.problems(self.options.parsing.encoding)));
        let (diff, mut declarations) = memo.get_or(&files, || self.rows(&files));
        for other in sides.filter(|_| files.iter().any(FileChange::is_parsed)) {
            Arc::make_mut(&mut declarations).merge_with(&files, &self.declarations(&other), other);
        }
        tracing::debug!(sha = commit.meta.sha, files = files.len(), edits = diff.edit_count(), took = ?start.elapsed(), "diffed");
        CommitRows { commit, files, problems, diff, declarations }
    }

    fn rows(&self, files: &[FileChange]) -> (DiffRows, DeclarationRows) {
        let diff = Diff::compute(trees_of(self.dag, files), &self.options.matching);
        let all = Declarations::of(&diff);
        let rows = DiffRows::new(&diff, &all, files);
        if self.options.matching == MatchSettings::default() {
            return (rows, self.analyse(&diff, &all, files));
        }
        let diff = Diff::compute(trees_of(self.dag, files), &MatchSettings::default());
        (rows, self.analyse(&diff, &Declarations::of(&diff), files))
    }

    fn analyse(&self, diff: &Diff<'_>, all: &Declarations<'_, '_>, files: &[FileChange]) -> DeclarationRows {
        let mut rows = DeclarationRows::new(diff, all, files);
        rows.add_patterns(diff, files, patterns(diff).into_iter().map(|pattern| (pattern.pair, pattern.code)));
        if self.options.semantic {
            rows.add_verdicts(all.changed.iter().map(|changed| judge(&self.analyzer, diff, all, files, changed)));
        }
        rows
    }

    /// Declarations are always followed with the default matcher, so that they have one history.
    fn declarations(&self, files: &[FileChange]) -> DeclarationRows {
        let diff = Diff::compute(trees_of(self.dag, files), &MatchSettings::default());
        DeclarationRows::new(&diff, &Declarations::of(&diff), files)
    }
}
