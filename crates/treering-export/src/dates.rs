//! Finds the text columns that Arrow's JSON reader would take for timestamps, and rewrite.

use std::collections::BTreeSet;

use treering_query::Value;

/// What the files of one split show of their columns.
#[derive(Default)]
pub(crate) struct Dates {
    /// For each column that has text in the open file, whether all of it looks like dates.
    open: Vec<Option<bool>>,
    /// The columns of which some file has only dates.
    pub dated: BTreeSet<usize>,
    /// The columns with a text that is valid JSON. Loaded as `json`, that would lose its type.
    pub parsable: BTreeSet<usize>,
}

fn is_date(text: &str) -> bool {
    let fits = |(at, byte): (usize, u8)| match at {
        4 | 7 => byte == b'-',
        ..10 => byte.is_ascii_digit(),
        _ => byte.is_ascii_digit() || b" T:Z+-".contains(&byte),
    };
    text.len() >= 10 && text.bytes().enumerate().all(fits)
}

impl Dates {
    pub(crate) fn see(&mut self, row: &[Value]) {
        self.open.resize(row.len(), None);
        for (at, value) in row.iter().enumerate() {
            let Value::Text(text) = value else { continue };
            self.open[at] = Some(self.open[at] != Some(false) && is_date(text));
            if !self.parsable.contains(&at) && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok() {
                self.parsable.insert(at);
            }
        }
    }

    pub(crate) fn end_file(&mut self) {
        self.dated.extend(self.open.drain(..).enumerate().filter(|own| own.1 == Some(true)).map(|own| own.0));
    }
}
