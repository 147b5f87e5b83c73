//! Lets a function from values to rows stand where a table does.

// SQLite takes a table and a cursor as structs that start with its own, which the two traits cannot check.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_int};
use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use rusqlite::vtab::{Context, Filters, IndexConstraintOp, IndexInfo, Module, VTab, VTabConnection, VTabCursor};
use rusqlite::{Connection, Error, Result, ffi};
use treering_db::DbError;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Texts, Value};

/// The rows of one call. A large table may keep them in a form of its own.
pub(crate) trait Table: Send + Sync {
    fn len(&self) -> usize;

    fn cell(&self, row: usize, column: usize) -> Cow<'_, Value>;

    /// Whether it has every column, whichever were asked for.
    fn is_whole(&self) -> bool {
        false
    }
}

/// Rows that cost the same whichever columns are read, so that one answer serves every query.
pub(crate) struct Whole(pub Vec<Vec<Value>>);

impl Table for Whole {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cow<'_, Value> {
        self.0.cell(row, column)
    }

    fn is_whole(&self) -> bool {
        true
    }
}

impl Table for Vec<Vec<Value>> {
    fn len(&self) -> usize {
        self.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cow<'_, Value> {
        self[row].get(column).map_or(Cow::Owned(Value::Null), Cow::Borrowed)
    }
}

/// One call of a table function.
#[derive(Clone, PartialEq)]
pub(crate) struct Request {
    pub arguments: Vec<Value>,
    /// One bit for each column that the query reads. The others may be left null.
    pub columns: u64,
}

pub(crate) struct TableFunction {
    pub name: &'static str,
    /// Each with its type.
    pub columns: &'static [&'static str],
    /// The first is needed. One that is not given is null.
    pub arguments: &'static [&'static str],
    /// A call, for the message if it is called with nothing.
    pub example: &'static str,
    pub rows: Rows,
}

/// Works out the answer to one call.
type Rows = fn(&mut Texts, &Request) -> Result<Box<dyn Table>, DbError>;

/// For some columns of text, the rows that have each hash of their values.
type Index = HashMap<u64, Arc<Vec<u32>>>;

/// The rows of a call, with the indexes that joins have asked for. SQLite makes none for a virtual table.
struct Answer {
    request: Request,
    table: Box<dyn Table>,
    indexes: Mutex<HashMap<Vec<usize>, Index>>,
}

fn hash_of<'v>(values: impl Iterator<Item = Cow<'v, Value>>) -> u64 {
    values.fold(
        0,
        |hash, value| if let Value::Text(text) = &*value { xxh3_64_with_seed(text.as_bytes(), hash) } else { !hash },
    )
}

impl Answer {
    /// The rows that may have these texts in these columns.
    fn rows_with(&self, columns: Vec<usize>, texts: &[Value]) -> Arc<Vec<u32>> {
        let mut indexes = self.indexes.lock();
        let index = indexes.entry(columns).or_insert_with_key(|columns| {
            let mut index = Index::new();
            for row in 0..self.table.len() {
                let hash = hash_of(columns.iter().map(|&column| self.table.cell(row, column)));
                Arc::make_mut(index.entry(hash).or_default()).push(row as u32);
            }
            index
        });
        index.get(&hash_of(texts.iter().map(Cow::Borrowed))).cloned().unwrap_or_default()
    }
}

#[derive(Clone)]
struct Source {
    function: &'static TableFunction,
    texts: Arc<Mutex<Texts>>,
    /// The last two calls, which a subquery or the inner loop of a join makes again and again.
    recent: Arc<Mutex<[Option<Arc<Answer>>; 2]>>,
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
    answer: Option<Arc<Answer>>,
    /// The rows that a constraint leaves, unless it is all of them.
    chosen: Option<Arc<Vec<u32>>>,
    at: usize,
}

