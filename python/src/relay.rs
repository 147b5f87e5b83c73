//! Hands a query's rows to a second thread, so that SQLite does not wait for what is done with them.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use pyo3::PyResult;
use treering::{DbError, Rows, Value};

use crate::error::failed;

/// How many rows cross at once.
pub(crate) const CHUNK_ROWS: usize = 256;
/// How many chunks SQLite may be ahead.
const AHEAD: usize = 8;

pub(crate) type Chunk = Vec<Vec<Value>>;

/// The second thread's end.
pub(crate) struct Feed {
    filled: Receiver<PyResult<Chunk>>,
    /// Chunks go back, so that their memory is used again.
    spent: Sender<Chunk>,
}

impl Feed {
    /// Shows `read` the next chunk, and returns whether another follows.
    pub(crate) fn next(&self, read: impl FnOnce(&Chunk)) -> PyResult<bool> {
        let chunk = self.filled.recv().map_err(|_| failed("the query ended before its last row"))??;
        read(&chunk);
        let has_more = chunk.len() == CHUNK_ROWS;
        let _ = self.spent.send(chunk);
        Ok(has_more)
    }
}

/// The next rows, in the memory of `chunk`. Only the last chunk is short.
pub(crate) fn fill(rows: &mut Rows<'_>, mut chunk: Chunk) -> Result<Chunk, DbError> {
    chunk.resize(CHUNK_ROWS, Vec::new());
    let mut count = 0;
    while count < CHUNK_ROWS && rows.read_into(&mut chunk[count])? {
        count += 1;
    }
    chunk.truncate(count);
    Ok(chunk)
}

pub(crate) fn relay(mut rows: Rows<'_>, consume: impl FnOnce(Feed) -> PyResult<()> + Send) -> PyResult<()> {
    let ((sender, filled), (spent, returned)) = (mpsc::sync_channel(AHEAD), mpsc::channel());
    thread::scope(move |scope| {
        let consumer = thread::Builder::new().spawn_scoped(scope, || consume(Feed { filled, spent }));
        let consumer = consumer.map_err(|error| failed(format!("cannot start a thread: {error}")))?;
        loop {
            let chunk = fill(&mut rows, returned.try_recv().unwrap_or_default()).map_err(failed);
            let has_more = chunk.as_ref().is_ok_and(|chunk| chunk.len() == CHUNK_ROWS);
            if sender.send(chunk).is_err() || !has_more {
                break;
            }
        }
        consumer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
