//! Many rows to a statement, which spares SQLite opening the table and finding its end for each.

use rusqlite::{Statement, ToSql};

use crate::Database;
use crate::error::Result;

/// The numbers of rows that a statement may have.
const SIZES: [usize; 3] = [32, 6, 1];

/// Takes the values of a statement in order.
pub(super) struct Values<'s, 'c> {
    statement: &'s mut Statement<'c>,
    count: usize,
}

impl<'s, 'c> Values<'s, 'c> {
    pub(super) fn of(statement: &'s mut Statement<'c>) -> Self {
        Self { statement, count: 0 }
    }

    #[inline]
    pub(super) fn add(&mut self, value: impl ToSql) -> Result<&mut Self> {
        self.count += 1;
        self.statement.raw_bind_parameter(self.count, value)?;
        Ok(self)
    }
}

/// Adds a row of `columns` values for each item. `fill` gets the item's index too.
pub(super) fn insert<T>(
    db: &Database,
    (table, columns): (&str, usize),
    items: &[T],
    mut fill: impl FnMut(&mut Values<'_, '_>, usize, &T) -> Result<()>,
) -> Result<()> {
    let mut done = 0;
    for size in SIZES {
        if items.len() - done < size {
            continue;
        }
        let rows = ["(?", &",?".repeat(columns - 1), "),"].concat().repeat(size);
        // A failure undoes the transaction, so the statement need not keep what would undo it alone.
        let sql = ["INSERT OR FAIL INTO ", table, " VALUES ", rows.trim_end_matches(',')].concat();
        let mut statement = db.connection.prepare_cached(&sql)?;
        for chunk in items[done..].chunks_exact(size) {
            let mut values = Values::of(&mut statement);
            for item in chunk {
                fill(&mut values, done, item)?;
                done += 1;
            }
            statement.raw_execute()?;
        }
    }
    Ok(())
}
