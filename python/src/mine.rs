//! Mining.

use std::path::PathBuf;

use pyo3::prelude::*;
use treering::{MineOptions, Progress};

use crate::error::failed;
use crate::{values, worker};

/// The keywords of `treering.mine`, from a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    rev: Vec<String>,
    all: bool,
    first_parent: bool,
    since: Option<i64>,
    until: Option<i64>,
    path: Vec<String>,
    exclude: Vec<String>,
    lang: Vec<String>,
    matcher: String,
    semantic: bool,
    origins: bool,
    bot: Vec<String>,
    name: Option<String>,
    fresh: bool,
    refresh: bool,
    wait: bool,
    jobs: usize,
    max_memory: Option<u64>,
    cache: Option<PathBuf>,
}

impl Settings {
    fn options(self) -> PyResult<MineOptions> {
        let mut options = MineOptions::default();
        options.revisions = self.rev;
        options.all = self.all;
        options.first_parent = self.first_parent;
        options.since = self.since;
        options.until = self.until;
        options.paths = self.path;
        options.exclude = self.exclude;
        options.languages = self.lang.iter().map(|name| values::language(name)).collect::<PyResult<_>>()?;
        options.matching = values::matching(&self.matcher)?;
        options.semantic = self.semantic;
        options.origins = self.origins;
        options.bots = self.bot;
        options.name = self.name;
        options.fresh = self.fresh;
        options.reread = self.refresh;
        options.wait = self.wait;
        options.jobs = self.jobs;
        options.max_memory = self.max_memory;
        options.cache = self.cache;
        Ok(options)
    }
}

/// Mines, and returns what the user should be warned of.
#[pyfunction]
pub(crate) fn mine(
    repository: PathBuf,
    database: PathBuf,
    settings: Settings,
    observer: &Bound<'_, PyAny>,
) -> PyResult<Vec<String>> {
    let options = settings.options()?;
    let summary = worker::write(observer, options.cancel.clone(), move |progress| {
        let tell = |step| match step {
            Progress::Mining { done, total } => progress.set("mining", done, Some(total)),
            Progress::Fetching => progress.set("fetching", 0, None),
            Progress::Waiting => progress.set("waiting", 0, None),
            _ => progress.set("preparing", 0, None),
        };
        treering::mine_observed(repository, database, &options, tell).map_err(failed)
    })?;
    let mut warnings = Vec::from_iter(summary.unmatched_paths.iter().map(|path| format!("no commit changed {path}")));
    if let Some(sha) = summary.shallow_boundary.first() {
        warnings
            .push(format!("the clone is shallow: history ends at {sha:.12}; `git fetch --unshallow` gets the rest"));
    }
    if summary.read_earlier > 0 {
        warnings.push(format!(
            "earlier releases stored {} of the commits; refresh=True redoes their outdated rows",
            summary.read_earlier
        ));
    }
    Ok(warnings)
}
