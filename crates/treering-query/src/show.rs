//! One stored commit with its diff.

use rusqlite::Row;
use treering_analyses::{Analyses, EXPLANATIONS, Judged, REFACTORINGS};
use treering_change::{Changeset, Problem, trees_of};
use treering_db::{CommitId, DbError, Result};
use treering_diff::Matcher;

use crate::Queries;

impl Queries {
    /// One stored commit with its diff, and any verdicts. `revision` is a ref or the start of an id,
    /// with any `~n` and `^n`. `repo` and `matcher` choose where several are stored.
    pub fn show(&self, revision: &str, repo: Option<&str>, matcher: Option<&str>) -> Result<(Changeset, Vec<Judged>)> {
        self.transaction(|| {
            let id = self.resolve(revision, repo)?;
            let (commit, matcher) = (self.commit(id)?, self.choose_matcher(id, matcher)?);
            let nodes = self.nodes(id.repo);
            let stored = self.stored_commit(id, Some(&matcher), |blob, language, reading| {
                nodes.source(self, blob, language, reading)
            })?;
            let damaged = |fault: String| DbError::Damaged(format!("in the diff of {revision}, {fault}"));
            let script = match stored.diffs.first() {
                Some(diff) => diff.script(&trees_of(&nodes.dag, &stored.files)).map_err(damaged)?,
                None => Default::default(),
            };
            let change =
                Changeset::of_commit(nodes.dag.clone(), commit, stored.files, self.problems(id, &matcher)?, script);
            Ok((change.map_err(|error| damaged(error.to_string()))?, self.verdicts(id)?))
        })
    }

    /// Whether a commit was searched for refactorings, and has none.
    pub fn lacks_refactorings(&self, commit: CommitId) -> Result<bool> {
        let sql = "SELECT 1 FROM _commits WHERE id = ?1 AND analyses & ?2 = ?2 AND NOT EXISTS (SELECT 1 FROM _refactorings WHERE commit_id = ?1)";
        // A release that explained no edits also knew fewer types.
        Ok(self
            .first(sql, (commit.id, Analyses::only(&REFACTORINGS).with(Analyses::only(&EXPLANATIONS)).0), |_| Ok(()))?
            .is_some())
    }

    fn problems(&self, commit: CommitId, matcher: &str) -> Result<Vec<Problem>> {
        let sql = "SELECT p.path, p.reason FROM _problems p LEFT JOIN _matchers m ON m.id = p.matcher_id
                   WHERE p.commit_id = ?1 AND coalesce(m.name, ?2) = ?2 ORDER BY p.id";
        self.all(sql, (commit.id, matcher), |row: &Row<'_>| Ok(Problem { path: row.get(0)?, reason: row.get(1)? }))
    }

    /// The matcher that was asked for, else the default one, else the one stored first.
    fn choose_matcher(&self, commit: CommitId, wanted: Option<&str>) -> Result<String> {
        let sql =
            "SELECT m.name FROM _diffs d JOIN _matchers m ON m.id = d.matcher_id WHERE d.commit_id = ?1 ORDER BY d.id";
        let names: Vec<String> = self.all(sql, [commit.id], |row| row.get(0))?;
        let name = wanted.unwrap_or(Matcher::default().name());
        let found = names
            .iter()
            .find(|stored| *stored == name)
            .or(names.iter().find(|stored| stored.split(' ').next() == Some(name)));
        found.or(names.first().filter(|_| wanted.is_none())).cloned().ok_or_else(|| {
            DbError::Lookup(format!(
                "this commit was mined with {}; add `{name}` with `treering mine --matcher`",
                names.join(", ")
            ))
        })
    }
}
