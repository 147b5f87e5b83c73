//! A query's rows as Arrow batches.
//!
//! A stream names its types before its rows, and SQLite knows them only from the rows. So batches are held back
//! until each column has a type, or for a whole table until the last row.

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema};
use pyo3::PyResult;
use treering::Rows;

use crate::column::{Column, Kind};
use crate::error::failed;
use crate::progress::Progress;

const BATCH_ROWS: u64 = 1 << 16;
const BATCH_BYTES: usize = 64 << 20;
/// The size of a batch is looked at, and progress told, after this many rows.
const STEP: u64 = 256;

pub(crate) struct Batches<'a> {
    rows: Rows<'a>,
    names: Vec<String>,
    progress: Progress,
    /// The next batch, whose columns have the widest kinds so far.
    columns: Vec<Column>,
    count: u64,
    has_more: bool,
}

impl<'a> Batches<'a> {
    pub(crate) fn new(rows: Rows<'a>, names: Vec<String>, progress: Progress) -> Self {
        let columns = names.iter().map(|_| Column::default()).collect();
        Self { rows, names, progress, columns, count: 0, has_more: true }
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
        let kind = |(column, declared): (&Column, &Option<String>)| match column.kind() {
            Kind::Null => Kind::declared(declared.as_deref()),
            seen => seen,
        };
        self.columns.iter().zip(self.rows.declared_types()).map(kind).collect()
    }

    fn read(&mut self) -> PyResult<Vec<Column>> {
        let (mut row, last) = (Vec::new(), self.count + BATCH_ROWS);
        while self.count < last {
            self.has_more = self.rows.read_into(&mut row).map_err(failed)?;
            if !self.has_more {
                break;
            }
            for (column, value) in self.columns.iter_mut().zip(&row) {
                column.push(value);
            }
            self.count += 1;
            if self.count.is_multiple_of(STEP) {
                self.progress.set("reading", self.count, None);
                if self.columns.iter().map(Column::text_bytes).sum::<usize>() > BATCH_BYTES {
                    break;
                }
            }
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
