//! The first pass: which rows stay, in which split, and of what types.

use std::collections::BTreeMap;

use rusqlite::Connection;
use treering_query::{Sandbox, Value};
use xxhash_rust::xxh3::xxh3_128;

use crate::error::{ExportError, Result};
use crate::filter::{Filter, column, filters, quoted};
use crate::recipe::{Column, Table, Type};
use crate::{Dedupe, ExportOptions, Split, TableSummary, privacy, split};

/// The fate of a row that is a duplicate. Any other's is the index of its split.
pub(crate) const DROPPED: u8 = u8::MAX;

pub(crate) struct Plan {
    /// The columns to write.
    pub columns: Vec<Column>,
    pub filters: Vec<Filter>,
    /// The SQL for the values that make a row distinct.
    pub key: Vec<String>,
    /// For each row that the filters keep.
    pub fates: Vec<u8>,
    pub summary: TableSummary,
}

pub(crate) fn digest(values: &[Value]) -> u128 {
    xxh3_128(&serde_json::to_vec(values).unwrap_or_default())
}

/// The recipe's `_key`, else its hashes before and after, else all that it exports.
fn key(columns: &[String], exported: &[&String], options: &ExportOptions) -> Result<Vec<String>> {
    let has = |names: &[&str]| {
        names
            .iter()
            .all(|name| columns.iter().any(|column| column == name))
            .then(|| names.iter().map(|name| quoted(name)).collect())
    };
    if options.dedupe == Dedupe::Renaming {
        let needed =
            "--dedupe renaming needs a column `_renaming_key`, which the recipe lacks; renaming_key() makes one";
        return has(&["_renaming_key"]).ok_or_else(|| ExportError::Recipe(needed.into()));
    }
    let known = has(&["_key"]).or_else(|| has(&["old_hash", "new_hash"])).or_else(|| has(&["before", "after"]));
    Ok(known.unwrap_or_else(|| exported.iter().map(|name| quoted(name)).collect()))
}

pub(crate) fn plan(sandbox: &Sandbox, table: &Table, options: &ExportOptions) -> Result<Plan> {
    let declared = sandbox.columns(&format!("SELECT * FROM ({}\n)", table.sql))?;
    let names: Vec<_> = declared.iter().map(|column| column.0.clone()).collect();
    let is_exported =
        |name: &&String| !name.starts_with('_') && *name != "split" && (options.authors || !privacy::is_personal(name));
    let exported: Vec<_> = names.iter().filter(is_exported).collect();
    if exported.is_empty() {
        return Err(ExportError::Recipe("the query has no column to export; authors' names need --authors".into()));
    }
    let is_whole = table.name.is_some();
    let filters = filters(options, &names, is_whole)?;
    let key = if is_whole { Vec::new() } else { key(&names, &exported, options)? };
    let how = if is_whole { Split::None } else { options.split };
    let needed = |part: &str, wanted: Split| match column(&names, part) {
        None if how == wanted => Err(ExportError::Recipe(format!(
            "this split needs a column `{part}` or `_{part}`, which the recipe lacks; or give --split none"
        ))),
        found => Ok(found.unwrap_or("NULL".into())),
    };

    // A column that nothing describes gets the widest type among its values.
    let described = |name: &String| table.columns.iter().find(|column| column.name == *name);
    let known = |name: &String| {
        described(name).map(|column| column.kind).or_else(|| {
            Type::named(declared.iter().find(|column| column.0 == *name)?.1.as_deref().filter(|_| is_whole)?)
        })
    };
    let unknown: Vec<_> = exported.iter().filter(|name| known(name).is_none()).collect();
    let mut inputs = vec![needed("commit_time", Split::Time)?, needed("repo", Split::Repo)?];
    inputs.extend(filters.iter().map(|filter| filter.input.clone()).chain(key.clone()));
    inputs.extend(unknown.iter().map(|name| format!("typeof({})", quoted(name))));

    let (mut summary, mut found) = (TableSummary::default(), vec![None; unknown.len()]);
    let keys = Keys::new()?;
    let mut kept = 0;
    sandbox.query(&format!("SELECT {} FROM ({}\n)", inputs.join(", "), table.sql), |rows| {
        for row in rows {
            let row = row?;
            let (judged, rest) = row[2..].split_at(filters.len());
            let (key, types) = rest.split_at(key.len());
            summary.selected += 1;
            if let Some((filter, _)) = filters.iter().zip(judged).find(|(filter, value)| !filter.keeps(value)) {
                *summary.filtered.entry(filter.name.into()).or_default() += 1;
                continue;
            }
            found.iter_mut().zip(types).for_each(|(found, name)| *found = Type::named(&name.to_string()).max(*found));
            if !is_whole {
                keys.add(digest(key), &row[0], &row[1], kept)?;
            }
            kept += 1;
        }
        Ok::<_, ExportError>(())
    })?;

    let mut found = found.into_iter();
    let columns = exported.iter().map(|&name| Column {
        name: name.clone(),
        kind: known(name).or_else(|| found.next().flatten()).unwrap_or(Type::Text),
        description: described(name).map(|column| column.description.clone()).unwrap_or_default(),
    });
    let fates = keys.fates(kept as usize, how, options)?;
    summary.duplicates = fates.iter().filter(|&&fate| fate == DROPPED).count() as u64;
    Ok(Plan { columns: columns.collect(), filters, key, fates, summary })
}

