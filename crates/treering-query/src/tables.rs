//! Lets a function from values to rows stand where a table does.

// SQLite takes a table and a cursor as structs that start with its own, which the two traits cannot check.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_int};
use std::sync::Arc;

use parking_lot::Mutex;
use rusqlite::vtab::{Context, Filters, IndexConstraintOp, IndexInfo, Module, VTab, VTabConnection, VTabCursor};
use rusqlite::{Connection, Error, Result, ffi};
use treering_db::DbError;

use crate::{Texts, Value};

type Table = Vec<Vec<Value>>;

pub(crate) struct TableFunction {
    pub name: &'static str,
    /// Each with its type.
    pub columns: &'static [&'static str],
    /// The first is needed. One that is not given is null.
    pub arguments: &'static [&'static str],
    /// A call, for the message if it is called with nothing.
    pub example: &'static str,
    pub rows: fn(&mut Texts, &[Value]) -> Result<Table, DbError>,
}

#[derive(Clone)]
struct Source {
    function: &'static TableFunction,
    texts: Arc<Mutex<Texts>>,
}

// A panic ends the query, and the caches in `texts` are whole after each of their steps.
impl std::panic::RefUnwindSafe for Source {}

#[repr(C)]
struct Function {
    base: ffi::sqlite3_vtab,
    source: Source,
}

// SAFETY: the pointers in `base` are SQLite's, and only its connection uses them.
unsafe impl Send for Function {}

#[repr(C)]
struct Cursor {
    base: ffi::sqlite3_vtab_cursor,
    source: Source,
    /// The rows of the last arguments, which the inner loop of a join gives again and again.
    arguments: Vec<Value>,
    rows: Table,
    at: usize,
}

pub(crate) fn register(
    connection: &Connection,
    function: &'static TableFunction,
    texts: Arc<Mutex<Texts>>,
) -> Result<()> {
    const MODULE: Module<Function> = Module::eponymous_only_module();
    connection.create_module(function.name, &MODULE, Some(Source { function, texts }))
}

// SAFETY: `Function` is `repr(C)` and starts with `sqlite3_vtab`.
unsafe impl VTab for Function {
    type Aux = Source;
    type Cursor<'a> = Cursor;

    fn connect(
        _: &mut VTabConnection,
        source: Option<&Source>,
        name: &str,
        _: &str,
        _: &str,
        _: &[&str],
    ) -> Result<(Cow<'static, CStr>, Self)> {
        let source = source.cloned().ok_or_else(|| Error::ModuleError(format!("{name} is not set up")))?;
        let hidden: String = source.function.arguments.iter().map(|name| format!(", {name} HIDDEN")).collect();
        let schema = CString::new(format!("CREATE TABLE x({}{hidden})", source.function.columns.join(", ")))?;
        Ok((schema.into(), Self { base: ffi::sqlite3_vtab::default(), source }))
    }

    fn best_index(&self, info: &mut IndexInfo) -> Result<bool> {
        let function = self.source.function;
        // For each argument that is given, the constraint that can supply it in this plan.
        let mut given = vec![None; function.arguments.len()];
        for (at, constraint) in info.constraints().enumerate() {
            if let Some(argument) =
                usize::try_from(constraint.column()).ok().and_then(|column| column.checked_sub(function.columns.len()))
                && constraint.operator() == IndexConstraintOp::SQLITE_INDEX_CONSTRAINT_EQ
            {
                given[argument] = Some(given[argument].flatten().or(constraint.is_usable().then_some(at)));
            }
        }
        for (position, at) in (1..).zip(given.iter().flatten()) {
            let Some(at) = at else { return Ok(false) };
            let mut usage = info.constraint_usage(*at);
            usage.set_argv_index(position);
            usage.set_omit(true);
        }
        info.set_idx_num((0..).zip(&given).filter(|(_, given)| given.is_some()).map(|(bit, _)| 1 << bit).sum());
        // Dear enough to stand in the outer loop of a join.
        info.set_estimated_cost(if given[0].is_some() { 1e7 } else { 1e30 });
        info.set_estimated_rows(1000);
        Ok(true)
    }

    fn open(&self) -> Result<Cursor> {
        let base = ffi::sqlite3_vtab_cursor::default();
        Ok(Cursor { base, source: self.source.clone(), arguments: Vec::new(), rows: Vec::new(), at: 0 })
    }
}

// SAFETY: `Cursor` is `repr(C)` and starts with `sqlite3_vtab_cursor`.
unsafe impl VTabCursor for Cursor {
    fn filter(&mut self, given: c_int, _: Option<&CStr>, values: &Filters<'_>) -> Result<()> {
        let (function, mut values) = (self.source.function, values.iter());
        if given & 1 == 0 {
            return Err(Error::ModuleError(format!("{} needs an argument, as in {}", function.name, function.example)));
        }
        let argument = |bit| (given >> bit & 1 == 1).then(|| values.next()).flatten().map_or(Value::Null, Value::from);
        let arguments: Vec<_> = (0..function.arguments.len()).map(argument).collect();
        if arguments != self.arguments {
            self.rows = (function.rows)(&mut self.source.texts.lock(), &arguments).map_err(|error| match error {
                DbError::Query(cause) | DbError::Search(cause) => Error::ModuleError(cause),
                other => Error::ModuleError(other.to_string()),
            })?;
        }
        (self.arguments, self.at) = (arguments, 0);
        Ok(())
    }

    fn next(&mut self) -> Result<()> {
        self.at += 1;
        Ok(())
    }

    fn eof(&self) -> bool {
        self.at >= self.rows.len()
    }

    fn column(&self, context: &mut Context, column: c_int) -> Result<()> {
        context.set_result(self.rows[self.at].iter().chain(&self.arguments).nth(column as usize))
    }

    fn rowid(&self) -> Result<i64> {
        Ok(self.at as i64)
    }
}
