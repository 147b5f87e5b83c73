//! Users' SQL: read-only, on a connection of its own, and fetched row by row.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::{Batch, ErrorCode, Statement};

use treering_db::{Database, DbError, Result};
use treering_search::Limits;

use crate::tables::{self, TableFunction};
use crate::{Notes, Queries, Texts, Value};

/// The rows of a running query, fetched one by one.
pub struct Rows<'a> {
    columns: Vec<String>,
    declared_types: Vec<Option<String>>,
    rows: rusqlite::Rows<'a>,
}

impl<'a> Rows<'a> {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The same with `_2`, `_3` after a name that repeats, for formats that key values by name.
    pub fn unique_columns(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for name in &self.columns {
            let mut variants = std::iter::once(name.clone()).chain((2..).map(|number| format!("{name}_{number}")));
            names.extend(variants.find(|variant| !names.contains(variant)));
        }
        names
    }

    /// The next row as SQLite holds it, with no copy.
    pub fn next_raw(&mut self) -> Result<Option<&rusqlite::Row<'a>>> {
        self.rows.next().map_err(query_error)
    }

    /// For each column that comes straight from a table, its type there.
    pub fn declared_types(&self) -> &[Option<String>] {
        &self.declared_types
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Vec<Value>>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = self.rows.next().map_err(query_error).transpose()?;
        Some(row.map(|row| (0..self.columns.len()).map(|at| row.get_ref_unwrap(at).into()).collect()))
    }
}

fn query_error(error: rusqlite::Error) -> DbError {
    let cause = match &error {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        other => other.to_string(),
    };
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => error.into(),
        Some(ErrorCode::OperationInterrupted) => DbError::Query("it reached the time limit".into()),
        Some(ErrorCode::OutOfMemory) => DbError::Query("it reached the memory limit".into()),
        _ if cause.contains("not authorized") || cause.contains("because it is a view") => read_only(),
        _ if cause.starts_with("no such table") => {
            DbError::Query(format!("{cause}; `SELECT name FROM sqlite_schema WHERE type = 'view'` lists the tables"))
        }
        _ => DbError::Query(cause),
    }
}

fn read_only() -> DbError {
    DbError::Query("a query may only read: it cannot write, attach, load extensions or set pragmas".into())
}

fn authorize(context: AuthContext<'_>) -> Authorization {
    match context.action {
        AuthAction::Function { function_name: "load_extension" | "fts3_tokenizer" } => Authorization::Deny,
        AuthAction::Select | AuthAction::Read { .. } | AuthAction::Function { .. } | AuthAction::Recursive => {
            Authorization::Allow
        }
        AuthAction::Pragma { pragma_name: "table_info" | "table_xinfo" | "table_list", .. } => Authorization::Allow,
        _ => Authorization::Deny,
    }
}

/// A connection for queries that we did not write. All of them see one state of the database.
pub struct Sandbox {
    db: Database,
    texts: Arc<Mutex<Texts>>,
}

impl Sandbox {
    /// One that has only SQLite's functions, and what `extend` adds.
    pub(crate) fn open(of: &Queries, extend: impl FnOnce(&Self) -> Result<()>) -> Result<Self> {
        let mut sandbox = Self { db: Database::open(of.path())?, texts: Arc::new(Texts::new(of.beside()?).into()) };
        sandbox.db.keep_to(of.only())?;
        sandbox.db.narrow_views()?;
        extend(&sandbox)?;
        sandbox.db.connection().execute_batch("PRAGMA cache_size = -32768; BEGIN")?;
        sandbox.db.connection_mut().authorizer(Some(authorize))?;
        Ok(sandbox)
    }

    /// Adds a function that gives rows.
    pub(crate) fn add_table(&self, function: &'static TableFunction) -> Result<()> {
        Ok(tables::register(self.db.connection(), function, self.texts.clone())?)
    }

