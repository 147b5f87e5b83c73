//! Ranks the changes that recur.

use serde::Serialize;
use treering_analyses::PATTERNS;
use treering_db::{DbError, Result};

use crate::{Queries, Slice, Texts};

/// Which patterns to list.
#[derive(Clone, Debug, Default)]
pub struct PatternFilter {
    /// Only this repository's uses.
    pub repo: Option<String>,
    /// Only this language.
    pub language: Option<&'static str>,
    /// Only the pattern with this hash, or those whose code contains this text.
    pub text: Option<String>,
    /// Also the uses in generated and vendored files.
    pub generated: bool,
    /// The most patterns.
    pub limit: u32,
    /// The most examples of each.
    pub examples: u32,
}

/// A pattern, with how often it occurs.
#[derive(Clone, Debug, Serialize)]
pub struct RankedPattern {
    /// Its hash.
    pub pattern: String,
    /// Its language.
    pub language: String,
    /// `before -> after`
    pub code: String,
    /// What it replaces, as the pattern of a search.
    pub from: String,
    /// What it puts there.
    pub to: String,
    /// The commits that have it.
    pub commits: u32,
    /// Its occurrences.
    pub uses: u32,
    /// One use from each of its latest commits.
    pub examples: Vec<PatternExample>,
}

/// One use of a pattern.
#[derive(Clone, Debug, Serialize)]
pub struct PatternExample {
    /// The repository.
    pub repo: String,
    /// The commit.
    pub sha: String,
    /// The file, after the commit.
    pub path: String,
    /// The line there.
    pub line: u32,
    /// The source before.
    pub before: String,
    /// The source after.
    pub after: String,
}

impl Queries {
    /// The patterns that the most commits have, over all repositories.
    pub fn patterns(&self, filter: &PatternFilter) -> Result<Vec<RankedPattern>> {
        self.repos_named(filter.repo.as_deref())?;
        if !self.has_analysis(&PATTERNS, None)? {
            return Err(DbError::Lookup("no commit's patterns are stored; run `treering mine` to add them".into()));
        }
        let written = if filter.generated { "" } else { "AND is_generated IS NOT 1" };
        let uses =
            format!("FROM pattern_uses JOIN commits USING (repo, sha) WHERE repo = coalesce(?1, repo) {written}");
        let sql = format!(
            "SELECT pattern, language, old_code || ' -> ' || new_code AS code, count(DISTINCT sha) AS n, count(*) AS uses,
                    old_code, new_code {uses}
             AND language = coalesce(?2, language) AND (?3 IS NULL OR pattern = ?3 OR instr(code, ?3))
             GROUP BY pattern ORDER BY n DESC, uses DESC, pattern LIMIT ?4"
        );
        let rows: Vec<_> =
            self.all(&sql, (&filter.repo, filter.language, &filter.text, filter.limit), |row| row.try_into())?;
        let ranked = |(pattern, language, code, commits, uses, from, to)| RankedPattern {
            pattern,
            language,
            code,
            from,
            to,
            commits,
            uses,
            examples: Vec::new(),
        };
        let mut patterns: Vec<RankedPattern> = rows.into_iter().map(ranked).collect();

        // SQLite takes the other columns from the row that has the minimum: the shortest use.
        let sql = format!(
            "SELECT * FROM (
                 SELECT pattern, repo, sha, new_path, new_line, old_blob, old_start, old_end, new_blob, new_start, new_end,
                        min(new_end - new_start), row_number() OVER (PARTITION BY pattern ORDER BY commit_time DESC, sha) AS n
                 {uses} AND pattern IN (SELECT value FROM json_each(?2)) GROUP BY pattern, sha
             ) WHERE n <= ?3 ORDER BY n"
        );
        let hashes = serde_json::Value::from_iter(patterns.iter().map(|ranked| ranked.pattern.clone())).to_string();
        let examples: Vec<_> = self.all(&sql, (&filter.repo, hashes, filter.examples), |row| {
            let slice = |at| {
                Ok::<_, rusqlite::Error>(Slice { blob: row.get(at)?, start: row.get(at + 1)?, end: row.get(at + 2)? })
            };
            Ok((<(String, String, String, String, u32)>::try_from(row)?, [slice(5)?, slice(8)?]))
        })?;
        let index: hashbrown::HashMap<_, _> =
            patterns.iter().zip(0..).map(|(ranked, at)| (ranked.pattern.clone(), at)).collect();
        let mut texts = Texts::new(Self::open(self.path())?);
        for ((pattern, repo, sha, path, line), slices) in examples {
            let (before, after) =
                (texts.text(&slices[0])?.unwrap_or_default(), texts.text(&slices[1])?.unwrap_or_default());
            patterns[index[&pattern]].examples.push(PatternExample { repo, sha, path, line, before, after });
        }
        Ok(patterns)
    }
}
