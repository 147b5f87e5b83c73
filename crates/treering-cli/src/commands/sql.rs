use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result};
use treering_query::{Notes, Queries, Rows, Value};

use crate::db_flag::DbFlag;
use crate::{output, table};

/// Run a read-only SQL query
#[derive(clap::Args)]
#[command(
    after_help = "Tables: commits, commit_parents, trailers, file_changes, hunks, edits, declaration_changes, refactorings,
extra_mappings, diffs, patterns, pattern_uses, verdicts, components, origins, problems, repos, failed_repos, refs,
licenses, matchers, earlier_readings.
declarations_at(rev), references_at(rev), files_at(rev), blame_at(rev), tests_at(rev), api_changes(old, new),
releases(), commit_features(), aliases() and search(pattern) are tables too.
source(blob, start, end) returns stored text, and REGEXP works.

Example:
  treering sql \"SELECT op, kind, count(*) FROM edits WHERE matcher = 'auto' GROUP BY 1, 2 ORDER BY 3 DESC LIMIT 10\""
)]
pub struct Sql {
    /// One statement, or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    query: String,
    #[command(flatten)]
    db: DbFlag,
    /// How to print the rows
    #[arg(long, default_value = "table")]
    format: Format,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

impl Sql {
    pub fn run(self) -> Result<ExitCode> {
        let query = match &*self.query {
            "-" => std::io::read_to_string(std::io::stdin()).context("cannot read the query")?,
            _ => self.query,
        };
        let notes = Notes::default();
        let workspace = self.db.for_query(&query)?;
        output::page(|out| {
            // The database is let go once the rows are read, while the pager may still be open.
            let workspace = workspace;
            let db = workspace.db()?;
            if let Some(note) = matchers_note(&query, db)? {
                output::say(&note);
            }
            db.sandbox()?.noting(&notes).query(&query, |rows| match self.format {
                Format::Table => {
                    let columns = rows.columns().to_vec();
                    Ok(table::write(out, &columns, &rows.collect::<Result<Vec<_>, _>>()?)?)
                }
                Format::Csv => write_csv(out, rows, self.raw),
                Format::Json => write_json(out, rows),
            })
        })?;
        for note in notes.take() {
            output::say(&format!("note: {note}"));
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// A query that reads each matcher's rows and never names one most likely counts them twice.
fn matchers_note(query: &str, db: &Queries) -> Result<Option<String>> {
    let has = |wanted: &&str| {
        query.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word.eq_ignore_ascii_case(wanted))
    };
    let Some(table) = ["edits", "diffs", "extra_mappings"].into_iter().find(has).filter(|_| !has(&"matcher")) else {
        return Ok(None);
    };
    let all = db.matchers(None)?;
    Ok((all.len() > 1).then(|| {
        format!("note: `{table}` has rows for each of {}; choose one with WHERE matcher = '{}'", all.join(", "), all[0])
    }))
}

fn write_csv(out: &mut dyn Write, rows: Rows<'_>, raw: bool) -> Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let header = rows.columns().iter().map(|name| Value::Text(name.clone())).collect();
    for row in std::iter::once(Ok(header)).chain(rows) {
        csv.write_record(row?.iter().map(|value: &Value| value.csv_cell(raw))).map_err(|error| {
            match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => std::io::Error::other(format!("{other:?}")),
            }
        })?;
    }
    Ok(csv.flush()?)
}

/// An array of objects, one to a line.
fn write_json(out: &mut dyn Write, rows: Rows<'_>) -> Result<()> {
    let keys = rows.unique_columns().iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
    write!(out, "[")?;
    for (index, row) in rows.enumerate() {
        let field = |(key, value)| Ok(format!("{key}:{}", serde_json::to_string(value)?));
        let fields = keys.iter().zip(&row?).map(field).collect::<Result<Vec<_>>>()?;
        write!(out, "{}\n{{{}}}", if index == 0 { "" } else { "," }, fields.join(","))?;
    }
    Ok(writeln!(out, "\n]")?)
}
