//! Between the two states of the file.
//!
//! At rest the database is one file, which can be copied, or read from a read-only folder. While it is written it has
//! a write-ahead log, so that readers go on.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags};

use crate::error::Result;

/// How long SQLite waits for a lock.
pub(crate) const PATIENCE: Duration = Duration::from_secs(30);
/// Longer than any query of the service.
const CHECKPOINT: Duration = Duration::from_secs(12);

/// Starts the log, unless someone is reading the file at rest. No new reader starts for as long as it waits.
pub(crate) fn try_start(connection: &Connection, wait: Duration) -> Result<bool> {
    connection.busy_timeout(wait)?;
    // The log is opened by the first read, and from then on nobody else can end it.
    let started = connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA user_version;");
    connection.busy_timeout(PATIENCE)?;
    match started {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => Ok(false),
        other => Ok(other.map(|()| true)?),
    }
}

/// Copies the log into the file. That is not possible past a state that someone is still reading.
pub(crate) fn copy_in(connection: &Connection) -> Result<bool> {
    connection.busy_timeout(CHECKPOINT)?;
    let frames = connection.query_row("PRAGMA wal_checkpoint(FULL)", [], |row| <(i64, i64, i64)>::try_from(row));
    connection.busy_timeout(PATIENCE)?;
    let (_, logged, copied) = frames?;
    Ok(logged == copied)
}

/// Ends the log, if this is the last connection to it.
pub(crate) fn try_end(connection: &Connection) -> Result<()> {
    connection.busy_timeout(Duration::ZERO)?;
    if connection.pragma_query_value(None, "journal_mode", |row| row.get::<_, String>(0))? == "wal" {
        connection.execute_batch("PRAGMA query_only = 0; PRAGMA journal_mode = DELETE")?;
    }
    Ok(())
}

/// Whether the file is whole, but is marked as having a log that this user cannot make. So another program leaves it
/// that was connected when a run ended.
pub(crate) fn cannot_be_started(connection: &Connection, path: &Path) -> bool {
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    let code = connection.execute_batch("PRAGMA user_version").err().and_then(|error| error.sqlite_error_code());
    matches!(code, Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen))
        && Path::new(&log).metadata().map_or(true, |log| log.len() == 0)
        && has_mark(path)
}

fn has_mark(path: &Path) -> bool {
    /// The byte of the header that says which journal writers use, and its value for a log.
    const MARK: (usize, u8) = (18, 2);
    let mut header = [0; MARK.0 + 1];
    let read = std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut header));
    read.is_ok() && header[MARK.0] == MARK.1
}

/// Reads such a file as it is, with no log and no locks.
pub(crate) fn connect_without(path: &Path) -> Result<Connection> {
    let escaped = String::from_iter(path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}")));
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Ok(Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?)
}
