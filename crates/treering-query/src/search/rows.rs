//! What a search finds.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

/// The answer to a search.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Searched<T> {
    /// What was found.
    pub rows: Vec<T>,
    /// Whether `limit` left rows out.
    pub truncated: bool,
    /// What could not be searched.
    pub notes: Vec<String>,
    /// The languages and the kinds of node that the pattern was read as.
    #[serde(skip)]
    pub reading: String,
}

/// Code that matches a pattern.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct CodeMatch {
    /// The repository.
    pub repo: String,
    /// The file.
    pub path: String,
    /// The id of that file's version.
    pub blob: String,
    /// Its language.
    pub language: &'static str,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
    /// The first line, from 1.
    pub line: u32,
    /// The code.
    pub text: String,
    /// The code in each named hole, by its name without `$`.
    pub holes: BTreeMap<String, String>,
}

/// A commit that added or removed matches.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct MatchChange {
    /// The repository.
    pub repo: String,
    /// The commit.
    pub sha: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// Who wrote it.
    pub author_name: String,
    /// The first line of its message.
    pub subject: String,
    /// The new matches, as they stand after it.
    pub added: Vec<CodeMatch>,
    /// The matches that are gone, as they stood before it.
    pub removed: Vec<CodeMatch>,
}

/// An edit that turned a match of one pattern into a match of another.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct MatchEdit {
    /// The repository.
    pub repo: String,
    /// The commit.
    pub sha: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// Who wrote it.
    pub author_name: String,
    /// The first line of its message.
    pub subject: String,
    /// The code before.
    pub old: CodeMatch,
    /// The code after.
    pub new: CodeMatch,
}

/// How many matches a commit has.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct MatchCount {
    /// The repository.
    pub repo: String,
    /// The commit.
    pub sha: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// The matches in all its files.
    pub count: u64,
}
