//! Read-only SQL, within limits.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use treering_query::{Notes, Queries, Rows, Value};
use utoipa::ToSchema;

use crate::error::{Failure, Result};
use crate::state::Shared;

const TIME: Duration = Duration::from_secs(10);
const ROWS: usize = 100_000;
const RESULT_BYTES: usize = 64 << 20;
const VALUE_BYTES: i32 = 16 << 20;
const SQLITE_BYTES: i64 = 1 << 30;

#[derive(Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum SqlFormat {
    #[default]
    Json,
    /// Text that a spreadsheet would run as a formula gets a `'` in front.
    Csv,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SqlRequest {
    /// One statement that only reads.
    sql: String,
    /// Gives only the first so many rows. Without it, more than 100,000 are an error.
    limit: Option<usize>,
    /// Then its tables and functions know only this repository.
    repo: Option<String>,
    #[serde(default)]
    format: SqlFormat,
}

#[derive(Serialize, ToSchema)]
struct SqlResult {
    columns: Vec<String>,
    /// Each value is a number, a string or null. Bytes are hexadecimal text.
    #[schema(value_type = Vec<Vec<serde_json::Value>>)]
    rows: Vec<Vec<Value>>,
    /// Whether `limit` left rows out.
    truncated: bool,
    /// What the rows lack, such as files that were not mined.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

fn collect(rows: Rows<'_>, limit: Option<usize>) -> Result<SqlResult> {
    let (mut result, mut bytes) =
        (SqlResult { columns: rows.columns().into(), rows: Vec::new(), truncated: false, notes: Vec::new() }, 0);
    for row in rows {
        let row = row?;
        result.truncated = limit == Some(result.rows.len());
        if result.truncated {
            break;
        }
        let payload = |value: &Value| match value {
            Value::Text(text) => text.len(),
            Value::Blob(bytes) => 2 * bytes.len(),
            _ => 0,
        };
        bytes += row.iter().map(|value| size_of::<Value>() + payload(value)).sum::<usize>();
        if result.rows.len() == ROWS || bytes > RESULT_BYTES {
            let most =
                if bytes > RESULT_BYTES { format!("{} MiB", RESULT_BYTES >> 20) } else { format!("{ROWS} rows") };
            return Err(Failure::bad(format!(
                "the result is over the limit of {most}; add a LIMIT, or use `treering export`"
            )));
        }
        result.rows.push(row);
    }
    Ok(result)
}

fn to_csv(result: SqlResult) -> std::io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(result.columns.into_iter().map(Value::Text).collect()).chain(result.rows) {
        writer.write_record(row.iter().map(|value| value.csv_cell(false)))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// Runs one read-only statement, for at most 10 seconds.
#[utoipa::path(post, path = "/api/sql", request_body = SqlRequest, responses((status = 200, content((SqlResult = "application/json"), (String = "text/csv"))), (status = "4XX", body = Failure)))]
pub(super) async fn sql(State(app): Shared, Json(request): Json<SqlRequest>) -> Result<Response> {
    let work = move |db: &Queries| {
        let sandbox = request.repo.clone().map_or_else(|| db.sandbox(), |repo| db.only_of(&[repo])?.sandbox())?;
        let sandbox = sandbox.bounded(TIME, VALUE_BYTES, SQLITE_BYTES)?;
        let notes = Notes::default();
        let mut result = sandbox.noting(&notes).query(&request.sql, |rows| collect(rows, request.limit))?;
        result.notes = notes.take();
        Ok(match request.format {
            SqlFormat::Json => Json(result).into_response(),
            SqlFormat::Csv => ([(CONTENT_TYPE, "text/csv; charset=utf-8")], to_csv(result).map_err(Failure::internal)?)
                .into_response(),
        })
    };
    app.read_slowly(work).await
}
