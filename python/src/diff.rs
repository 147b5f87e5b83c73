//! Diffs, in each format.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use pyo3::prelude::*;
use treering::{DiffOptions, TextOptions};

use crate::error::failed;
use crate::{values, worker};

#[pyclass(frozen, module = "treering._native")]
pub(crate) struct Report(Arc<Mutex<treering::Report>>);

impl Report {
    pub(crate) fn new(report: treering::Report) -> Self {
        Self(Arc::new(report.into()))
    }

    fn ask(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&treering::Report) -> PyResult<String> + Send + 'static,
    ) -> PyResult<String> {
        let report = self.0.clone();
        worker::read(py, move || question(&report.lock()))
    }
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> PyResult<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(failed)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

#[pymethods]
impl Report {
    fn sha(&self) -> Option<String> {
        self.0.lock().commit().map(|commit| commit.sha.clone())
    }

    fn stats(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |report| values::json(&report.stats()))
    }

    fn edits(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |report| values::json(&report.edits()))
    }

    fn declarations(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |report| values::json(&report.declarations()))
    }

    fn refactorings(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |report| values::json(&report.refactorings()))
    }

    fn problems(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |report| values::json(&report.problems()))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let mut options = TextOptions::default();
        options.color = false;
        self.ask(py, move |report| written(|out| report.write_text(out, options)))
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |report| written(|out| report.write_html(out)))
    }
}

fn options(language: Option<&str>, matcher: &str) -> PyResult<DiffOptions> {
    let mut options = DiffOptions::default();
    options.language = language.map(values::language).transpose()?;
    options.matching = values::matching(matcher)?;
    Ok(options)
}

#[pyfunction]
pub(crate) fn diff_paths(
    py: Python<'_>,
    old: PathBuf,
    new: PathBuf,
    language: Option<&str>,
    matcher: &str,
) -> PyResult<Report> {
    let options = options(language, matcher)?;
    worker::read(py, move || treering::diff_paths(old, new, &options).map(Report::new).map_err(failed))
}

#[pyfunction]
pub(crate) fn diff_texts(
    py: Python<'_>,
    old: Vec<u8>,
    new: Vec<u8>,
    language: &str,
    matcher: &str,
) -> PyResult<Report> {
    let (language, options) = (values::language(language)?, options(None, matcher)?);
    worker::read(py, move || Ok(Report::new(treering::diff_texts(language, old, new, &options))))
}
