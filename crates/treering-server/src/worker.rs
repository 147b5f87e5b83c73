//! Runs the jobs, and starts those of `--watch`.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use treering_analyses::VERDICTS;
use treering_db::Repo;
use treering_export::{ExportOptions, Progress as ExportProgress, Recipe};
use treering_mine::{MineOptions, Progress};
use treering_query::Queries;

use crate::error::{Failure, Result};
use crate::job::{Job, Task};
use crate::jobs::Next;
use crate::state::App;

pub(crate) fn recipe(name: &str) -> Result<Recipe> {
    let names = || Recipe::names().collect::<Vec<_>>().join(", ");
    Recipe::built_in(name)
        .ok_or_else(|| Failure::bad(format!("there is no recipe `{name}`; choose one of {}", names())))
}

fn mine(app: &App, id: u64, location: &str, matcher: Option<&str>, mut options: MineOptions) -> Result<String> {
    // It is checked again: the flags or the folder may have changed since it was queued.
    let source = app.config.allowed.check(location)?;
    app.with_db(|db| {
        if let Some(repo) = treering_mine::stored_repository(db, &source, &options).map_err(Failure::bad)? {
            options.semantic = db.has_analysis(&VERDICTS, Some(&repo))?;
            options.matching = db.first_matcher(&repo)?.and_then(|label| label.parse().ok()).unwrap_or_default();
        }
        Ok(())
    })?;
    options.matching = matcher.map_or(Ok(options.matching), str::parse).map_err(Failure::bad)?;
    (options.wait, options.unattended, options.cache) = (true, true, app.config.cache.clone());
    options.fetch_timeout = app.config.fetch_timeout;
    options.max_memory = Some(app.config.max_memory);
    let progress = |progress| {
        app.jobs.update(id, |job| {
            job.message = match progress {
                Progress::Fetching => "Fetching",
                Progress::Waiting => "Waiting for another writer",
                Progress::Mining { done, total } => {
                    (job.done, job.total) = (done, total);
                    "Mining"
                }
                _ => "Preparing",
            }
            .into();
        });
    };
    let summary = treering_mine::mine_observed(source, &app.config.db, &options, progress).map_err(Failure::bad)?;
    app.close_idle();
    app.jobs.update(id, |job| job.repo = Some(summary.repo.clone()));
    app.metrics.commits.inc_by(summary.commits);
    app.overviews.lock().remove(&summary.repo);
    app.owners.lock().retain(|key, _| key.0 != summary.repo);
    let note = summary.upgrade_note().inspect(|note| tracing::warn!("{}: {note}", summary.repo));
    let several = (!summary.matchers.is_empty()).then(|| "`edits` has rows for each of several matchers".to_owned());
    let note: String =
        summary.warnings().into_iter().chain(several).chain(note).map(|note| format!(". {note}")).collect();
    Ok(format!("{}: {} new commits, {} edits{note}", summary.repo, summary.commits, summary.edits))
}

fn export(app: &App, id: u64, name: &str, mut options: ExportOptions) -> Result<String> {
    let folder = app.jobs.output(id);
    options.force = true;
    let progress = |progress| {
        app.jobs.update(id, |job| match progress {
            ExportProgress::Selecting { .. } => (job.message, job.total) = ("Choosing rows".into(), 0),
            ExportProgress::Writing { done, total } => {
                (job.message, job.done, job.total) = ("Writing".into(), done, total)
            }
        });
    };
    let db = Queries::open(&app.config.db)?;
    let manifest =
        treering_export::export_observed(&db, &recipe(name)?, &folder, &options, progress).map_err(Failure::bad)?;
    let entries = walkdir::WalkDir::new(&folder).sort_by_file_name().into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    let files: Vec<_> =
        files.filter_map(|file| Some(file.path().strip_prefix(&folder).ok()?.to_str()?.replace('\\', "/"))).collect();
    let warnings = manifest.tables.iter().flat_map(|table| &table.warnings);
    let rows: u64 = manifest.tables.iter().flat_map(|table| table.rows.values()).sum();
    let removed = manifest.tables.iter().flat_map(|table| &table.filtered).filter(|own| rows == 0 && *own.1 > 0);
    let removed = String::from_iter(removed.map(|(filter, rows)| format!(". The {filter} filter removed {rows}")));
    let warnings = String::from_iter(warnings.map(|warning| format!(". Warning: {warning}")));
    let said = format!("{} files with {rows} rows{removed}{warnings}", files.len());
    app.jobs.update(id, |job| job.files = files);
    Ok(said)
}

fn perform(app: &App, job: Job, cancel: Arc<AtomicBool>) -> Result<String> {
    match job.task {
        Task::Mine { location, name, rev, matcher } => {
            let options = MineOptions { name, revisions: Vec::from_iter(rev), cancel, ..MineOptions::default() };
            mine(app, job.id, &location, matcher.as_deref(), options)
        }
        Task::Export { recipe, mut options } => {
            options.cancel = cancel;
            export(app, job.id, &recipe, *options)
        }
    }
}

fn watch(app: &App, repo: Repo) -> Result<Job> {
    app.config.allowed.check(&repo.source)?;
    app.jobs.submit(Task::Mine { location: repo.source, name: Some(repo.name), rev: None, matcher: None }, true)
}

pub(crate) fn run(app: &App) {
    // Watched repositories are queued one at a time, whenever no other job waits.
    let (mut due, mut round) = (app.config.watch.map(|_| Instant::now()), VecDeque::new());
    loop {
        match app.jobs.next(due) {
            Next::Stop => return,
            Next::Run(job, cancel) => {
                let id = job.id;
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| perform(app, *job, cancel)));
                let result = result.unwrap_or_else(|_| Err(Failure::internal("it met a fault in treering")));
                tracing::info!(id, ?result, "a job ended");
                app.jobs.finish(id, result);
            }
            Next::Watch => {
                if round.is_empty() {
                    round = app.with_db(|db| Ok(db.repos()?)).unwrap_or_default().into();
                }
                if let Some(Err(failure)) = round.pop_front().map(|repo| watch(app, repo)) {
                    tracing::warn!("not watched: {}", failure.error);
                }
                if round.is_empty() {
                    due = app.config.watch.map(|period| Instant::now() + period);
                }
            }
        }
    }
}
