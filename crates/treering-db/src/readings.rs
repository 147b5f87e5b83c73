//! Lets a repository go on after a release changed how it reads a language, or how it diffs.
//!
//! A reading is a set of language tables, with the version of the rules that made rows of their trees. Both sides
//! of a commit always have one reading, so no edit comes from the tables. Only the current reading gains commits.

use rusqlite::types::{Assign, FromSql, FromSqlResult, ToSql, ValueRef};

use crate::error::Result;
use crate::{Database, Repo};

/// The number of a reading in its repository. A later one is higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reading(pub(crate) u32);

impl FromSql for Reading {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        u32::column_result(value).map(Self)
    }
}

impl ToSql for Reading {
    fn to_sql(&self, place: Assign) -> rusqlite::Result<()> {
        self.0.to_sql(place)
    }
}

impl Database {
    /// The reading that new commits get.
    pub fn current_reading(&self, repo: &Repo) -> Result<Reading> {
        Ok(self.first("SELECT reading FROM _repos WHERE id = ?1", [repo.id], |row| row.get(0))?.unwrap_or_default())
    }

    pub(crate) fn has_earlier_readings(&self, repo: &Repo) -> Result<bool> {
        Ok(self.first("SELECT 1 FROM _readings WHERE repo_id = ?1", [repo.id], |_| Ok(()))?.is_some())
    }

    /// Whether all of a repository's rows were made by this version of the rules.
    pub fn has_only_rules(&self, repo: &Repo, rules: u32) -> Result<bool> {
        let same = self.first("SELECT 1 FROM _repos WHERE id = ?1 AND rules = ?2", (repo.id, rules), |_| Ok(()))?;
        Ok(same.is_some() && !self.has_earlier_readings(repo)?)
    }

    /// Starts a new reading, if the current one has commits of other `rules`, or a tree in any of the languages whose
    /// tables changed, or if files that it has as text are now parsed. The caller then stores the scope with the new versions, in the same transaction.
    pub fn change_reading(&self, repo: &Repo, languages: &[&str], has_gained: bool, rules: u32) -> Result<()> {
        let sql = "SELECT 1 FROM _sources WHERE repo_id = ?1 AND reading = ?2 AND language IN (SELECT value FROM json_each(?3))";
        let params = (repo.id, self.current_reading(repo)?, serde_json::Value::from(languages).to_string());
        let has_other_rules =
            self.first("SELECT 1 FROM _repos WHERE id = ?1 AND rules <> ?2", (repo.id, rules), |_| Ok(()))?;
        if has_gained
            || has_other_rules.is_some()
            || (!languages.is_empty() && self.first(sql, params, |_| Ok(()))?.is_some())
        {
            let sql =
                "INSERT INTO _readings SELECT id, reading, scope -> 'grammars', 0, rules FROM _repos WHERE id = ?1";
            self.run(sql, [repo.id])?;
            self.run("UPDATE _repos SET reading = reading + 1 WHERE id = ?1", [repo.id])?;
        }
        Ok(())
    }

    /// Notes the version of the rules that the current reading has.
    pub fn set_rules(&self, repo: &Repo, rules: u32) -> Result<()> {
        self.run("UPDATE _repos SET rules = ?2 WHERE id = ?1", (repo.id, rules)).map(drop)
    }
}