/// The rows' keys, in a temporary database, which sorts them on disk if they are many.
struct Keys(Connection);

impl Keys {
    fn new() -> Result<Self> {
        let connection = Connection::open("")?;
        connection.execute_batch("PRAGMA journal_mode = OFF; CREATE TABLE keys (key, time, repo, row); BEGIN")?;
        Ok(Self(connection))
    }

    fn add(&self, key: u128, time: &Value, repo: &Value, row: i64) -> Result<()> {
        let time = if let Value::Integer(time) = time { *time } else { 0 };
        self.0.prepare_cached("INSERT INTO keys VALUES (?, ?, ?, ?)")?.execute((
            key.to_le_bytes(),
            time,
            repo.to_string(),
            row,
        ))?;
        Ok(())
    }

    /// Visits each row with the time and repository of the earliest that equals it, and whether it is that one.
    fn each(&self, mut visit: impl FnMut(usize, i64, &str, bool)) -> Result<()> {
        let mut statement = self.0.prepare("SELECT key, time, repo, row FROM keys ORDER BY key, time, repo, row")?;
        let mut first: Option<([u8; 16], i64, String)> = None;
        for row in statement.query_map([], |row| <([u8; 16], i64, String, i64)>::try_from(row))? {
            let (key, time, repo, row) = row?;
            let is_first = first.take_if(|first| first.0 != key).is_some() || first.is_none();
            let (_, time, repo) = first.get_or_insert((key, time, repo));
            visit(row as usize, *time, repo, is_first);
        }
        Ok(())
    }

    fn fates(&self, rows: usize, how: Split, options: &ExportOptions) -> Result<Vec<u8>> {
        let stays = |is_first: bool| is_first || options.dedupe == Dedupe::None;
        let (mut by_time, mut by_repo) = (BTreeMap::new(), BTreeMap::new());
        self.each(|_, time, repo, is_first| {
            if stays(is_first) {
                *by_time.entry(time).or_default() += 1;
                *by_repo.entry(repo.to_owned()).or_default() += 1;
            }
        })?;
        let limits = split::time_limits(&by_time, options.held_out);
        let held_out = split::held_out_repos(&by_repo, options.held_out, options.seed);
        let mut fates = vec![0; rows];
        self.each(|row, time, repo, is_first| {
            fates[row] = match how {
                _ if !stays(is_first) => DROPPED,
                Split::Time => limits.iter().filter(|&&last| time > last).count() as u8,
                Split::Repo => held_out.get(repo).copied().unwrap_or(0),
                Split::None => 0,
            };
        })?;
        Ok(fates)
    }
}
