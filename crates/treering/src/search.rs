//! Searching history by the shape of code.

use std::collections::BTreeMap;

use treering_query as inner;

use crate::convert::{Convert, record, settings};
use crate::{Database, DbError};

settings! {
    /// The filters and bounds of a search. The default searches all that is stored.
    #[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
    #[serde(default, deny_unknown_fields)]
    #[non_exhaustive]
    pub struct SearchOptions = inner::SearchOptions {
        /// Only these languages. None means each stored one that reads the pattern.
        pub languages: Vec<String>,
        /// Only this repository.
        pub repo: Option<String>,
        /// Only the commits in `A..B`, or those up to one revision.
        pub rev: Option<String>,
        /// Only the main line, on which a merge counts with all that it brings.
        pub first_parent: bool,
        /// The earliest commit time, in Unix seconds.
        pub since: Option<i64>,
        /// The latest commit time, in Unix seconds.
        pub until: Option<i64>,
        /// Only these folders, files or patterns. None means all.
        pub paths: Vec<String>,
        /// Not these folders, files or patterns.
        pub exclude: Vec<String>,
        /// Only tests, or no tests, judged by their paths.
        pub tests: Option<bool>,
        /// Leaves out generated and vendored code.
        pub no_generated: bool,
        /// By a hole's name, a regular expression that must find something in its text.
        pub holes: BTreeMap<String, String>,
        /// By a hole's name, a declaration as `uses` takes it. The name that ends the hole must denote that.
    pub denotes: BTreeMap<String, String>,
    /// Only matches within a match of this pattern.
        pub inside: Option<String>,
        /// Reads the pattern only as a node of this kind. None and `any` read it in every way.
        pub kind: Option<String>,
        /// The most rows. A timeline has all of its own.
        pub limit: Option<usize>,
        /// Matching steps for each subtree that is tested.
        pub max_work: u32,
    }
}

record! {
    /// Code that matches a pattern.
    #[derive(Clone, Debug, serde::Serialize)]
    #[non_exhaustive]
    pub struct CodeMatch = inner::CodeMatch {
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
}

record! {
    /// A commit that added or removed matches.
    #[derive(Clone, Debug, serde::Serialize)]
    #[non_exhaustive]
    pub struct MatchChange = inner::MatchChange {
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
}

record! {
    /// An edit that turned a match of one pattern into a match of another.
    #[derive(Clone, Debug, serde::Serialize)]
    #[non_exhaustive]
    pub struct MatchEdit = inner::MatchEdit {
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
}

record! {
    /// How many matches a commit has.
    #[derive(Clone, Debug, serde::Serialize)]
    #[non_exhaustive]
    pub struct MatchCount = inner::MatchCount {
        /// The repository.
        pub repo: String,
        /// The commit.
        pub sha: String,
        /// When it was committed, in Unix seconds.
        pub commit_time: i64,
        /// The matches in all its files.
        pub count: u64,
    }
}

/// The answer to a search.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Searched<T> {
    /// What was found.
    pub rows: Vec<T>,
    /// Whether [`SearchOptions::limit`] left rows out.
    pub truncated: bool,
    /// What could not be searched, such as files that mining did not parse.
    pub notes: Vec<String>,
}

impl<A: Convert<B>, B> Convert<Searched<B>> for inner::Searched<A> {
    fn convert(self) -> Searched<B> {
        Searched { rows: self.rows.convert(), truncated: self.truncated, notes: self.notes }
    }
}

impl Database {
    /// The commits that added or removed a match of a pattern, newest first in each repository.
    ///
    /// A pattern is code with holes: `$A` for one subtree, `$$$ARGS` for any number, and `$_` or `$$$` for code
    /// that is not kept. Moving or reformatting a match neither adds nor removes it.
    ///
    /// ```no_run
    /// let db = treering::Database::open("history.db")?;
    /// for commit in db.search("$A == null", &treering::SearchOptions::default())?.rows {
    ///     println!("{} +{} -{}", commit.sha, commit.added.len(), commit.removed.len());
    /// }
    /// # Ok::<(), treering::DbError>(())
    /// ```
    pub fn search(&self, pattern: &str, options: &SearchOptions) -> Result<Searched<MatchChange>, DbError> {
        self.0.search(&options.clone().convert()).history(pattern).convert()
    }

    /// The matches at one commit, by path and position. Nested ones are listed too.
    pub fn search_at(
        &self,
        pattern: &str,
        revision: &str,
        options: &SearchOptions,
    ) -> Result<Searched<CodeMatch>, DbError> {
        self.0.search(&options.clone().convert()).at(pattern, revision).convert()
    }

    /// The edits that turned a match of `from` into one of `to`, newest first. A hole that both have holds equal code.
    pub fn search_edits(&self, from: &str, to: &str, options: &SearchOptions) -> Result<Searched<MatchEdit>, DbError> {
        self.0.search(&options.clone().convert()).edits(from, to).convert()
    }

    /// The number of matches at each commit of the main line, oldest first.
    pub fn search_timeline(&self, pattern: &str, options: &SearchOptions) -> Result<Searched<MatchCount>, DbError> {
        self.0.search(&options.clone().convert()).timeline(pattern).convert()
    }
}
