//! What users' SQL has beside SQLite's own functions.

mod abstraction;
mod aliases;
mod api;
mod blame;
mod code;
mod code_parts;
mod commit_features;
mod context;
mod declarations;
mod files;
mod fix_patterns;
mod licenses;
mod maths;
mod patches;
mod references;
mod script_slices;
mod search;
mod single_change;
mod test_links;
mod trivial;

use regex::Regex;
use treering_db::{DbError, Result};

use crate::tables::TableFunction;
use crate::users_regex::users_regex;
use crate::{Queries, Rows, Sandbox, Value};

static TABLES: [&TableFunction; 8] = [
    &aliases::ALIASES,
    &api::API_CHANGES,
    &api::RELEASES,
    &blame::BLAME_AT,
    &commit_features::COMMIT_FEATURES,
    &declarations::DECLARATIONS_AT,
    &files::FILES_AT,
    &references::REFERENCES_AT,
];

/// `text REGEXP pattern`, which is true if the pattern matches anywhere.
fn add_regexp(sandbox: &Sandbox) -> Result<()> {
    sandbox.add_function("regexp", 2, |_, context| {
        let [pattern, text] = [0, 1].map(|at| Value::from(context.get_raw(at)).given());
        let Some((pattern, text)) = pattern.zip(text) else { return Ok(None) };
        let regex = match context.get_aux::<Regex>(0)? {
            Some(known) => known,
            None => context.set_aux(0, users_regex(&pattern).map_err(DbError::Query)?)?,
        };
        Ok(Some(regex.is_match(&text)))
    })
}

impl Queries {
    /// A new connection that can only read, with all of our functions.
    pub fn sandbox(&self) -> Result<Sandbox> {
        Sandbox::open(self, |sandbox| {
            code::add(sandbox)?;
            licenses::add(sandbox)?;
            maths::add(sandbox)?;
            search::add(sandbox)?;
            add_regexp(sandbox)?;
            context::add(sandbox)?;
            patches::add(sandbox)?;
            test_links::add(sandbox)?;
            TABLES.iter().try_for_each(|table| sandbox.add_table(table))
        })
    }

    /// Runs one read-only SQL statement and hands its rows to `read`.
    pub fn query_with<T, E: From<DbError>>(
        &self,
        sql: &str,
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.sandbox()?.query(sql, read)
    }

    /// All rows of one read-only SQL statement.
    pub fn query(&self, sql: &str) -> Result<Vec<Vec<Value>>> {
        self.query_with(sql, |rows| rows.collect())
    }
}
