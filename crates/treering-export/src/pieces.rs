//! Divides the rows that several machines exported, as one export of them all would.

use std::io::BufRead;

use crate::division::{Division, divide};
use crate::error::{ExportError, Result};
use crate::facts::Facts;
use crate::options::ExportOptions;

/// Reads the `_facts` of rows that were exported with `piece`, one to a line, each repository's in their order.
pub fn divide_pieces(lines: impl BufRead, options: &ExportOptions) -> Result<Division> {
    options.check()?;
    let mut facts = Facts::default();
    for (number, line) in (1..).zip(lines.lines()) {
        let wrong = |cause: String| ExportError::Recipe(format!("line {number} is not a row's `_facts`: {cause}"));
        let line = line.map_err(|error| wrong(error.to_string()))?;
        facts.add(serde_json::from_str(&line).map_err(|error| wrong(error.to_string()))?);
    }
    Ok(divide(&facts, options))
}
