//! Runs the stages of one epoch, each on its own batch.

use std::sync::mpsc;
use std::thread::Builder;
use std::time::Instant;

use parking_lot::Mutex;
use treering_change::{CommitChange, FileChange, LineDiff, Version};
use treering_dag::Dag;
use treering_db::{Database, NewCommit, Packer, Writer};

use crate::MineOptions;
use crate::backlog::Backlog;
use crate::budget::Budget;
use crate::differ::{Differ, Results};
use crate::error::{MineError, Result};
use crate::memo::Memo;
use crate::parse::Sources;
use crate::pending::Pending;
use crate::plan::{Plan, Planner};
use crate::share::Share;
use crate::storing::{Diffing, Mined, Storing};
use crate::work::Task;
use crate::workers::Workers;

/// How many batches may wait behind one whose largest commit is still being diffed, or that is being stored.
const AHEAD: usize = 2;
/// The commits that one job reads from git.
const PLANNED: usize = 32;

pub(crate) struct Pipeline<'a> {
    pub dag: &'a Dag,
    pub options: &'a MineOptions,
    pub db: &'a Mutex<Database>,
    pub budget: Budget,
    pub pool: &'a rayon::ThreadPool,
    pub planner: &'a Planner<'a>,
}

/// What the stages of an epoch share.
struct Epoch<'a, 'd> {
    with: &'a Pipeline<'a>,
    workers: Workers<'a>,
    differ: Differ<'a>,
    memo: Memo,
    /// The bulk of the batches that are being diffed or stored.
    bulk: Share,
    storing: &'a Storing<'d>,
}

impl<'a> Pipeline<'a> {
    /// Mines commits in order until none is left or the DAG is full, and tells `stored` of each batch that is written.
    pub(crate) fn run(
        &'a self,
        backlog: &mut Backlog<'_>,
        sources: Sources,
        (packer, writer): (Packer<'a>, Writer<'a>),
        stored: impl FnMut(&[Mined<'_>]) + Send,
    ) -> Result<()> {
        let (has_all, threads) = (packer.has_all(), self.pool.current_num_threads());
        let storing = &Storing { db: self.db, budget: self.budget, packer: Some(packer).into(), failed: false.into() };
        let epoch = Epoch {
            with: self,
            workers: Workers::new(self.dag, self.planner.repo, (self.options, &storing.failed), self.budget, threads),
            differ: Differ::new(self.dag),
            memo: Memo::new(self.budget.remembered()),
            bulk: Share::new(self.budget.batch_bulk()),
            storing,
        };
        let ((queue, batches), (packed, ready)) = (mpsc::sync_channel(AHEAD), mpsc::sync_channel(0));
        std::thread::scope(|threads| {
            // These often wait for the disk or for each other, and no thread of the pool should.
            let unstarted = |error: std::io::Error| MineError::Threads(error.to_string());
            let packing =
                Builder::new().spawn_scoped(threads, move || storing.pack(batches, &packed)).map_err(unstarted)?;
            let write = move || Ok(storing.write(writer, &ready, stored).inspect_err(|_| storing.fail())?);
            let writing = Builder::new().spawn_scoped(threads, write).map_err(unstarted)?;
            let fed = self.pool.in_place_scope(|diffs| epoch.feed(diffs, backlog, (sources, has_all), queue));
            epoch.workers.log_counts();
            tracing::info!(reused = epoch.memo.hits(), "diffs");
            // Its caches are freed while the last batches are stored.
            drop(epoch);
            let [written, packed] =
                [writing, packing].map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            written.and(packed).and(fed)
        })
    }
}

impl Epoch<'_, '_> {
    /// In each round, one batch is read from git, one gets its stored trees, one is parsed and one starts to be diffed.
    fn feed<'s, 't: 's>(
        &'s self,
        diffs: &rayon::Scope<'s>,
        backlog: &mut Backlog<'t>,
        (mut sources, has_all): (Sources, bool),
        queue: mpsc::SyncSender<Diffing<'t>>,
    ) -> Result<()> {
        let (Pipeline { dag, budget, pool, .. }, workers) = (self.with, &self.workers);
        let (mut to_parse, mut to_diff, mut files) = (Vec::new(), Vec::new(), 0);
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
                        self.storing.fail();
                    }
                }
                let lacking = (!has_all).then(|| sources.lacking(&to_load));
                (parsed, planned, lacking.map(|blobs| self.storing.load(blobs)))
            });
            sources.fill_in(&mut to_parse, parsed.wait().unwrap_or_default());
            sources.known.extend(loaded.transpose()?.unwrap_or_default());
            for plans in planned.wait().unwrap_or_default() {
                backlog.add(plans?);
            }
            workers.release_packs();
            to_diff = std::mem::replace(&mut to_parse, to_load);
        }
        Ok(())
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
        let others = Vec::from_iter(parents.filter(|_| !files.is_empty()).map(|own| (differ.declarations(&own), own)));
        let Results { diffs, declarations, facts } = if others.is_empty() {
            self.memo.get_or(&files, &task.wanted, || differ.results(&files, &task.wanted))
        } else {
            differ.of_merge(&files, &task.wanted, |all| {
                others.into_iter().for_each(|(theirs, own)| all.merge_with(&files, theirs, own));
            })
        };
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
