//! Rows of one table that wait to be inserted together. To run a statement costs SQLite about as much as a row does.

use crate::Database;
use crate::error::Result;

/// The rows in one statement.
const TOGETHER: usize = 16;

enum Value {
    Null,
    Integer(i64),
    Text(std::ops::Range<usize>),
}

pub(super) struct TableRows {
    /// The statements for one row and for many.
    sql: [String; 2],
    columns: usize,
    values: Vec<Value>,
    texts: String,
}

impl TableRows {
    /// Rows get all of the table's columns in order, but `id`: SQLite gives that the highest plus one.
    pub(super) fn new(db: &Database, table: &str) -> Result<Self> {
        let names: Vec<String> =
            db.all("SELECT name FROM pragma_table_info(?1) WHERE name <> 'id' ORDER BY cid", [table], |row| {
                row.get(0)
            })?;
        let (row, list) = (format!("({})", vec!["?"; names.len()].join(",")), names.join(","));
        // Any failure undoes the transaction. With `OR ABORT`, or a given id, SQLite would copy each page that a statement changes.
        let sql = [1, TOGETHER]
            .map(|count| format!("INSERT OR FAIL INTO {table} ({list}) VALUES {}", vec![&*row; count].join(",")));
        Ok(Self { sql, columns: names.len(), values: Vec::new(), texts: String::new() })
    }

    /// Adds the next column.
    #[inline]
    pub(super) fn number(&mut self, value: Option<impl Into<i64>>) -> &mut Self {
        self.values.push(value.map_or(Value::Null, |value| Value::Integer(value.into())));
        self
    }

    /// The same for a text.
    #[inline]
    pub(super) fn text(&mut self, value: Option<&str>) -> &mut Self {
        let start = self.texts.len();
        self.texts += value.unwrap_or_default();
        self.values.push(value.map_or(Value::Null, |_| Value::Text(start..self.texts.len())));
        self
    }

    /// Ends a row, and inserts those that wait if there are enough.
    #[inline]
    pub(super) fn end(&mut self, db: &Database) -> Result<()> {
        if self.values.len() < TOGETHER * self.columns { Ok(()) } else { self.flush(db) }
    }

    /// Inserts all that wait.
    pub(super) fn flush(&mut self, db: &Database) -> Result<()> {
        let is_full = self.values.len() == TOGETHER * self.columns;
        for values in self.values.chunks(if is_full { self.values.len() } else { self.columns }) {
            let mut statement = db.connection.prepare_cached(&self.sql[usize::from(is_full)])?;
            for (at, value) in (1..).zip(values) {
                // A statement from the cache has only nulls.
                match value {
                    Value::Null => {}
                    Value::Integer(number) => statement.raw_bind_parameter(at, number)?,
                    Value::Text(text) => statement.raw_bind_parameter(at, &self.texts[text.clone()])?,
                }
            }
            statement.raw_execute()?;
        }
        self.values.clear();
        self.texts.clear();
        Ok(())
    }
}
