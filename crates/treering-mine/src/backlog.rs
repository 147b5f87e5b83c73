//! The commits that no epoch has taken yet. A plan names no node, so it outlives a DAG.

use std::collections::VecDeque;
use std::slice::Chunks;

use crate::budget::Budget;
use crate::plan::Plan;
use crate::work::Task;

/// A smaller batch would leave threads idle.
const LEAST: usize = 16;

pub(crate) struct Backlog<'t> {
    tasks: Chunks<'t, Task>,
    plans: VecDeque<Plan<'t>>,
    most_commits: usize,
    most_files: usize,
    most_bulk: usize,
}

impl<'t> Backlog<'t> {
    pub(crate) fn new(tasks: &'t [Task], budget: Budget) -> Self {
        // Smaller batches let a short history fill the pipeline, and show its progress.
        let most_commits = (tasks.len() / 32).max(LEAST).min(budget.batch_commits());
        let (tasks, most_files) = (tasks.chunks(most_commits), budget.batch_files());
        Self { tasks, plans: VecDeque::new(), most_commits, most_files, most_bulk: budget.batch_bulk() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tasks.len() == 0 && self.plans.is_empty()
    }

    /// The commits to read from git next. There are none while a whole batch waits.
    pub(crate) fn next_tasks(&mut self) -> &'t [Task] {
        if self.plans.len() >= self.most_commits {
            return &[];
        }
        self.tasks.next().unwrap_or_default()
    }

    pub(crate) fn add(&mut self, plans: Vec<Plan<'t>>) {
        self.plans.extend(plans);
    }

    /// The next planned commits: at least one, however large that is.
    pub(crate) fn next_batch(&mut self) -> Vec<Plan<'t>> {
        let (mut files, mut bulk) = (0, 0);
        let fits = |plan: &&Plan<'_>| {
            files += plan.file_count();
            bulk += plan.bulk;
            files <= self.most_files && bulk <= self.most_bulk
        };
        // The last batch is stored with nothing else to do meanwhile, so they shrink towards the end.
        let left = self.plans.len() + self.tasks.len() * self.most_commits;
        let count = self.plans.iter().take(self.most_commits.min((left / 2).max(LEAST))).take_while(fits).count();
        self.plans.drain(..count.max(1).min(self.plans.len())).collect()
    }
}
