//! A query's rows as Arrow batches.
//!
//! A stream names its types before its rows, and SQLite knows them only from the rows. So batches are held back
//! until each column has a type, or for a whole table until the last row.

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema};
use pyo3::PyResult;

use crate::column::{Column, Kind};
use crate::error::failed;
use crate::progress::Progress;
use crate::relay::Feed;

const BATCH_ROWS: u64 = 1 << 16;
const BATCH_BYTES: usize = 64 << 20;

pub(crate) struct Batches {
    feed: Feed,
    names: Vec<String>,
    /// Each column's kind in the table that it comes from.
    declared: Vec<Kind>,
    progress: Progress,
    /// The next batch, whose columns have the widest kinds so far.
    columns: Vec<Column>,
    count: u64,
    has_more: bool,
}

impl Batches {
    pub(crate) fn new(feed: Feed, names: Vec<String>, declared: Vec<Kind>, progress: Progress) -> Self {
        let columns = names.iter().map(|_| Column::default()).collect();
        Self { feed, names, declared, progress, columns, count: 0, has_more: true }
    }

    /// Hands over at least one batch, and stops early if `send` returns false.
    pub(crate) fn send_all(mut self, is_whole: bool, send: impl Fn(RecordBatch) -> bool) -> PyResult<()> {
        let mut held = vec![self.read()?];
        while self.has_more && (is_whole || self.kinds().contains(&Kind::Null)) {
            held.push(self.read()?);
        }
        let kinds = self.kinds();
        for columns in held {
            if !send(self.batch(columns, &kinds)?) {
                return Ok(());
            }
        }
        while self.has_more {
            let columns = self.read()?;
            self.has_more &= send(self.batch(columns, &kinds)?);
        }
        Ok(())
    }

    /// Each column's, by its values so far, or else by its table.
    fn kinds(&self) -> Vec<Kind> {
        let kind = |(column, &declared): (&Column, &Kind)| match column.kind() {
            Kind::Null => declared,
            seen => seen,
        };
        self.columns.iter().zip(&self.declared).map(kind).collect()
    }

    fn read(&mut self) -> PyResult<Vec<Column>> {
        let last = self.count + BATCH_ROWS;
        let bytes = |columns: &[Column]| columns.iter().map(Column::text_bytes).sum::<usize>();
        while self.has_more && self.count < last && bytes(&self.columns) < BATCH_BYTES {
            self.has_more = self.feed.next(|chunk| {
                for row in chunk {
                    for (column, value) in self.columns.iter_mut().zip(row) {
                        column.push(value);
                    }
                }
                self.count += chunk.len() as u64;
            })?;
            self.progress.set("reading", self.count, None);
        }
        let next = self.columns.iter().map(Column::successor).collect();
        Ok(std::mem::replace(&mut self.columns, next))
    }

    fn batch(&self, columns: Vec<Column>, kinds: &[Kind]) -> PyResult<RecordBatch> {
        let (mut fields, mut arrays) = (Vec::new(), Vec::new());
        for ((mut column, &kind), name) in columns.into_iter().zip(kinds).zip(&self.names) {
            if column.kind() > kind {
                let (first, later) = (kind.name(), column.kind().name());
                return Err(failed(format!(
                    "the column `{name}` began as {first} and goes on as {later}; CAST it AS {later}, or use to_arrow()"
                )));
            }
            column.widen(kind);
            let array = column.finish();
            fields.push(Field::new(name, array.data_type().clone(), true));
            arrays.push(array);
        }
        RecordBatch::try_new(Arc::new(Schema::new(fields)), arrays).map_err(failed)
    }
}
