//! Rows as an aligned table.

use std::io::{self, Write};

use treering_query::Value;
use treering_report::printable;
use unicode_width::UnicodeWidthStr;

/// Numbers stand to the right. A cell with several lines makes its row taller.
pub fn write(out: &mut dyn Write, columns: &[String], rows: &[Vec<Value>]) -> io::Result<()> {
    let lines = |text: &str| {
        text.trim_end().lines().map(|line| printable(&line.replace('\t', "    ")).into_owned()).collect::<Vec<_>>()
    };
    let header: Vec<_> = columns.iter().map(|name| lines(name)).collect();
    let body: Vec<Vec<_>> =
        rows.iter().map(|row| row.iter().map(|value| lines(&value.to_string())).collect()).collect();
    let width =
        |at: usize| body.iter().chain([&header]).flat_map(|row| &row[at]).map(|line| line.width()).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns.len()).map(width).collect();
    let numeric =
        |at: usize| !rows.is_empty() && rows.iter().all(|row| !matches!(row[at], Value::Text(_) | Value::Blob(_)));
    let to_right: Vec<_> = (0..columns.len()).map(numeric).collect();
    let rule = widths.iter().map(|&width| vec!["-".repeat(width)]).collect();
    for row in [header, rule].iter().chain(&body) {
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(0).max(1) {
            let cell = |at: usize| {
                let text = row[at].get(line).map_or("", String::as_str);
                let padding = " ".repeat(widths[at] - text.width());
                if to_right[at] { padding + text } else { text.to_owned() + &padding }
            };
            writeln!(out, "{}", (0..columns.len()).map(cell).collect::<Vec<_>>().join("  ").trim_end())?;
        }
    }
    Ok(())
}
