//! An open database, and the questions that it answers.

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use pyo3::prelude::*;
use treering::{DbError, ExportOptions, ExportProgress, Recipe, SearchOptions};

use crate::diff::Report;
use crate::error::failed;
use crate::{values, worker};

#[pyclass(frozen, module = "treering._native")]
pub(crate) struct Database {
    path: PathBuf,
    /// It keeps the nodes that it has read, so each question spares the next some work.
    open: Arc<Mutex<treering::Database>>,
}

impl Database {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&treering::Database) -> Result<T, DbError> + Send + 'static,
    ) -> PyResult<T> {
        let (path, open) = (self.path.clone(), self.open.clone());
        // Another thread's question, or one that was interrupted, may take long.
        worker::read(py, move || match open.try_lock() {
            Some(db) => question(&db).map_err(failed),
            None => treering::Database::open(path).and_then(|db| question(&db)).map_err(failed),
        })
    }
}

#[pymethods]
impl Database {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        worker::read(py, || {
            let open = treering::Database::open(&path).map_err(failed)?;
            Ok(Self { path, open: Arc::new(open.into()) })
        })
    }

    fn source(&self, py: Python<'_>, blob: String, start: Option<u32>, end: Option<u32>) -> PyResult<Option<String>> {
        let bytes = start.unwrap_or(0)..end.unwrap_or(u32::MAX);
        // One file takes less time than a new thread does.
        match py.detach(|| self.open.try_lock().map(|db| db.source(&blob, bytes.clone()))) {
            Some(text) => text.map_err(failed),
            None => self.ask(py, move |db| db.source(&blob, bytes)),
        }
    }

    fn show(
        &self,
        py: Python<'_>,
        revision: String,
        repo: Option<String>,
        matcher: Option<String>,
    ) -> PyResult<Report> {
        self.ask(py, move |db| db.show(&revision, repo.as_deref(), matcher.as_deref()).map(Report::new))
    }

    fn history(&self, py: Python<'_>, target: String, at: Option<String>, repo: Option<String>) -> PyResult<String> {
        values::json(&self.ask(py, move |db| db.history(&target, at.as_deref(), repo.as_deref()))?)
    }

    fn uses(&self, py: Python<'_>, target: String, at: Option<String>, repo: Option<String>) -> PyResult<String> {
        values::json(&self.ask(py, move |db| db.uses(&target, at.as_deref(), repo.as_deref()))?)
    }

    fn uses_history(
        &self,
        py: Python<'_>,
        target: String,
        at: Option<String>,
        repo: Option<String>,
    ) -> PyResult<String> {
        values::json(&self.ask(py, move |db| db.uses_history(&target, at.as_deref(), repo.as_deref()))?)
    }

    fn blame(
        &self,
        py: Python<'_>,
        path: String,
        at: Option<String>,
        repo: Option<String>,
        ignore_revs: bool,
    ) -> PyResult<String> {
        let options = blame_options(ignore_revs);
        values::json(&self.ask(py, move |db| db.blame_with(&path, at.as_deref(), repo.as_deref(), &options))?)
    }

    fn origins(&self, py: Python<'_>, revision: String, repo: Option<String>, ignore_revs: bool) -> PyResult<String> {
        let options = blame_options(ignore_revs);
        values::json(&self.ask(py, move |db| db.origins_with(&revision, repo.as_deref(), &options))?)
    }

    /// The matches at a revision, or else the commits that added or removed any.
    fn search(&self, py: Python<'_>, pattern: String, at: Option<String>, settings: &str) -> PyResult<String> {
        let options: SearchOptions = values::settings(settings)?;
        match at {
            Some(at) => values::json(&self.ask(py, move |db| db.search_at(&pattern, &at, &options))?),
            None => values::json(&self.ask(py, move |db| db.search(&pattern, &options))?),
        }
    }

    /// `settings` are those of a manifest, and the result is the new dataset's.
    fn export(
        &self,
        recipe: &str,
        patterns: (Option<String>, Option<String>),
        out: PathBuf,
        settings: &str,
        force: bool,
        observer: &Bound<'_, PyAny>,
    ) -> PyResult<String> {
        let mut options: ExportOptions = values::settings(settings)?;
        for name in &options.languages {
            values::language(name)?;
        }
        options.force = force;
        let recipe = match (recipe, patterns) {
            ("search", (Some(pattern), to)) => Recipe::search(&pattern, to.as_deref(), &options.languages),
            ("search", _) => return Err(failed("the recipe `search` needs a pattern")),
            (_, (None, None)) => Recipe::find(recipe),
            _ => return Err(failed("only the recipe `search` takes patterns")),
        };
        let (path, recipe) = (self.path.clone(), recipe.map_err(failed)?);
        worker::write(observer, options.cancel.clone(), move |progress| {
            let tell = |step| match step {
                ExportProgress::Selecting { rows } => progress.set("selecting", rows, None),
                ExportProgress::Writing { done, total } => progress.set("writing", done, Some(total)),
                _ => {}
            };
            let db = treering::Database::open(path).map_err(failed)?;
            values::json(&treering::export_observed(&db, &recipe, out, &options, tell).map_err(failed)?)
        })
    }
}

fn blame_options(ignore_revs: bool) -> treering::BlameOptions {
    let mut options = treering::BlameOptions::default();
    options.no_ignore_revs = !ignore_revs;
    options
}
