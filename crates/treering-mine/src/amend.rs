//! Gives stored commits the diffs, analyses and columns that they lack.
//!
//! It reads their trees from the database and not from git, so that all of a commit's rows are of
//! the same trees, whichever release made those.

use std::slice::Chunks;
use std::sync::atomic::Ordering;

use gix::ObjectId;
use rayon::prelude::*;
use treering_change::{ChangedDeclaration, FileChange};
use treering_dag::Dag;
use treering_db::{Amender, Amendment, Completion, Database, Repo};

use crate::budget::Budget;
use crate::complete::complete;
use crate::differ::{Differ, Results};
use crate::error::Result;
use crate::git::Repository;
use crate::work::Lacking;
use crate::workers::Workers;
use crate::{MineOptions, Summary};

/// Commits in a transaction.
const BATCH: usize = 128;

struct Loaded<'a, F> {
    lacking: &'a Lacking,
    files: Vec<FileChange>,
    /// For a merge, tells the changes that are its own work.
    is_own: Option<F>,
}

fn amendment<F: Fn(&ChangedDeclaration) -> bool>(
    differ: &Differ<'_>,
    loaded: Loaded<'_, F>,
    complete: impl Fn(ObjectId, &mut [FileChange]) -> Option<Completion>,
) -> Amendment {
    let Loaded { lacking, mut files, is_own } = loaded;
    let completion = lacking.incomplete.and_then(|id| complete(id, &mut files));
    let Results { diffs, facts, .. } = match is_own {
        Some(is_own) => differ.of_merge(&files, &lacking.wanted, |all| all.changed.retain(is_own)),
        None => differ.results(&files, &lacking.wanted),
    };
    Amendment { commit: lacking.commit, files, diffs, facts, completion }
}

/// Amends commits on the current pool, and tells `advance` of each batch that is safe.
pub(crate) fn run(
    db: &mut Database,
    repo: (&Repo, &Repository),
    all: &[Lacking],
    (options, budget): (&MineOptions, Budget),
    summary: &mut Summary,
    advance: &mut (impl FnMut(usize) + Send),
) -> Result<()> {
    let mut batches = all.chunks(budget.batch_commits().min(BATCH));
    while batches.len() > 0 && !options.cancel.load(Ordering::Relaxed) {
        epoch(db, repo, &mut batches, (options, budget), summary, advance)?;
    }
    Ok(())
}

/// Takes batches until none is left or their DAG is full.
fn epoch<'a>(
    db: &mut Database,
    (repo, clone): (&Repo, &Repository),
    batches: &mut Chunks<'a, Lacking>,
    (options, budget): (&MineOptions, Budget),
    summary: &mut Summary,
    advance: &mut (impl FnMut(usize) + Send),
) -> Result<()> {
    let dag = Dag::default();
    let (differ, mut amender) = (Differ::new(&dag), Amender::new(db, repo, &dag, budget.chunks())?);
    let failed = &false.into();
    let workers = Workers::new(&dag, clone, (options, failed), budget, rayon::current_num_threads());
    let complete = |id, files: &mut [FileChange]| complete(&workers.current().reader, &dag, id, files, options);
    let is_cancelled = || options.cancel.load(Ordering::Relaxed);
    let (mut loaded, mut diffed, mut files) = (Vec::new(), Vec::new(), 0);
    while !is_cancelled() {
        let is_full = files > 0 && budget.is_spent(&dag, files);
        let batch = if is_full { None } else { batches.next() };
        if batch.is_none() && loaded.is_empty() && diffed.is_empty() {
            break;
        }
        let write_and_load = || {
            amender.write(&diffed)?;
            let load = |lacking: &'a Lacking| {
                let Lacking { commit, is_confined, .. } = lacking;
                let is_own = is_confined.then(|| amender.own_changes(*commit)).transpose()?;
                Ok(Loaded { lacking, files: amender.files(*commit)?, is_own })
            };
            batch.unwrap_or_default().iter().map(load).collect::<Result<Vec<_>>>()
        };
        let diff = || {
            let diff = |loaded| (!is_cancelled()).then(|| amendment(&differ, loaded, complete));
            loaded.into_par_iter().with_max_len(4).map(diff).collect::<Option<Vec<_>>>()
        };
        let (next_loaded, next_diffed) = rayon::join(write_and_load, diff);
        loaded = next_loaded?;
        files += loaded.iter().map(|loaded| loaded.files.len().max(1)).sum::<usize>();
        for Amendment { files, diffs, .. } in &diffed {
            if diffs.is_empty() {
                summary.amended += 1;
            } else {
                summary.commits += 1;
                summary.add(files, &[], diffs.iter().map(|(_, diff)| &**diff));
            }
        }
        advance(diffed.len());
        diffed = next_diffed.unwrap_or_default();
    }
    Ok(())
}
