//! Where code came from.

use treering_query::IgnoreRevs;

use crate::convert::{Convert, record};
use crate::{Database, DbError};

record! {
    /// One statement, declaration or entry of a long literal, or one line of plain text.
    #[derive(Clone, Debug, serde::Serialize)]
    #[non_exhaustive]
    pub struct BlamedPart = treering_query::BlamedPart {
        /// Its first line, from 1.
        pub line: u32,
        /// Its last line.
        pub end_line: u32,
        /// The grammar's name for it.
        pub kind: String,
        /// The commit that brought it in.
        pub introduced: String,
        /// The last commit that changed any code in it. Comments and layout do not count.
        pub changed: String,
        /// The last that changed its own code, such as a condition or a signature.
        pub own_changed: String,
        /// Whether it is older than the stored history. Then the earliest commit that is known to have it stands in.
        pub boundary: bool,
        /// Its first byte.
        pub start: u32,
        /// The byte after its last.
        pub end: u32,
    }
}

record! {
    /// A commit that probably brought in what another fixes.
    #[derive(Clone, Debug, serde::Serialize)]
    #[non_exhaustive]
    pub struct Origin = treering_query::Origin {
        /// The commit.
        pub sha: String,
        /// Its share of the evidence, up to 1. A candidate counts for less with each later one.
        pub score: f64,
        /// Who wrote it.
        pub author_name: String,
        /// When it was committed, in Unix seconds.
        pub commit_time: i64,
        /// The first line of its message.
        pub subject: String,
        /// The file of the code that points to it most, just before the fix.
        pub path: String,
        /// That code's line.
        pub line: u32,
    }
}

/// Which commits blame and origins pass over.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlameOptions {
    /// Counts the commits in `.git-blame-ignore-revs` like any other.
    pub no_ignore_revs: bool,
}

impl BlameOptions {
    fn inner(&self) -> IgnoreRevs {
        if self.no_ignore_revs { IgnoreRevs::Off } else { IgnoreRevs::default() }
    }
}

impl Database {
    /// The statements and declarations of a file at the revision `at`, by default `HEAD`, outer ones first.
    pub fn blame(&self, path: &str, at: Option<&str>, repo: Option<&str>) -> Result<Vec<BlamedPart>, DbError> {
        self.blame_with(path, at, repo, &BlameOptions::default())
    }

    /// The same, passing over other commits than those in the repository's `.git-blame-ignore-revs`.
    pub fn blame_with(
        &self,
        path: &str,
        at: Option<&str>,
        repo: Option<&str>,
        options: &BlameOptions,
    ) -> Result<Vec<BlamedPart>, DbError> {
        self.0.blame(path, at, repo, &options.inner()).map(|blame| blame.parts).convert()
    }

    /// The commits that probably brought in what a commit fixes, likeliest first.
    pub fn origins(&self, revision: &str, repo: Option<&str>) -> Result<Vec<Origin>, DbError> {
        self.origins_with(revision, repo, &BlameOptions::default())
    }

    /// The same, passing over other commits than those in the repository's `.git-blame-ignore-revs`.
    pub fn origins_with(
        &self,
        revision: &str,
        repo: Option<&str>,
        options: &BlameOptions,
    ) -> Result<Vec<Origin>, DbError> {
        self.0.origins(revision, repo, &options.inner()).convert()
    }
}
