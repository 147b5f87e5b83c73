//! The second pass: streams the rows of one table into its files.

use std::path::Path;
use std::sync::{Arc, mpsc};

use treering_db::DbError;
use treering_query::{Sandbox, Value};

use crate::error::{ExportError, Result};
use crate::facts::Facts;
use crate::filter::{Filter, quoted};
use crate::plan::{Plan, plan};
use crate::progress::{Progress, Watch};
use crate::recipe::{Column, Table, Type};
use crate::shards::Shards;
use crate::{ExportOptions, TableSummary, privacy, split};

/// A column that the export adds to those of the recipe.
#[derive(Clone, Copy)]
enum Added {
    Split,
    Key,
    Row,
    Facts,
}

impl Added {
    fn all(table: &Table, options: &ExportOptions) -> Vec<Self> {
        let wanted =
            [(Self::Split, true), (Self::Key, options.keys), (Self::Row, options.keys), (Self::Facts, options.piece)];
        wanted.into_iter().filter(|(_, is_wanted)| *is_wanted && table.name.is_none()).map(|(added, _)| added).collect()
    }

    fn column(self) -> Column {
        let (name, kind, description) = match self {
            Self::Split => ("split", Type::Text, "`train`, `validation` or `test`."),
            Self::Key => ("_key", Type::Text, "Equal for rows that are duplicates."),
            Self::Row => ("_row", Type::Integer, "The row's place in the recipe's order."),
            Self::Facts => ("_facts", Type::Text, "What decides whether the row stays, and in which split."),
        };
        Column { name: name.into(), kind, description: description.into() }
    }

    fn value(self, facts: &Facts, at: usize, split: u8) -> Value {
        match self {
            Self::Split => split::NAMES[usize::from(split)].into(),
            Self::Key => format!("{:032x}", facts.rows[at].key).into(),
            Self::Row => Value::Integer(at as i64),
            Self::Facts => facts.line(at).into(),
        }
    }
}

/// The query of the rows that the filters keep. Filtering inside it spares the text of those that go.
fn filtered(sandbox: &Sandbox, table: &Table, columns: &[Column], filters: Vec<Filter>) -> Result<String> {
    let outputs: Vec<_> = columns.iter().map(|column| quoted(&column.name)).collect();
    let inputs: Vec<_> = filters.iter().map(|filter| filter.input.clone()).collect();
    let filters = Arc::new(filters);
    sandbox.add_function("wanted", -1, move |_, context| {
        Ok(filters.iter().enumerate().all(|(at, filter)| filter.keeps(&context.get_raw(at).into())))
    })?;
    Ok(format!("SELECT {} FROM ({}\n) WHERE wanted({})", outputs.join(", "), table.sql, inputs.join(", ")))
}

/// Writes each row into its split, and notes in `summary` what the card says of the values.
fn store(
    rows: mpsc::Receiver<(u8, Vec<Value>)>,
    root: &Path,
    options: &ExportOptions,
    summary: &mut TableSummary,
) -> Result<()> {
    let columns = summary.columns.clone();
    let is_scrubbed = |at: &usize| !options.authors && privacy::is_message(&columns[*at].name);
    let scrubbed: Vec<_> = (0..columns.len()).filter(is_scrubbed).collect();
    let license = columns.iter().position(|column| column.name == "license").filter(|_| summary.name == "data");
    std::fs::create_dir_all(root.join(&summary.name))?;
    let mut splits = split::NAMES.map(|name| Shards::new(root, format!("{}/{name}", summary.name), &columns, options));
    let (mut is_empty, mut has_null) = (true, vec![false; columns.len()]);
    for (split, mut row) in rows {
        for &at in &scrubbed {
            if let Value::Text(text) = &mut row[at] {
                *text = privacy::scrub(text);
            }
        }
        if let Some(Value::Text(name)) = license.map(|at| &row[at]) {
            *summary.licenses.entry(name.clone()).or_default() += 1;
        }
        for (has_null, value) in has_null.iter_mut().zip(&row) {
            *has_null |= *value == Value::Null;
        }
        splits[usize::from(split)].write(row)?;
        is_empty = false;
    }
    // With no rows there is still one file, which has the columns.
    if is_empty {
        splits[0].start()?;
    }
    summary.nullable = (0..columns.len()).filter(|&at| has_null[at]).collect();
    let mut parsable = Vec::new();
    for (name, shards) in split::NAMES.into_iter().zip(splits) {
        let (files, dates) = shards.finish()?;
        summary.add_files(root, name, files)?;
        summary.dated.extend(dates.dated);
        parsable.extend(dates.parsable);
    }
    summary.dated.retain(|at| !parsable.contains(at));
    Ok(())
}

fn unstable() -> ExportError {
    DbError::Query("it gave other rows the second time, so it must not depend on chance or the clock".into()).into()
}

pub(crate) fn write(
    sandbox: &Sandbox,
    table: &Table,
    root: &Path,
    options: &ExportOptions,
    watch: &mut Watch<'_>,
) -> Result<TableSummary> {
    let Plan { columns, filters, facts, fates, mut summary } = plan(sandbox, table, options, watch)?;
    let sql = filtered(sandbox, table, &columns, filters)?;
    let added = Added::all(table, options);
    summary.name = table.name.clone().unwrap_or("data".into());
    summary.columns = columns.into_iter().chain(added.iter().map(|added| added.column())).collect();

    let (sender, receiver) = mpsc::sync_channel(64);
    std::thread::scope(|scope| {
        // Compressing takes as long as the query, so it has a thread of its own.
        let writer =
            std::thread::Builder::new().spawn_scoped(scope, || store(receiver, root, options, &mut summary))?;
        let read = sandbox.query(&sql, move |mut rows| {
            for (at, fate) in fates.iter().enumerate() {
                let mut row = rows.next().ok_or_else(unstable)??;
                watch.tell(Progress::Writing { done: at as u64 + 1, total: fates.len() as u64 })?;
                let Some(split) = *fate else { continue };
                row.extend(added.iter().map(|added| added.value(&facts, at, split)));
                // The writer has failed, and says why.
                if sender.send((split, row)).is_err() {
                    return Ok(());
                }
            }
            rows.next().transpose()?.map_or(Ok(()), |_| Err(unstable()))
        });
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        read
    })?;
    Ok(summary)
}
