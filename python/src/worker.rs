//! Work on a thread of its own, while the caller waits without the GIL and looks out for Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::failed;
use crate::progress::Progress;

/// How often a waiting caller looks for signals, and tells of progress.
const TICK: Duration = Duration::from_millis(100);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A thread that sends results, and stays at most one ahead of their reader. Dropping it tells it to stop.
pub(crate) struct Worker<T> {
    results: Receiver<PyResult<T>>,
    thread: Option<JoinHandle<()>>,
    cancel: Arc<AtomicBool>,
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

impl<T: Send + 'static> Worker<T> {
    pub(crate) fn start(
        cancel: Arc<AtomicBool>,
        work: impl FnOnce(SyncSender<PyResult<T>>) + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, results) = mpsc::sync_channel(0);
        let thread = thread::Builder::new().name("treering".into()).stack_size(STACK_BYTES).spawn(|| work(sender));
        let thread = thread.map_err(|error| failed(format!("cannot start a thread: {error}")))?;
        Ok(Self { results, thread: Some(thread), cancel })
    }

    /// The next result, or `None` after the last. An error of `tick` ends the wait. It does not touch the GIL.
    pub(crate) fn receive(&mut self, mut tick: impl FnMut() -> PyResult<()>) -> PyResult<Option<T>> {
        loop {
            match self.results.recv_timeout(TICK) {
                Ok(result) => return result.map(Some),
                Err(RecvTimeoutError::Timeout) => tick()?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        match self.thread.take().map(JoinHandle::join) {
            Some(Err(_)) => Err(failed("treering failed inside, which is a bug; standard error says where")),
            _ => Ok(None),
        }
    }

    /// The same for a caller that has the GIL. A signal's exception, such as `KeyboardInterrupt`, ends the wait.
    pub(crate) fn next(&mut self, py: Python<'_>, watch: Option<Watch<'_>>) -> PyResult<Option<T>> {
        let tick = |py: Python<'_>| {
            py.check_signals()?;
            watch.map_or(Ok(()), |(progress, observer)| progress.tell(observer.bind(py)))
        };
        // A daemon thread may still be waiting when Python shuts down.
        py.detach(|| self.receive(|| Python::try_attach(tick).unwrap_or(Ok(()))))
    }
}

/// A worker's progress, and the Python function that is told of it.
pub(crate) type Watch<'a> = (&'a Progress, &'a Py<PyAny>);

fn start_once<T: Send + 'static>(
    cancel: Arc<AtomicBool>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<Worker<T>> {
    Worker::start(cancel, |sender| drop(sender.send(work())))
}

fn only<T>(result: Option<T>) -> PyResult<T> {
    result.ok_or_else(|| failed("the work ended with no result"))
}

/// Runs work that only reads. After Ctrl-C it is left to end by itself.
pub(crate) fn read<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    only(start_once(Arc::default(), work)?.next(py, None)?)
}

/// Runs work that writes. After Ctrl-C it sets `cancel` and waits, so that the files are free. A second one ends that.
pub(crate) fn write<T: Send + 'static>(
    observer: &Bound<'_, PyAny>,
    cancel: Arc<AtomicBool>,
    work: impl FnOnce(Progress) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (py, progress) = (observer.py(), Progress::default());
    let own = progress.clone();
    let mut worker = start_once(cancel.clone(), move || Ok(work(own)))?;
    match worker.next(py, Some((&progress, observer.as_unbound()))) {
        Ok(result) => {
            progress.tell(observer)?;
            only(result)?
        }
        Err(interruption) => {
            cancel.store(true, Ordering::Relaxed);
            worker.next(py, None)?;
            Err(interruption)
        }
    }
}
