//! One split's rows, in files of bounded size.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use treering_query::Value;

use crate::dates::Dates;
use crate::error::{ExportError, Result};
use crate::parquet_file::ParquetFile;
use crate::recipe::{Column, Type};
use crate::{ExportOptions, Format};

fn failed(error: impl ToString) -> ExportError {
    ExportError::Write(error.to_string())
}

enum Shard {
    Parquet(Box<ParquetFile>),
    Jsonl(BufWriter<File>),
    Csv(Box<csv::Writer<File>>),
}

pub(crate) struct Shards<'a> {
    root: &'a Path,
    /// The start of each file's path below `root`.
    stem: String,
    columns: &'a [Column],
    options: &'a ExportOptions,
    open: Option<(Shard, u64)>,
    /// Each file's path and number of rows.
    files: Vec<(String, u64)>,
    dates: Dates,
}

/// The value as its column's type.
fn typed(value: Value, column: &Column) -> Result<Value> {
    Ok(match (value, column.kind) {
        (Value::Integer(number), Type::Real) => Value::Real(number as f64),
        (value @ Value::Null, _)
        | (value @ Value::Integer(_), Type::Integer)
        | (value @ Value::Real(_), Type::Real)
        | (value @ Value::Text(_), Type::Text) => value,
        (value, Type::Text) => Value::Text(value.to_string()),
        (value, _) => {
            return Err(ExportError::Recipe(format!(
                "the recipe says that `{}` is a number of another type than `{value}`",
                column.name
            )));
        }
    })
}

impl<'a> Shards<'a> {
    pub(crate) fn new(root: &'a Path, stem: String, columns: &'a [Column], options: &'a ExportOptions) -> Self {
        Self { root, stem, columns, options, open: None, files: Vec::new(), dates: Dates::default() }
    }

    /// Starts a file, unless one is open.
    pub(crate) fn start(&mut self) -> Result<()> {
        if self.open.is_some() {
            return Ok(());
        }
        let extension = ["parquet", "jsonl", "csv"][self.options.format as usize];
        let path = format!("{}-{:05}.{extension}", self.stem, self.files.len());
        let file = File::create(self.root.join(&path))?;
        let shard = match self.options.format {
            Format::Parquet => Shard::Parquet(ParquetFile::create(file, self.columns).map_err(failed)?.into()),
            Format::Jsonl => Shard::Jsonl(BufWriter::new(file)),
            Format::Csv => {
                let mut csv = csv::Writer::from_writer(file);
                let header =
                    self.columns.iter().map(|column| Value::Text(column.name.clone()).csv_cell(self.options.raw_csv));
                csv.write_record(header).map_err(failed)?;
                Shard::Csv(csv.into())
            }
        };
        self.files.push((path, 0));
        self.open = Some((shard, 0));
        Ok(())
    }

    pub(crate) fn write(&mut self, row: Vec<Value>) -> Result<()> {
        self.start()?;
        let (Some((shard, written)), Some((_, rows))) = (&mut self.open, self.files.last_mut()) else { return Ok(()) };
        let row = row
            .into_iter()
            .zip(self.columns)
            .map(|(value, column)| typed(value, column))
            .collect::<Result<Vec<_>>>()?;
        let bytes = row
            .iter()
            .map(|value| if let Value::Text(text) = value { text.len() as u64 } else { 8 })
            .sum::<u64>()
            .max(1);
        match shard {
            Shard::Parquet(file) => file.write(row, bytes).map_err(failed)?,
            Shard::Jsonl(file) => {
                self.dates.see(&row);
                let fields = self.columns.iter().map(|column| &column.name).zip(&row);
                serde::Serializer::collect_map(&mut serde_json::Serializer::new(&mut *file), fields).map_err(failed)?;
                writeln!(file)?;
            }
            Shard::Csv(file) => {
                file.write_record(row.iter().map(|value| value.csv_cell(self.options.raw_csv))).map_err(failed)?
            }
        }
        (*rows, *written) = (*rows + 1, *written + bytes);
        if *written >= self.options.shard_size { self.close() } else { Ok(()) }
    }

    fn close(&mut self) -> Result<()> {
        self.dates.end_file();
        match self.open.take() {
            Some((Shard::Parquet(file), _)) => file.finish().map_err(failed),
            Some((Shard::Jsonl(mut file), _)) => Ok(file.flush()?),
            Some((Shard::Csv(mut file), _)) => Ok(file.flush()?),
            None => Ok(()),
        }
    }

    /// Each file's path and number of rows, and what they show of dates.
    pub(crate) fn finish(mut self) -> Result<(Vec<(String, u64)>, Dates)> {
        self.close()?;
        Ok((self.files, self.dates))
    }
}
