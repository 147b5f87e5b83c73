//! Where a worker stands, for the thread that waits for it.

use std::sync::Arc;

use parking_lot::Mutex;
use pyo3::prelude::*;

/// A stage's name, what is done of it, and its size if that is known.
type Step = (&'static str, u64, Option<u64>);

/// Only the latest step is kept, so a worker never waits for Python.
#[derive(Clone, Default)]
pub(crate) struct Progress(Arc<Mutex<Option<Step>>>);

impl Progress {
    pub(crate) fn set(&self, stage: &'static str, done: u64, total: Option<u64>) {
        *self.0.lock() = Some((stage, done, total));
    }

    /// Calls `observer` with the latest step, if that is new.
    pub(crate) fn tell(&self, observer: &Bound<'_, PyAny>) -> PyResult<()> {
        let step = self.0.lock().take();
        step.map_or(Ok(()), |step| observer.call1(step).map(drop))
    }
}
