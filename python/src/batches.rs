//! A query's rows as Arrow batches.
//!
//! A stream names its types before its rows, and SQLite knows them only from the rows. So the first batch decides
//! them, and goes on until each column has one.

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
    pub rows: Rows<'a>,
    pub names: Vec<String>,
    /// Whether all rows go into one batch, so that no late value can be of too wide a type.
    pub is_whole: bool,
    pub progress: Progress,
}

impl Batches<'_> {
    /// Hands over at least one batch, and stops early if `send` returns false.
    pub(crate) fn send_all(mut self, send: impl Fn(RecordBatch) -> bool) -> PyResult<()> {
        let declared = Vec::from_iter(self.rows.declared_types().iter().map(|name| Kind::declared(name.as_deref())));
        let mut columns = Vec::from_iter(declared.iter().map(|_| Column::default()));
        let mut has_more = self.fill(&mut columns, &declared)?;
        for (column, &kind) in columns.iter_mut().zip(&declared).filter(|(column, _)| column.kind() == Kind::Null) {
            column.widen(kind);
        }
        let kinds = Vec::from_iter(columns.iter().map(Column::kind));
        while send(self.batch(columns, &kinds)?) && has_more {
            columns = kinds.iter().map(|&kind| Column::new(kind)).collect();
            has_more = self.fill(&mut columns, &kinds)?;
        }
        Ok(())
    }

    /// Reads one batch, and returns whether rows may be left.
    fn fill(&mut self, columns: &mut [Column], fallbacks: &[Kind]) -> PyResult<bool> {
        for (count, row) in (1..).zip(&mut self.rows) {
            for (column, value) in columns.iter_mut().zip(&row.map_err(failed)?) {
                column.push(value);
            }
            if count % STEP == 0 {
                self.progress.set("reading", count, None);
                let is_full =
                    count >= BATCH_ROWS || columns.iter().map(Column::text_bytes).sum::<usize>() > BATCH_BYTES;
                let is_typed = columns.iter().zip(fallbacks).all(|(own, &other)| own.kind().max(other) > Kind::Null);
                if is_full && is_typed && !self.is_whole {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn batch(&self, columns: Vec<Column>, kinds: &[Kind]) -> PyResult<RecordBatch> {
        if let Some(at) = (0..kinds.len()).find(|&at| columns[at].kind() != kinds[at]) {
            let (name, first, later) = (&self.names[at], kinds[at].name(), columns[at].kind().name());
            return Err(failed(format!(
                "the column `{name}` began as {first} and goes on as {later}; CAST it AS {later}, or use to_arrow()"
            )));
        }
        let arrays = Vec::from_iter(columns.into_iter().map(Column::finish));
        let fields =
            self.names.iter().zip(&arrays).map(|(name, array)| Field::new(name, array.data_type().clone(), true));
        RecordBatch::try_new(Arc::new(Schema::new(Vec::from_iter(fields))), arrays).map_err(failed)
    }
}
