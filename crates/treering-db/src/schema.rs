//! The format's version, and the migrations that lead to it.

use std::ops::RangeInclusive;
use std::path::Path;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ErrorCode};
use treering_migrations::{APPLICATION_ID, MIGRATIONS, PAGE_BYTES};

use crate::error::{DbError, Result};

pub(crate) const LATEST: u32 = MIGRATIONS.len() as u32;

/// The file's format: 0 for an empty file. Writes nothing.
pub(crate) fn version(connection: &Connection, path: &Path) -> Result<u32> {
    let header = connection.query_row(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| Ok((row.get::<_, i64>(0)?, row.get::<_, i64>(1)? as u32, row.get::<_, u32>(2)?)),
    );
    match header {
        Ok((0, 0, 0)) => Ok(0),
        Ok((id, ..)) if id != i64::from(APPLICATION_ID) => Err(DbError::Foreign(path.into())),
        Ok((_, found, _)) if found > LATEST => Err(DbError::Newer { path: path.into(), found, known: LATEST }),
        Ok((_, found, _)) => Ok(found),
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::NotADatabase) => Err(DbError::Foreign(path.into())),
        Err(error) => Err(error.into()),
    }
}

/// Brings the file to the latest format, all at once or not at all.
pub(crate) fn migrate(connection: &mut Connection, path: &Path) -> Result<()> {
    match version(connection, path)? {
        LATEST => Ok(()),
        0 if copy_blank(connection) => Ok(()),
        _ => run_migrations(connection, path),
    }
}

/// Makes an empty file a copy of the database that the build made. If it cannot, the migrations meet the same fault, and name it.
fn copy_blank(connection: &mut Connection) -> bool {
    let mut copy = || {
        let mut blank = Connection::open_in_memory()?;
        blank.deserialize_bytes(rusqlite::MAIN_DB, include_bytes!(concat!(env!("OUT_DIR"), "/blank.db")))?;
        Backup::new(&blank, connection)?.step(-1)
    };
    matches!(copy(), Ok(StepResult::Done))
}

fn run_migrations(connection: &mut Connection, path: &Path) -> Result<()> {
    connection.pragma_update(None, "page_size", PAGE_BYTES)?;
    let transaction = connection.transaction_with_behavior(rusqlite::TransactionBehavior::Immediate)?;
    for migration in &MIGRATIONS[version(&transaction, path)? as usize..] {
        transaction.execute_batch(migration)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", LATEST)?;
    Ok(transaction.commit()?)
}

/// The ids of a repository's chunks.
pub(crate) fn chunk_ids(repo: i64) -> RangeInclusive<i64> {
    repo << 32..=repo << 32 | i64::from(u32::MAX)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use rusqlite::Connection;

    #[test]
    fn the_blank_is_what_the_migrations_make() {
        let [mut copied, mut migrated] = [(); 2].map(|()| Connection::open("").unwrap());
        assert!(super::copy_blank(&mut copied));
        super::run_migrations(&mut migrated, Path::new("")).unwrap();
        let sql = "SELECT group_concat(sql) || (SELECT group_concat(stat) FROM sqlite_stat1) || (SELECT count(*) FROM _changes)
                   || (SELECT page_size FROM pragma_page_size) FROM sqlite_schema";
        let content = |own: &Connection| own.query_row(sql, [], |row| row.get::<_, String>(0)).unwrap();
        assert_eq!(content(&copied), content(&migrated));
        assert_eq!(super::version(&copied, Path::new("")).unwrap(), super::LATEST);
    }
}
