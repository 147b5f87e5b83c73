//! Runs the stages of one epoch, each on its own batch.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use treering_change::{CommitChange, FileChange, LineDiff, Version};
use treering_dag::Dag;
use treering_db::{Database, DbError, NewCommit, Writer};

use crate::MineOptions;
use crate::backlog::Backlog;
use crate::budget::Budget;
use crate::differ::{Differ, Results};
use crate::error::{MineError, Result};
use crate::memo::Memo;
use crate::parse::Sources;
use crate::pending::Pending;
use crate::plan::{Plan, Planner};
use crate::share::{Share, Taken};
use crate::work::{Reason, Task};
use crate::workers::Workers;

/// How many batches may wait behind one whose largest commit is still being diffed, or that is being stored.
const AHEAD: usize = 2;
/// About the most work that a kill loses.
const UNSAVED: Duration = Duration::from_secs(2);
/// The commits that one job reads from git.
const PLANNED: usize = 32;

/// A commit that is ready to be stored.
pub(crate) struct Mined<'t> {
    pub task: &'t Task,
    pub commit: NewCommit,
}

impl Mined<'_> {
    /// A stored commit is not given up for one that lacks more, as it may in a shallow or partial clone.
    pub(crate) fn is_wanted(&self) -> bool {
        !matches!(self.task.reason, Reason::Reread { missing } if self.commit.missing.len() > missing)
    }
}

/// A batch that is being diffed. Once the run is cancelled, its commits come to nothing.
type Diffing<'t> = (Pending<Option<Mined<'t>>>, Taken);

pub(crate) struct Pipeline<'a> {
    pub dag: &'a Dag,
    pub options: &'a MineOptions,
    pub db: &'a Mutex<Database>,
    pub budget: Budget,
    pub pool: &'a rayon::ThreadPool,
    pub planner: &'a Planner<'a>,
}

/// What the stages of an epoch share.
struct Epoch<'a> {
    with: &'a Pipeline<'a>,
    workers: Workers<'a>,
    differ: Differ<'a>,
    memo: Memo,
    /// The bulk of the batches that are being diffed or stored.
    bulk: Share,
    /// `None` once it has failed.
    writer: Mutex<Option<Writer<'a>>>,
}

