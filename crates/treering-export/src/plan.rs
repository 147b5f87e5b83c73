//! The first pass: which rows stay, in which split, and of what types.

use treering_query::Sandbox;

use crate::division::{Division, divide};
use crate::error::{ExportError, Result};
use crate::facts::Facts;
use crate::filter::{Filter, Spared, filters, quoted};
use crate::progress::{Progress, Watch};
use crate::recipe::{Column, Table, Type};
use crate::split::TRAIN;
use crate::{ExportOptions, TableSummary, privacy, steering};

pub(crate) struct Plan {
    /// The columns to write.
    pub columns: Vec<Column>,
    pub filters: Vec<Filter>,
    /// Of each row that the filters keep, unless the table is copied whole.
    pub facts: Facts,
    /// For each row that the filters keep, its split if it stays.
    pub fates: Vec<Option<u8>>,
    pub summary: TableSummary,
}

pub(crate) fn plan(sandbox: &Sandbox, table: &Table, options: &ExportOptions, watch: &mut Watch<'_>) -> Result<Plan> {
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
    let steering = if is_whole { Vec::new() } else { steering::inputs(&names, &exported, options)? };

    // A column that nothing describes gets the widest type among its values.
    let described = |name: &String| table.columns.iter().find(|column| column.name == *name);
    let known = |name: &String| {
        described(name).map(|column| column.kind).or_else(|| {
            Type::named(declared.iter().find(|column| column.0 == *name)?.1.as_deref().filter(|_| is_whole)?)
        })
    };
    let unknown: Vec<_> = exported.iter().filter(|name| known(name).is_none()).collect();
    let mut inputs = Vec::from_iter(filters.iter().map(|filter| filter.input.clone()));
    inputs.extend(steering.iter().cloned());
    inputs.extend(unknown.iter().map(|name| format!("typeof({})", quoted(name))));
    // There may be nothing else to select.
    inputs.push("NULL".into());

    let (mut summary, mut found) = (TableSummary::default(), vec![None; unknown.len()]);
    let (mut facts, mut kept, spared) = (Facts::default(), 0, Spared::watch(sandbox, options)?);
    sandbox.query(&format!("SELECT {} FROM ({}\n)", inputs.join(", "), table.sql), |rows| {
        for row in rows {
            let row = row?;
            let (judged, rest) = row.split_at(filters.len());
            let (steering, types) = rest.split_at(steering.len());
            summary.selected += 1;
            watch.tell(Progress::Selecting { rows: summary.selected })?;
            if let Some((filter, _)) = filters.iter().zip(judged).find(|(filter, value)| !filter.keeps(value)) {
                *summary.filtered.entry(filter.name.into()).or_default() += 1;
                continue;
            }
            for (found, name) in found.iter_mut().zip(types) {
                *found = Type::named(&name.to_string()).max(*found);
            }
            if !is_whole {
                facts.add(steering::row(steering, options.dedupe));
            }
            kept += 1;
        }
        Ok::<_, ExportError>(())
    })?;

    for (filter, rows) in spared.take() {
        summary.selected += rows;
        *summary.filtered.entry(filter.into()).or_default() += rows;
    }
    let (mut found, mut columns) = (found.into_iter(), Vec::new());
    for name in exported {
        let kind = known(name).or_else(|| found.next().flatten());
        summary.untyped.extend((kind.is_none() && options.piece).then(|| name.clone()));
        let description = described(name).map(|column| column.description.clone()).unwrap_or_default();
        columns.push(Column { name: name.clone(), kind: kind.unwrap_or(Type::Text), description });
    }
    let Division { fates, duplicates, over_limit, near_duplicates, overlaps, warnings } = if is_whole || options.piece {
        Division { fates: vec![Some(TRAIN); kept], ..Division::default() }
    } else {
        divide(&facts, options)
    };
    let summary = TableSummary { duplicates, over_limit, near_duplicates, overlaps, warnings, ..summary };
    Ok(Plan { columns, filters, facts, fates, summary })
}
