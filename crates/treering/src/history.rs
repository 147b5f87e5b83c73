//! The life of one declaration.

use serde::Serialize;

use crate::convert::Convert;
use crate::{Change, Database, DbError, DeclarationName, Report};

/// One commit in a declaration's life.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct HistoryEntry {
    /// The commit.
    pub sha: String,
    /// What it did to the declaration.
    #[schema(value_type = Vec<String>)]
    pub changes: Vec<Change>,
    /// The descriptions of the refactorings that it was part of.
    pub refactorings: Vec<String>,
    /// Whether it changed nothing but the comments above the declaration.
    pub only_documentation: bool,
    /// The declaration's file after it.
    pub path: String,
    /// The declaration's name after it.
    pub name: String,
    /// The types of its parameters after it.
    pub signature: String,
    /// The declaration's first line after it.
    pub line: u32,
    /// The declaration before, or the one that it was extracted from.
    pub old: Option<DeclarationName>,
    /// The declaration's identity, as in `declaration_changes`.
    pub declaration: String,
    /// The repository.
    pub repo: String,
    /// Who wrote the commit.
    pub author_name: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// The first line of its message.
    pub subject: String,
    /// If it added the declaration again, the commit that had removed it.
    pub restores: Option<String>,
    /// In the newest entry, what the list lacks or how the declaration was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// The declaration after, or the one that it was inlined into.
    #[serde(skip)]
    new: Option<DeclarationName>,
}

impl Convert<HistoryEntry> for treering_query::HistoryEntry {
    fn convert(self) -> HistoryEntry {
        HistoryEntry {
            sha: self.sha,
            changes: self.changes.convert(),
            refactorings: self.refactorings,
            only_documentation: self.only_documentation,
            path: self.path,
            name: self.name,
            signature: self.signature,
            line: self.line,
            old: self.old.convert(),
            declaration: self.declaration,
            repo: self.repo,
            author_name: self.author_name,
            commit_time: self.commit_time,
            subject: self.subject,
            restores: self.restores,
            note: self.note,
            new: self.new.convert(),
        }
    }
}

fn inner_name(name: Option<&DeclarationName>) -> Option<treering_change::DeclarationName> {
    let DeclarationName { path, name, signature, line } = name?.clone();
    Some(treering_change::DeclarationName { path, name, signature, line })
}

impl Database {
    /// The commits that changed a declaration, newest first.
    ///
    /// `target` is `PATH:LINE`, a name such as `Class.method`, or `PATH:name`. It is looked up at
    /// the revision `at`, by default `HEAD`, and only that revision's ancestors count.
    pub fn history(&self, target: &str, at: Option<&str>, repo: Option<&str>) -> Result<Vec<HistoryEntry>, DbError> {
        self.0.history(target, at, repo).convert()
    }

    /// One entry's commit, with a diff that prints only its declaration.
    pub fn history_diff(&self, entry: &HistoryEntry) -> Result<Report, DbError> {
        let commit = self.show(&entry.sha, Some(&entry.repo), None)?.inner;
        Ok(Report::new(commit.focused(inner_name(entry.old.as_ref()), inner_name(entry.new.as_ref()))))
    }
}
