//! Who uses a declaration.

use serde::Serialize;

use crate::convert::Convert;
use crate::{Database, DbError};

/// One use of a declaration.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Use {
    /// Its file.
    pub path: String,
    /// Its line, from 1.
    pub line: u32,
    /// The character in that line at which the name starts, from 1.
    pub column: u32,
    /// The name as it is written there.
    pub name: String,
    /// `call`, `read`, `write`, `type`, `inherit` or `import`.
    pub relation: String,
    /// `certain` or `likely`.
    pub certainty: String,
    /// The identity of the declaration around it.
    pub declaration: Option<String>,
    /// That one's name.
    pub declaration_name: Option<String>,
    /// Its line of code.
    pub text: String,
}

/// The answer to a question about one declaration's uses.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Uses<T> {
    /// The declaration's identity, as `target` in `references_at`.
    pub target: String,
    /// Its name, with the types of its parameters.
    pub target_name: String,
    /// Its file.
    pub target_path: String,
    /// What was found.
    pub rows: Vec<T>,
    /// What the rows may lack.
    pub notes: Vec<String>,
}

/// A commit in which some code began or ceased to use a declaration.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UseChange {
    /// The commit.
    pub sha: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// Who wrote it.
    pub author_name: String,
    /// The first line of its message.
    pub subject: String,
    /// `began` or `ceased`.
    pub change: String,
    /// The user's first use: after the commit if it began, and before it if it ceased.
    #[serde(flatten)]
    pub first: Use,
}

impl Convert<Use> for treering_query::Use {
    fn convert(self) -> Use {
        let Self { path, line, column, name, relation, certainty, declaration, declaration_name, text } = self;
        Use { path, line, column, name, relation, certainty, declaration, declaration_name, text }
    }
}

impl Convert<UseChange> for treering_query::UseChange {
    fn convert(self) -> UseChange {
        let Self { sha, commit_time, author_name, subject, change, first } = self;
        UseChange { sha, commit_time, author_name, subject, change, first: first.convert() }
    }
}

impl<T: Convert<U>, U> Convert<Uses<U>> for treering_query::Uses<T> {
    fn convert(self) -> Uses<U> {
        let Self { target, target_name, target_path, rows, notes } = self;
        Uses { target, target_name, target_path, rows: rows.convert(), notes }
    }
}

impl Database {
    /// The uses of a declaration at the revision `at`, by default `HEAD`, by path and position.
    ///
    /// `target` is `PATH:LINE`, a name such as `Class.method`, or `PATH:name`.
    pub fn uses(&self, target: &str, at: Option<&str>, repo: Option<&str>) -> Result<Uses<Use>, DbError> {
        self.0.uses(target, at, repo).convert()
    }

    /// The commits in which some code began or ceased to use a declaration, newest first. Only the ancestors of `at` count.
    pub fn uses_history(&self, target: &str, at: Option<&str>, repo: Option<&str>) -> Result<Uses<UseChange>, DbError> {
        self.0.uses_history(target, at, repo, None).convert()
    }
}