pub(crate) fn register(
    connection: &Connection,
    function: &'static TableFunction,
    texts: Arc<Mutex<Texts>>,
) -> Result<()> {
    const MODULE: Module<Function> = Module::eponymous_only_module();
    connection.create_module(function.name, &MODULE, Some(Source { function, texts, recent: Arc::default() }))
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
        let is_key = |&(at, column): &(usize, usize)| {
            function.columns.get(column).is_some_and(|own| own.ends_with(" TEXT"))
                && info.collation(at).is_ok_and(|name| name == "BINARY")
        };
        let equal = info
            .constraints()
            .enumerate()
            .filter(|(_, own)| own.is_usable() && own.operator() == IndexConstraintOp::SQLITE_INDEX_CONSTRAINT_EQ);
        let keys = Vec::from_iter(equal.map(|(at, own)| (at, own.column() as usize)).filter(is_key));
        let mut plan = info.col_used().to_string();
        for (position, &(at, column)) in (given.iter().flatten().count() as c_int + 1..).zip(&keys) {
            info.constraint_usage(at).set_argv_index(position);
            plan += &format!(" {column}");
        }
        info.set_idx_str(&plan)?;
        // Dear enough to stand in the outer loop of a join with any stored table.
        info.set_estimated_cost(if given[0].is_some() { 5e6 + 5e6 / (keys.len() + 1) as f64 } else { 1e30 });
        info.set_estimated_rows(1000);
        Ok(true)
    }

    fn open(&self) -> Result<Cursor> {
        let base = ffi::sqlite3_vtab_cursor::default();
        Ok(Cursor { base, source: self.source.clone(), answer: None, chosen: None, at: 0 })
    }
}

impl Cursor {
    fn answer(&self, request: Request) -> Result<Arc<Answer>> {
        let fits = |answer: &&Arc<Answer>| {
            answer.request.arguments == request.arguments
                && (answer.table.is_whole() || request.columns & !answer.request.columns == 0)
        };
        let mut recent = self.source.recent.lock();
        if let Some(known) = self.answer.iter().chain(recent.iter().flatten()).find(fits) {
            return Ok(known.clone());
        }
        recent[1] = recent[0].take();
        let table =
            (self.source.function.rows)(&mut self.source.texts.lock(), &request).map_err(|error| match error {
                DbError::Query(cause) | DbError::Search(cause) => Error::ModuleError(cause),
                other => Error::ModuleError(other.to_string()),
            })?;
        Ok(recent[0].insert(Arc::new(Answer { request, table, indexes: Mutex::default() })).clone())
    }

    fn row(&self) -> Option<usize> {
        match &self.chosen {
            Some(chosen) => chosen.get(self.at).map(|&row| row as usize),
            None => Some(self.at).filter(|&at| self.answer.as_ref().is_some_and(|answer| at < answer.table.len())),
        }
    }
}

// SAFETY: `Cursor` is `repr(C)` and starts with `sqlite3_vtab_cursor`.
unsafe impl VTabCursor for Cursor {
    fn filter(&mut self, given: c_int, plan: Option<&CStr>, values: &Filters<'_>) -> Result<()> {
        let (function, mut values) = (self.source.function, values.iter());
        // A repository needs naming only where there are several.
        if given & 1 == 0 && function.arguments[0] != "in_repo" {
            return Err(Error::ModuleError(format!("{} needs an argument, as in {}", function.name, function.example)));
        }
        let argument = |bit| (given >> bit & 1 == 1).then(|| values.next()).flatten().map_or(Value::Null, Value::from);
        let arguments: Vec<_> = (0..function.arguments.len()).map(argument).collect();
        let plan = plan.map(CStr::to_string_lossy).unwrap_or_default();
        let mut numbers = plan.split(' ').filter_map(|number| number.parse::<u64>().ok());
        let answer = self.answer(Request { arguments, columns: numbers.next().unwrap_or(u64::MAX) })?;
        // SQLite checks each row again, and converts what is no text.
        let keys = Vec::from_iter(numbers.map(|column| column as usize).zip(values.map(Value::from)));
        let is_void = keys.iter().any(|(_, value)| *value == Value::Null);
        let (columns, texts): (Vec<_>, Vec<_>) =
            keys.into_iter().filter(|(_, value)| matches!(value, Value::Text(_))).unzip();
        self.chosen = if is_void {
            Some(Arc::default())
        } else {
            (!columns.is_empty()).then(|| answer.rows_with(columns, &texts))
        };
        (self.answer, self.at) = (Some(answer), 0);
        Ok(())
    }

    fn next(&mut self) -> Result<()> {
        self.at += 1;
        Ok(())
    }

    fn eof(&self) -> bool {
        self.row().is_none()
    }

    fn column(&self, context: &mut Context, column: c_int) -> Result<()> {
        let Some((answer, row)) = self.answer.as_ref().zip(self.row()) else { return context.set_result(&Value::Null) };
        match (column as usize).checked_sub(self.source.function.columns.len()) {
            Some(argument) => context.set_result(answer.request.arguments.get(argument)),
            None => context.set_result(&*answer.table.cell(row, column as usize)),
        }
    }

    fn rowid(&self) -> Result<i64> {
        Ok(self.row().unwrap_or_default() as i64)
    }
}
