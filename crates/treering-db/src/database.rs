//! Opening and closing.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, OpenFlags, Params, Row};

use crate::error::{DbError, Result};
use crate::lock::WriteLock;
use crate::{journal, schema};

/// How long a reader waits for another process to migrate the file.
const MIGRATION: Duration = Duration::from_secs(600);
const PAUSE: Duration = Duration::from_millis(50);

/// An open treering database.
pub struct Database {
    pub(crate) connection: Connection,
    path: PathBuf,
    /// The repositories that it knows. None means all.
    pub(crate) only: Vec<String>,
    /// The rows that it has added to the table of kinds, which outdate nothing that a writer knows.
    pub(crate) added_kinds: Cell<u64>,
    _lock: Option<WriteLock>,
}

/// The path is a file's name and never a URI, and SQLite waits for a short lock to pass.
fn connect(path: &Path, access: OpenFlags) -> Result<Connection> {
    let connection = Connection::open_with_flags(Path::new(".").join(path), access | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(journal::PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(64);
    Ok(connection)
}

impl Database {
    /// Opens a database to read it, which is possible while another process mines into it. One of
    /// an older format is migrated first.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if !path.is_file() {
            return Err(if path.exists() { DbError::Foreign(path.into()) } else { DbError::NotFound(path.into()) });
        }
        // Write access, where the system grants it, lets SQLite clean up after a killed writer.
        let mut connection = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        if journal::cannot_be_started(&connection, path) {
            connection = journal::connect_without(path)?;
        }
        let start = Instant::now();
        // Whoever holds the lock of a file that is not of this format is making or migrating it.
        loop {
            let version = schema::version(&connection, path);
            if matches!(version, Ok(schema::LATEST) | Err(DbError::Foreign(_) | DbError::Newer { .. })) {
                version?;
                break;
            }
            match (WriteLock::take(path), version) {
                (Err(DbError::Locked { .. }), _) if start.elapsed() < MIGRATION => std::thread::sleep(PAUSE),
                (_, Err(error)) => return Err(error),
                (_, Ok(0)) if schema::version(&connection, path)? == 0 => return Err(DbError::Foreign(path.into())),
                (lock, _) => lock.and_then(|_lock| schema::migrate(&mut connection, path))?,
            }
        }
        connection.pragma_update(None, "query_only", true)?;
        Ok(Self { connection, path: path.into(), only: Vec::new(), added_kinds: Cell::new(0), _lock: None })
    }

    /// Opens or creates a database as its only writer.
    pub fn open_to_write(path: &Path) -> Result<Self> {
        Self::open_after_readers(path, |waited| waited < journal::PATIENCE)
    }

    /// The same. While a long query keeps it from starting, it asks `goes_on`, with the time that it has waited.
    pub fn open_after_readers(path: &Path, mut goes_on: impl FnMut(Duration) -> bool) -> Result<Self> {
        // SQLite takes a file of one byte for an empty one.
        if path.metadata().is_ok_and(|file| file.is_dir() || file.len() == 1) {
            return Err(DbError::Foreign(path.into()));
        }
        let lock = WriteLock::take(path)?;
        let mut connection = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
        if connection.is_readonly(rusqlite::MAIN_DB)? {
            return Err(DbError::Unwritable { path: path.into(), cause: "the file is read-only".into() });
        }
        if schema::version(&connection, path)? == 0 {
            schema::migrate(&mut connection, path)?;
        }
        // Now and then it holds new readers back for a moment, or short ones that overlap would never leave a gap.
        let (start, mut waits) =
            (Instant::now(), [0, 250].into_iter().chain([0; 40]).cycle().map(Duration::from_millis));
        while !journal::try_start(&connection, waits.next().unwrap_or_default())? {
            if !goes_on(start.elapsed()) {
                return Err(DbError::Unwritable {
                    path: path.into(),
                    cause: "another program is in the middle of reading it; end that, or use --wait".into(),
                });
            }
            std::thread::sleep(PAUSE);
        }
        connection.execute_batch(
            "PRAGMA synchronous = NORMAL; PRAGMA cache_size = -32768; PRAGMA wal_autocheckpoint = 100;",
        )?;
        schema::migrate(&mut connection, path)?;
        let db = Self { connection, path: path.into(), only: Vec::new(), added_kinds: Cell::new(0), _lock: Some(lock) };
        db.keep_plans().map(|()| db)
    }

    /// A second connection of a writer, which sees what that has committed.
    pub(crate) fn reader(&self) -> Result<Self> {
        let (connection, path) = (connect(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?, self.path.clone());
        connection.pragma_update(None, "query_only", true)?;
        let db = Self { connection, path, only: Vec::new(), added_kinds: Cell::new(0), _lock: None };
        db.keep_plans().map(|()| db)
    }

    /// How many rows it has changed, kinds aside.
    pub(crate) fn changes(&self) -> u64 {
        self.connection.total_changes() - self.added_kinds.get()
    }

    /// Keeps SQLite from preparing some look-ups again for each value, in case its statistics favour another plan.
    pub fn keep_plans(&self) -> Result<()> {
        Ok(self.connection.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true).map(drop)?)
    }

    /// Makes the file whole by itself. It returns false if a reader holds an earlier state: then the log beside the
    /// file has the rest, until the last reader closes.
    pub fn make_whole(&self) -> Result<bool> {
        journal::copy_in(&self.connection)
    }

    /// Lets SQLite keep about this many bytes of the file in memory.
    pub fn set_cache_size(&self, bytes: usize) -> Result<()> {
        Ok(self.connection.pragma_update(None, "cache_size", -((bytes >> 10) as i64))?)
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// SQLite's connection to it.
    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// The same, to set its hooks.
    pub fn connection_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }

    /// All rows of one of our own queries.
    pub fn all<T, C: FromIterator<T>>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<C> {
        Ok(self.connection.prepare_cached(sql)?.query_map(params, read)?.collect::<rusqlite::Result<C>>()?)
    }

    /// The first row of one of our own queries.
    pub fn first<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnOnce(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        use rusqlite::OptionalExtension;
        Ok(self.connection.prepare_cached(sql)?.query_row(params, read).optional()?)
    }

    pub(crate) fn run(&self, sql: &str, params: impl Params) -> Result<usize> {
        Ok(self.connection.prepare_cached(sql)?.execute(params)?)
    }

    /// The id of the row with these values, which is added if there is none.
    pub(crate) fn find_or_add(
        &self,
        table: &str,
        columns: &str,
        values: &str,
        params: &[&dyn rusqlite::ToSql],
    ) -> Result<i64> {
        if let Some(id) =
            self.first(&format!("SELECT id FROM {table} WHERE ({columns}) = ({values})"), params, |row| row.get(0))?
        {
            return Ok(id);
        }
        self.run(&format!("INSERT INTO {table} ({columns}) VALUES ({values})"), params)?;
        Ok(self.connection.last_insert_rowid())
    }

    /// The id that a table's next row should get.
    pub(crate) fn next_id(&self, table: &str) -> Result<i64> {
        Ok(self.first(&format!("SELECT coalesce(max(id), 0) + 1 FROM {table}"), [], |row| row.get(0))?.unwrap_or(1))
    }

    /// Runs `work` in one transaction: all of its writes or none, and one state for all of its reads.
    pub fn transaction<T, E: From<DbError>>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        if !self.connection.is_autocommit() {
            return work();
        }
        let transaction = self.connection.unchecked_transaction().map_err(DbError::from)?;
        let result = work()?;
        transaction.commit().map_err(DbError::from)?;
        Ok(result)
    }

    /// Starts a transaction that later ones are a part of, until it is ended.
    pub(crate) fn begin(&self) -> Result<()> {
        if self.connection.is_autocommit() {
            self.connection.execute_batch("BEGIN")?;
        }
        Ok(())
    }

    /// Ends any that is open.
    pub(crate) fn end(&self, keeps: bool) -> Result<()> {
        if !self.connection.is_autocommit() {
            self.connection.execute_batch(if keeps { "COMMIT" } else { "ROLLBACK" })?;
        }
        Ok(())
    }

    /// Runs `work`, and undoes any open transaction if that fails or panics.
    pub(crate) fn undoing<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let undo = Undo(self);
        work().inspect(|_| std::mem::forget(undo))
    }

    /// What SQLite finds wrong with the file's structure.
    pub fn structural_faults(&self) -> Result<Vec<String>> {
        self.all("SELECT quick_check FROM pragma_quick_check WHERE quick_check <> 'ok'", [], |row| row.get(0))
    }
}

struct Undo<'a>(&'a Database);

impl Drop for Undo<'_> {
    fn drop(&mut self) {
        let _ = self.0.end(false);
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        let _ = journal::try_end(&self.connection);
    }
}
