//! Runs the stages of one epoch, each on its own batch.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rayon::prelude::*;
use treering_change::CommitChange;
use treering_dag::Dag;
use treering_db::{Database, NewCommit, Writer};

use crate::MineOptions;
use crate::backlog::Backlog;
use crate::budget::Budget;
use crate::differ::{Differ, Results};
use crate::error::Result;
use crate::line_counter::LineCounter;
use crate::memo::Memo;
use crate::parse::Sources;
use crate::plan::{Plan, Planner};
use crate::work::{Reason, Task};
use crate::workers::Workers;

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

/// The batch that each stage is to take next.
#[derive(Default)]
struct Batches<'t> {
    to_parse: Vec<Plan<'t>>,
    to_diff: Vec<Plan<'t>>,
    to_write: Vec<Mined<'t>>,
}

impl Batches<'_> {
    fn is_empty(&self) -> bool {
        self.to_parse.is_empty() && self.to_diff.is_empty() && self.to_write.is_empty()
    }
}

pub(crate) struct Pipeline<'a> {
    pub dag: &'a Dag,
    pub options: &'a MineOptions,
    pub db: &'a Mutex<Database>,
    pub budget: Budget,
    pub planner: &'a Planner<'a>,
    pub lines: &'a LineCounter,
}

impl Pipeline<'_> {
    /// Mines commits in order on the current pool until none is left or the DAG is full, and tells `stored` of each
    /// batch that is safe.
    pub(crate) fn run(
        &self,
        backlog: &mut Backlog<'_>,
        mut sources: Sources<'_>,
        mut writer: Writer<'_>,
        mut stored: impl FnMut(&[Mined<'_>]) + Send,
    ) -> Result<()> {
        let mut workers = Workers::new(self.dag, self.planner.repo, self.options, self.budget);
        let (differ, memo) = (Differ::new(self.dag), Memo::new(self.budget.remembered()));
        let (mut writing, mut loading) = (Duration::ZERO, Duration::ZERO);
        let (mut batches, mut files) = (Batches::default(), 0);
        loop {
            // However small the limit, an epoch takes one batch.
            let is_full = files > 0 && self.budget.is_spent(self.dag, files);
            let takes_more = !is_full && !backlog.is_empty() && !workers.cancelled();
            if !takes_more && batches.is_empty() {
                break;
            }
            let Batches { mut to_parse, to_diff, to_write } = batches;
            let to_load = if takes_more { backlog.next_batch() } else { Vec::new() };
            let next = if workers.cancelled() { &[] } else { backlog.next_tasks() };
            files += to_load.iter().map(|plan| plan.file_count().max(1)).sum::<usize>();
            let lacking = if writer.has_all() { Vec::new() } else { sources.lacking(&to_load) };
            let write_and_load = || {
                let (batch, db, start) = (to_write, self.db.lock(), Instant::now());
                let commits = batch.iter().filter(|mined| mined.is_wanted()).map(|mined| &mined.commit);
                writer.write(&db, commits).inspect_err(|_| workers.fail())?;
                writing += start.elapsed();
                stored(&batch);
                let start = Instant::now();
                let loaded = writer.load(&db, lacking).inspect_err(|_| workers.fail());
                loading += start.elapsed();
                drop(db);
                loaded
            };
            let diff = || {
                let diff = |plan| (!workers.cancelled()).then(|| self.diff(plan, &differ, &memo));
                to_diff.into_par_iter().with_max_len(4).map(diff).collect::<Option<Vec<_>>>()
            };
            let parse = || sources.parse(&workers, &mut to_parse);
            // The stages with the longest single steps start first.
            let (loaded, ((diffed, ()), planned)) =
                rayon::join(write_and_load, || rayon::join(|| rayon::join(diff, parse), || self.plan(&workers, next)));
            sources.known.extend(loaded?);
            backlog.add(planned?);
            workers.release_packs();
            batches = Batches { to_parse: to_load, to_diff: to_parse, to_write: diffed.unwrap_or_default() };
            if workers.cancelled() {
                batches = Batches { to_write: batches.to_write, ..Batches::default() };
            }
        }
        workers.log_counts();
        tracing::info!(reused = memo.hits(), ?writing, ?loading, files, "diffs");
        Ok(())
    }

    fn plan<'t>(&self, workers: &Workers<'_>, tasks: &'t [Task]) -> Result<Vec<Plan<'t>>> {
        let plan = |task| self.planner.plan(&workers.current().reader, task);
        // A pack holds an object as a delta against a later one, which is then still in the cache.
        let mut plans = tasks.par_iter().rev().with_min_len(8).map(plan).collect::<Result<Vec<_>>>()?;
        plans.reverse();
        Ok(plans)
    }

    fn diff<'t>(&self, plan: Plan<'t>, differ: &Differ<'_>, memo: &Memo) -> Mined<'t> {
        let Plan { task, commit, snapshot, missing, parents, mut problems } = plan;
        let start = Instant::now();
        let mut parents = parents.into_iter().map(|parent| parent.paired(self.dag));
        let files = parents.next().unwrap_or_default();
        problems.extend(files.iter().flat_map(|file| file.problems(self.options.parsing.encoding)));
        let Results { diffs, mut declarations, mut facts } =
            memo.get_or(&files, &task.wanted, || differ.results(&files, &task.wanted));
        for other in parents.filter(|_| !files.is_empty()) {
            Arc::make_mut(&mut declarations).merge_with(&files, differ.declarations(&other), other);
            Arc::make_mut(&mut facts).confine_to(&declarations);
        }
        let edits = diffs.first().map(|(_, diff)| diff.edits.len());
        tracing::debug!(sha = commit.sha, files = files.len(), edits, took = ?start.elapsed(), "diffed");
        let change =
            CommitChange { commit, lines: self.lines.diffs(self.dag, &files), files, problems, diffs, declarations };
        Mined { task, commit: NewCommit { change, facts, snapshot, missing } }
    }
}
