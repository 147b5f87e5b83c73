//! One Parquet file, written a row group at a time.

use std::fs::File;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical, ZstdLevel};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type as Schema;
use treering_query::Value;

use crate::recipe::{Column, Type};

/// The most bytes of values that wait in memory.
const GROUP_BYTES: u64 = 16 << 20;

pub(crate) struct ParquetFile {
    writer: SerializedFileWriter<File>,
    columns: Vec<(Type, Vec<Value>)>,
    waiting: u64,
}

impl ParquetFile {
    pub(crate) fn create(file: File, columns: &[Column]) -> Result<Self> {
        let field = |column: &Column| {
            let (physical, logical) = match column.kind {
                Type::Integer => (Physical::INT64, None),
                Type::Real => (Physical::DOUBLE, None),
                Type::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            };
            Schema::primitive_type_builder(&column.name, physical)
                .with_logical_type(logical)
                .with_repetition(Repetition::OPTIONAL)
                .build()
                .map(Arc::new)
        };
        let schema = Schema::group_type_builder("schema")
            .with_fields(columns.iter().map(field).collect::<Result<_>>()?)
            .build()?;
        let properties = WriterProperties::builder().set_compression(Compression::ZSTD(ZstdLevel::try_new(3)?)).build();
        let writer = SerializedFileWriter::new(file, schema.into(), properties.into())?;
        Ok(Self { writer, columns: columns.iter().map(|column| (column.kind, Vec::new())).collect(), waiting: 0 })
    }

    pub(crate) fn write(&mut self, row: Vec<Value>, bytes: u64) -> Result<()> {
        self.waiting += bytes + (row.len() * size_of::<Value>()) as u64;
        for ((_, values), value) in self.columns.iter_mut().zip(row) {
            values.push(value);
        }
        if self.waiting >= GROUP_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if std::mem::take(&mut self.waiting) == 0 {
            return Ok(());
        }
        let mut group = self.writer.next_row_group()?;
        for (kind, values) in &mut self.columns {
            let Some(mut column) = group.next_column()? else { break };
            let present: Vec<_> = values.iter().map(|value| i16::from(*value != Value::Null)).collect();
            let values = values.drain(..);
            match kind {
                Type::Integer => {
                    let numbers: Vec<_> =
                        values.filter_map(|value| if let Value::Integer(n) = value { Some(n) } else { None }).collect();
                    column.typed::<Int64Type>().write_batch(&numbers, Some(&present), None)?
                }
                Type::Real => {
                    let numbers: Vec<_> =
                        values.filter_map(|value| if let Value::Real(n) = value { Some(n) } else { None }).collect();
                    column.typed::<DoubleType>().write_batch(&numbers, Some(&present), None)?
                }
                Type::Text => {
                    let text = |value| {
                        if let Value::Text(text) = value { Some(ByteArray::from(text.into_bytes())) } else { None }
                    };
                    column.typed::<ByteArrayType>().write_batch(
                        &values.filter_map(text).collect::<Vec<_>>(),
                        Some(&present),
                        None,
                    )?
                }
            };
            column.close()?;
        }
        group.close().map(drop)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.writer.close().map(drop)
    }
}
