//! One export: built in a hidden folder, which gets its name only when it is whole.

use std::path::Path;
use std::sync::{Arc, mpsc};

use treering_analyses::VERDICTS;
use treering_db::DbError;
use treering_query::{Queries, Sandbox, Value};

use crate::card::{self, Manifest, TableSummary};
use crate::error::{ExportError, Result};
use crate::filter::quoted;
use crate::plan::{DROPPED, Plan, digest, plan};
use crate::recipe::{Column, Table, Type};
use crate::shards::Shards;
use crate::{ExportOptions, Recipe, privacy, split};

/// Writes a dataset into the new folder `out`. The same database and settings give the same bytes.
pub fn export(
    db: &Queries,
    recipe: &Recipe,
    out: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<Manifest, ExportError> {
    let out = std::path::absolute(out)?;
    if options.held_out.iter().map(|&percent| u32::from(percent)).sum::<u32>() >= 100 {
        return Err(ExportError::Recipe("validation and test must leave some percent for train".into()));
    }
    if options.verdict.is_some() && !db.has_analysis(&VERDICTS, None)? {
        return Err(ExportError::Recipe(
            "the database has no verdicts; add them with `treering mine --semantic`".into(),
        ));
    }
    if recipe.name == "bug-origins" && !db.has_origins()? {
        return Err(ExportError::Recipe(
            "the database has no origins; add them with `treering origins --store`".into(),
        ));
    }
    check_target(&out, options)?;
    let parent = out.parent().unwrap_or(&out);
    std::fs::create_dir_all(parent)?;
    let work = tempfile::Builder::new().prefix(".treering-partial-").tempdir_in(parent)?;
    let root = work.path().join("new");

    // Both passes must see the same rows, even while another process mines.
    let sandbox = db.sandbox()?;
    let tables =
        recipe.tables.iter().map(|table| write_table(&sandbox, table, &root, options)).collect::<Result<_>>()?;
    let manifest = card::write(&sandbox, recipe, options, tables, &root)?;

    check_target(&out, options)?;
    let replaced = out.exists().then(|| work.path().join("old"));
    replaced.iter().try_for_each(|old| std::fs::rename(&out, old))?;
    std::fs::rename(&root, &out).inspect_err(|_| replaced.iter().for_each(|old| drop(std::fs::rename(old, &out))))?;
    Ok(manifest)
}

fn check_target(out: &Path, options: &ExportOptions) -> Result<()> {
    if !out.exists() || out.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        Ok(())
    } else if !card::is_dataset(out) {
        Err(ExportError::Foreign(out.into()))
    } else if options.force {
        Ok(())
    } else {
        Err(ExportError::Exists(out.into()))
    }
}

fn write_table(sandbox: &Sandbox, table: &Table, root: &Path, options: &ExportOptions) -> Result<TableSummary> {
    let Plan { mut columns, filters, key, fates, mut summary } = plan(sandbox, table, options)?;
    let (own, is_whole) = (columns.len(), table.name.is_some());
    let mut outputs: Vec<_> = columns.iter().map(|column| quoted(&column.name)).collect();
    let scrubbed: Vec<_> = (0..own).filter(|&at| !options.authors && privacy::is_message(&columns[at].name)).collect();
    let mut add = |name: &str, kind, description: &str| {
        columns.push(Column { name: name.into(), kind, description: description.into() })
    };
    if !is_whole {
        add("split", Type::Text, "`train`, `validation` or `test`.");
    }
    if options.keys && !is_whole {
        add("_key", Type::Text, "Equal for rows that are duplicates.");
        add("_row", Type::Integer, "The row's place in the recipe's order.");
        outputs.extend(key);
    }

    // Filtering inside the query spares the text of the rows that go.
    let inputs: Vec<_> = filters.iter().map(|filter| filter.input.clone()).collect();
    let filters = Arc::new(filters);
    sandbox.add_function("wanted", -1, move |_, context| {
        Ok(filters.iter().enumerate().all(|(at, filter)| filter.keeps(&context.get_raw(at).into())))
    })?;
    let sql = format!("SELECT {} FROM ({}\n) WHERE wanted({})", outputs.join(", "), table.sql, inputs.join(", "));

    summary.name = table.name.clone().unwrap_or("data".into());
    std::fs::create_dir_all(root.join(&summary.name))?;
    let mut splits = split::NAMES.map(|name| Shards::new(root, format!("{}/{name}", summary.name), &columns, options));
    let (sender, receiver) = mpsc::sync_channel::<(u8, Vec<Value>)>(64);
    let (read, written) = std::thread::scope(|scope| {
        // Compressing takes as long as the query, so it has a thread of its own.
        let writer = std::thread::Builder::new().spawn_scoped(scope, || {
            for (fate, mut row) in receiver {
                for &at in &scrubbed {
                    if let Value::Text(text) = &mut row[at] {
                        *text = privacy::scrub(text);
                    }
                }
                splits[usize::from(fate)].write(row)?;
            }
            Ok::<_, ExportError>(())
        });
        let read = sandbox.query(&sql, move |rows| {
            let mut fates = fates.iter();
            let unstable = || {
                DbError::Query(
                    "it gave other rows the second time, so it must not depend on chance or the clock".into(),
                )
            };
            for (index, row) in rows.enumerate() {
                let (mut row, &fate) = (row?, fates.next().ok_or_else(unstable)?);
                let key = row.split_off(own);
                if fate != DROPPED && !is_whole {
                    row.push(Value::Text(split::NAMES[usize::from(fate)].into()));
                    row.extend(
                        [Value::Text(format!("{:032x}", digest(&key))), Value::Integer(index as i64)]
                            .into_iter()
                            .filter(|_| options.keys),
                    );
                }
                if fate != DROPPED && sender.send((fate, row)).is_err() {
                    return Ok(());
                }
            }
            fates.next().map_or(Ok(()), |_| Err(unstable()))
        });
        (
            read,
            writer.map_or_else(
                |error| Err(error.into()),
                |writer| writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            ),
        )
    });
    written?;
    read?;
    // With no rows there is still one file, which has the columns.
    if summary.selected == summary.filtered.values().sum::<u64>() {
        splits[0].start()?;
    }
    for (name, shards) in split::NAMES.into_iter().zip(splits) {
        summary.add_files(root, name, shards.finish()?)?;
    }
    summary.columns = columns;
    Ok(summary)
}
