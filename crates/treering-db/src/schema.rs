//! The format's version, and the migrations that lead to it.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::LazyLock;

use parking_lot::Mutex;
use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ErrorCode};
use treering_migrations::MIGRATIONS;

use crate::error::{DbError, Result};

pub(crate) const LATEST: u32 = MIGRATIONS.len() as u32;

/// `TRNG`, in the file's header.
const APPLICATION_ID: u32 = 0x5452_4E47;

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

/// An empty database of the latest format, in memory. To make it takes as long as to list a few thousand commits.
pub(crate) static BLANK: LazyLock<Option<Mutex<Connection>>> = LazyLock::new(|| {
    let mut connection = Connection::open_in_memory().ok()?;
    run_migrations(&mut connection, Path::new("")).ok().map(|()| connection.into())
});

/// Makes an empty file a copy of that. If it cannot, the migrations meet the same fault, and name it.
fn copy_blank(connection: &mut Connection) -> bool {
    let Some(blank) = BLANK.as_ref().map(Mutex::lock) else { return false };
    matches!(Backup::new(&blank, connection).and_then(|backup| backup.step(-1)), Ok(StepResult::Done))
}

fn run_migrations(connection: &mut Connection, path: &Path) -> Result<()> {
    connection.pragma_update(None, "page_size", 16384)?;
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