impl<'a> Pipeline<'a> {
    /// Mines commits in order until none is left or the DAG is full, and tells `stored` of each batch that is written.
    pub(crate) fn run(
        &'a self,
        backlog: &mut Backlog<'_>,
        sources: Sources,
        writer: Writer<'a>,
        stored: impl FnMut(&[Mined<'_>]) + Send,
    ) -> Result<()> {
        let threads = self.pool.current_num_threads();
        let epoch = &Epoch {
            with: self,
            workers: Workers::new(self.dag, self.planner.repo, self.options, self.budget, threads),
            differ: Differ::new(self.dag),
            memo: Memo::new(self.budget.remembered()),
            bulk: Share::new(self.budget.batch_bulk()),
            writer: Some(writer).into(),
        };
        let (queue, batches) = mpsc::sync_channel(AHEAD);
        std::thread::scope(|threads| {
            let write = move || epoch.write(batches, stored);
            // It often waits for the disk, and no thread of the pool should.
            let writing = std::thread::Builder::new().spawn_scoped(threads, write);
            let writing = writing.map_err(|error| MineError::Threads(error.to_string()))?;
            let fed = self.pool.in_place_scope(|diffs| epoch.feed(diffs, backlog, sources, queue));
            writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(fed)
        })?;
        epoch.workers.log_counts();
        tracing::info!(reused = epoch.memo.hits(), "diffs");
        Ok(())
    }
}

impl Epoch<'_> {
    /// In each round, one batch is read from git, one gets its stored trees, one is parsed and one starts to be diffed.
    fn feed<'s, 't: 's>(
        &'s self,
        diffs: &rayon::Scope<'s>,
        backlog: &mut Backlog<'t>,
        mut sources: Sources,
        queue: mpsc::SyncSender<Diffing<'t>>,
    ) -> Result<()> {
        let (Pipeline { dag, budget, pool, .. }, workers) = (self.with, &self.workers);
        let (mut to_parse, mut to_diff, mut files) = (Vec::new(), Vec::new(), 0);
        let has_all = self.writer.lock().as_ref().is_some_and(Writer::has_all);
        while !workers.cancelled() {
            // However small the limit, an epoch takes one batch.
            let takes_more = !(backlog.is_empty() || (files > 0 && budget.is_spent(dag, files)));
            if !takes_more && to_parse.is_empty() && to_diff.is_empty() {
                break;
            }
            let to_load = if takes_more { backlog.next_batch() } else { Vec::new() };
            files += to_load.iter().map(|plan| plan.file_count().max(1)).sum::<usize>();
            let (parsed, planned, loaded) = pool.in_place_scope(|round| {
                let parsed = Pending::start(round, sources.chains(&to_parse), |chain| sources.parse(workers, chain));
                let planned = Pending::start(round, backlog.next_tasks().chunks(PLANNED), |tasks| self.plan(tasks));
                // Diffs come last and outlast the round, so they fill the time until the next.
                if !to_diff.is_empty() {
                    let taken = self.bulk.take(to_diff.iter().map(|plan: &Plan<'_>| plan.bulk).sum());
                    if queue.send((Pending::start(diffs, to_diff, |plan| self.diff(plan)), taken)).is_err() {
                        workers.fail();
                    }
                }
                let lacking = (!has_all).then(|| sources.lacking(&to_load));
                (parsed, planned, lacking.map(|blobs| self.with_writer(|writer, db| writer.load(db, blobs))))
            });
            sources.fill_in(&mut to_parse, parsed.wait().unwrap_or_default());
            sources.known.extend(loaded.transpose()?.flatten().unwrap_or_default());
            for plans in planned.wait().unwrap_or_default() {
                backlog.add(plans?);
            }
            workers.release_packs();
            to_diff = std::mem::replace(&mut to_parse, to_load);
        }
        Ok(())
    }

    /// After an error or a panic the writer is gone, and all stops. Later calls then do nothing.
    fn with_writer<T>(&self, work: impl FnOnce(&mut Writer<'_>, &Database) -> Result<T, DbError>) -> Result<Option<T>> {
        let mut slot = self.writer.lock();
        let Some(mut writer) = slot.take() else { return Ok(None) };
        let result = work(&mut writer, &self.with.db.lock()).inspect_err(|_| self.workers.fail())?;
        *slot = Some(writer);
        Ok(Some(result))
    }

    fn write<'t>(&self, batches: mpsc::Receiver<Diffing<'t>>, mut stored: impl FnMut(&[Mined<'t>])) -> Result<()> {
        let (start, mut due) = (Instant::now(), Duration::ZERO);
        let save = || self.with_writer(|writer, db| writer.commit(db)).map(drop);
        loop {
            let batch = match batches.recv_timeout(UNSAVED) {
                Ok(batch) if batch.0.ends_within(UNSAVED) => Some(batch),
                Ok(batch) => save().map(|()| Some(batch))?,
                Err(_) => save().map(|()| batches.recv().ok())?,
            };
            let (batch, _taken) = batch.unzip();
            let Some(batch) = batch.and_then(|batch| batch.wait()?.into_iter().collect::<Option<Vec<_>>>()) else {
                return save();
            };
            let commits = batch.iter().filter(|mined| mined.is_wanted()).map(|mined| &mined.commit);
            let written = self.with_writer(|writer, db| {
                // Each transaction writes most pages of the indexes again, so they grow to take several batches.
                if writer.write(db, commits)? >= self.with.budget.transaction_rows() || start.elapsed() >= due {
                    writer.commit(db)?;
                    due = start.elapsed() + start.elapsed().min(UNSAVED);
                }
                Ok(())
            })?;
            if written.is_some() {
                stored(&batch);
            }
        }
    }

    fn plan<'t>(&self, tasks: &'t [Task]) -> Result<Vec<Plan<'t>>> {
        let reader = &self.workers.current().reader;
        // A pack holds an object as a delta against a later one, which is then still in the cache.
        let mut plans =
            tasks.iter().rev().map(|task| self.with.planner.plan(reader, task)).collect::<Result<Vec<_>>>()?;
        plans.reverse();
        Ok(plans)
    }

    fn diff<'t>(&self, plan: Plan<'t>) -> Option<Mined<'t>> {
        if self.workers.cancelled() {
            return None;
        }
        let Plan { task, commit, snapshot, missing, parents, mut problems, mut lines, .. } = plan;
        let (start, dag, differ) = (Instant::now(), self.with.dag, &self.differ);
        let mut parents = parents.into_iter().map(|parent| parent.paired(dag));
        let mut files = parents.next().unwrap_or_default();
        problems.extend(files.iter().flat_map(|file| file.problems(self.with.options.parsing.encoding)));
        let Results { diffs, mut declarations, mut facts } =
            self.memo.get_or(&files, &task.wanted, || differ.results(&files, &task.wanted));
        for other in parents.filter(|_| !files.is_empty()) {
            Arc::make_mut(&mut declarations).merge_with(&files, differ.declarations(&other), other);
            Arc::make_mut(&mut facts).confine_to(&declarations);
        }
        for file in &mut files {
            file.generated = Some(file.is_generated(dag));
        }
        let lines = files.iter().map(|file| {
            let roots = [&file.old, &file.new].map(|side| Some(side.as_ref()?.content()?.root));
            lines.remove(&roots).filter(|_| file.has_text()).or_else(|| self.line_diff(file))
        });
        let change = CommitChange { commit, lines: lines.collect(), files, problems, diffs, declarations };
        let edits = change.diffs.first().map(|(_, diff)| diff.edits.len());
        tracing::debug!(sha = change.commit.sha, files = change.files.len(), edits, took = ?start.elapsed(), "diffed");
        Some(Mined { task, commit: NewCommit { change, facts, snapshot, missing } })
    }

    fn line_diff(&self, file: &FileChange) -> Option<LineDiff> {
        let worker = self.workers.current();
        LineDiff::of_file(file, |version: &Version, source| self.workers.text(&worker, &version.blob, source))
    }
}
