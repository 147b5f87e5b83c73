//! A query, which runs anew each time that its rows are read.

use std::path::PathBuf;
use std::sync::mpsc::SyncSender;
use std::thread::{self, ThreadId};

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::ArrowError;
use parking_lot::Mutex;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyTuple};
use treering::{Database, DbError, QueryOptions, Rows, Value};

use crate::batches::Batches;
use crate::column::Kind;
use crate::error::failed;
use crate::progress::Progress;
use crate::relay::{self, CHUNK_ROWS, Chunk};
use crate::values;
use crate::worker::Worker;

#[pyclass(frozen, module = "treering._native")]
pub(crate) struct Query {
    path: PathBuf,
    sql: String,
    /// Its parameters, and the notes of its runs.
    options: QueryOptions,
}

impl Query {
    /// Runs it on a connection of its own, so that any number of results can be read at once.
    fn start<T: Send + 'static>(
        &self,
        read: impl FnOnce(Rows<'_>, &SyncSender<PyResult<T>>) -> PyResult<()> + Send + 'static,
    ) -> PyResult<Worker<T>> {
        let (path, sql, mut options) = (self.path.clone(), self.sql.clone(), self.options.clone());
        options.cancel = Default::default();
        Worker::start(options.cancel.clone(), move |sender| {
            let run = |db: Database| db.query_given(&sql, &options, |rows| Ok::<_, DbError>(read(rows, &sender)));
            if let Err(error) = Database::open(path).and_then(run).map_err(failed).flatten() {
                let _ = sender.send(Err(error));
            }
        })
    }
}

/// The next batch for Arrow's reader, which may call from any thread, with the GIL or without.
fn next_batch(worker: &mut Worker<RecordBatch>, caller: ThreadId) -> Result<Option<RecordBatch>, ArrowError> {
    // Another thread must not ask for the GIL: the caller may hold it while it waits for that thread.
    let with_gil = |py: Python<'_>| py.check_signals().and_then(|()| worker.next(py, None));
    let attached = (thread::current().id() == caller).then(|| Python::try_attach(with_gil)).flatten();
    let batch = attached.unwrap_or_else(|| worker.receive(|| Ok(())));
    // The message crosses as a C string.
    batch.map_err(|error| ArrowError::ExternalError(error.to_string().replace('\0', " ").into()))
}

#[pymethods]
impl Query {
    #[new]
    fn new(path: PathBuf, sql: String, parameters: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let mut options = QueryOptions::default();
        options.parameters = parameters.iter().map(values::parameter).collect::<PyResult<_>>()?;
        Ok(Self { path, sql, options })
    }

    /// What the rows that were read since the last call lack.
    fn notes(&self) -> Vec<String> {
        self.options.take_notes()
    }

    /// Checks the query without running it, and returns the names of its columns.
    fn columns(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let mut worker = self.start(|rows, sender| {
            let _ = sender.send(Ok(rows.columns().to_vec()));
            Ok(())
        })?;
        Ok(worker.next(py, None)?.unwrap_or_default())
    }

    fn chunks(&self) -> PyResult<Chunks> {
        let worker = self.start(|mut rows, sender| {
            loop {
                let chunk = relay::fill(&mut rows, Chunk::new()).map_err(failed)?;
                let is_last = chunk.len() < CHUNK_ROWS;
                if sender.send(Ok(chunk)).is_err() || is_last {
                    return Ok(());
                }
            }
        })?;
        Ok(Chunks(worker.into()))
    }

    /// An Arrow stream, whose columns have these names.
    fn stream<'py>(
        &self,
        names: Vec<String>,
        is_whole: bool,
        observer: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let (py, progress) = (observer.py(), Progress::default());
        let own = progress.clone();
        let mut worker = self.start(move |rows, sender| {
            if rows.columns().len() != names.len() {
                return Err(failed("the query's columns have changed since it was made"));
            }
            let declared = rows.declared_types().iter().map(|name| Kind::declared(name.as_deref())).collect();
            let send = |batch| sender.send(Ok(batch)).is_ok();
            relay::relay(rows, |feed| Batches::new(feed, names, declared, own).send_all(is_whole, send))
        })?;
        let first = worker.next(py, Some((&progress, observer.as_unbound())))?;
        let first = first.ok_or_else(|| failed("the query ended with no result"))?;
        let (schema, caller) = (first.schema(), thread::current().id());
        let rest = std::iter::from_fn(move || next_batch(&mut worker, caller).transpose());
        let reader = RecordBatchIterator::new(std::iter::once(Ok(first)).chain(rest), schema);
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), c"arrow_array_stream")
    }
}

/// A running query's rows, as lists of tuples.
#[pyclass(module = "treering._native")]
pub(crate) struct Chunks(Mutex<Worker<Chunk>>);

#[pymethods]
impl Chunks {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Vec<Bound<'py, PyTuple>>>> {
        let tuple = |row: Vec<Value>| {
            PyTuple::new(py, row.into_iter().map(|value| values::object(py, value)).collect::<PyResult<Vec<_>>>()?)
        };
        self.0.get_mut().next(py, None)?.map(|chunk| chunk.into_iter().map(tuple).collect()).transpose()
    }
}