    /// Adds a SQL function, which may look into stored files.
    pub fn add_function<T: rusqlite::ToSql>(
        &self,
        name: &str,
        arguments: i32,
        call: impl Fn(&mut Texts, &Context<'_>) -> Result<T> + Send + 'static,
    ) -> Result<()> {
        let (texts, flags) = (self.texts.clone(), FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC);
        Ok(self.db.connection().create_scalar_function(name, arguments, flags, move |context| {
            call(&mut texts.lock(), context).map_err(|error| match error {
                DbError::Query(cause) | DbError::Search(cause) => rusqlite::Error::UserFunctionError(cause.into()),
                other => rusqlite::Error::UserFunctionError(other.into()),
            })
        })?)
    }

    /// Bounds its queries: in time from now, in the bytes of one value, and in SQLite's memory,
    /// which is counted for the whole process. A search may take as much again.
    pub fn bounded(mut self, time: Duration, value_bytes: i32, memory_bytes: i64) -> Result<Self> {
        let deadline = Instant::now() + time;
        self.texts.lock().db.patience.deadline = Some(deadline);
        self.watch()?;
        let connection = self.db.connection_mut();
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, value_bytes)?;
        connection.set_limit(Limit::SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 1000)?;
        self.texts.lock().limits =
            Limits { deadline: Some(deadline), bytes: memory_bytes as usize, ..Limits::default() };
        self.texts.lock().db.first(&format!("PRAGMA hard_heap_limit = {memory_bytes}"), [], |_| Ok(()))?;
        Ok(self)
    }

    /// Leaves in `notes` what the answers to its queries lack.
    #[must_use]
    pub fn noting(self, notes: &Notes) -> Self {
        self.texts.lock().notes = notes.clone();
        self
    }

    /// Ends its queries with an error once `cancel` is set.
    pub fn until(mut self, cancel: Arc<AtomicBool>) -> Result<Self> {
        self.texts.lock().db.patience.cancel = cancel;
        self.watch()?;
        Ok(self)
    }

    /// Has SQLite ask often whether anybody still waits.
    fn watch(&mut self) -> Result<()> {
        let patience = self.texts.lock().db.patience.clone();
        let steps = if patience.deadline.is_some() { 200 } else { 1000 };
        Ok(self.db.connection_mut().progress_handler(steps, Some(move || patience.check().is_err()))?)
    }

    fn prepare(&self, sql: &str) -> Result<Statement<'_>> {
        let mut batch = Batch::new(self.db.connection(), sql);
        let statement = batch.next().map_err(query_error)?.ok_or(DbError::Query("it is empty".into()))?;
        if !matches!(batch.next(), Ok(None)) {
            return Err(DbError::Query("give one statement at a time".into()));
        }
        if statement.readonly() { Ok(statement) } else { Err(read_only()) }
    }

    /// The names of a query's columns, each with its declared type if it has one.
    pub fn columns(&self, sql: &str) -> Result<Vec<(String, Option<String>)>> {
        Ok(self
            .prepare(sql)?
            .columns()
            .map(|column| (column.name().into(), column.decl_type().map(Into::into)))
            .collect())
    }

    /// Runs one statement and hands its rows to `read`.
    pub fn query<T, E: From<DbError>>(&self, sql: &str, read: impl FnOnce(Rows<'_>) -> Result<T, E>) -> Result<T, E> {
        self.query_given(sql, &[], read)
    }

    /// The same with a value for each `?`.
    pub fn query_given<T, E: From<DbError>>(
        &self,
        sql: &str,
        parameters: &[Value],
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut statement = self.prepare(sql)?;
        let columns = statement.column_names().map(Into::into).collect();
        let declared_types = statement.columns().map(|column| column.decl_type().map(Into::into)).collect();
        let rows = statement.query(rusqlite::params_from_iter(parameters)).map_err(query_error)?;
        read(Rows { columns, declared_types, rows })
    }
}
