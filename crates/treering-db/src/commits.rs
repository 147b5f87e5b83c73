//! Which commits are stored, and removing them.

use hashbrown::HashMap;
use treering_analyses::{Analyses, Analysis};
use treering_diff::MatchSettings;

use crate::error::Result;
use crate::write::{DECLARATIONS, FILES, Identities};
use crate::{Database, Reading, Repo};

/// A stored commit of one repository.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CommitId {
    /// Its row.
    pub id: i64,
    /// That of its repository.
    pub repo: i64,
}

/// What a database holds of one commit.
#[derive(Clone, Debug)]
pub struct Stored {
    /// Its row.
    pub id: CommitId,
    /// The tables that made its trees.
    pub reading: Reading,
    /// Whether its whole tree is stored.
    pub has_root: bool,
    /// Whether it has all that this format keeps of a commit, beside diffs and analyses.
    pub is_complete: bool,
    /// The matchers that have diffed it, the earliest first.
    pub matchers: Vec<MatchSettings>,
    /// What else is stored of it.
    pub analyses: Analyses,
    /// The objects that it needed and the clone lacked.
    pub missing: Vec<String>,
}

/// Each statement removes one table's rows of the commit `?1`.
const FORGET_COMMIT: &[&str] = &[
    "DELETE FROM _edits WHERE id IN
     (SELECT e.id FROM _diffs d JOIN _edits e ON e.id >= d.first_edit AND e.id < d.end_edit WHERE d.commit_id = ?1)",
    "DELETE FROM _extra_mappings WHERE diff_id IN (SELECT id FROM _diffs WHERE commit_id = ?1)",
    "DELETE FROM _declaration_changes WHERE id IN
     (SELECT x.id FROM _commits c JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change WHERE c.id = ?1)",
    "DELETE FROM _diffs WHERE commit_id = ?1",
    "DELETE FROM _hunks WHERE file_id IN (SELECT id FROM _files WHERE commit_id = ?1)",
    "DELETE FROM _trailers WHERE commit_id = ?1",
    "DELETE FROM _first_tags WHERE commit_id = ?1",
    "DELETE FROM _origins WHERE commit_id = ?1",
    "DELETE FROM _fixes WHERE commit_id = ?1",
    "DELETE FROM _files WHERE commit_id = ?1",
    "DELETE FROM _problems WHERE commit_id = ?1",
    "DELETE FROM _missing WHERE commit_id = ?1",
    "DELETE FROM _parents WHERE commit_id = ?1",
    "DELETE FROM _commits WHERE id = ?1",
];

/// The same for the tables of an analysis.
fn forget_facts(Analysis { records, parts, .. }: &Analysis) -> impl Iterator<Item = String> {
    let own = format!("FROM _{records} WHERE commit_id = ?1");
    let parts = parts
        .as_ref()
        .map(|parts| format!("DELETE FROM _{} WHERE {} IN (SELECT id {own})", parts.records, parts.owner));
    parts.into_iter().chain([format!("DELETE {own}")])
}

impl Database {
    /// A repository's commits, by their ids in git.
    pub fn stored_commits(&self, repo: &Repo) -> Result<HashMap<String, Stored>> {
        self.stored_where("repo_id = ?1", [repo.id])
    }

    /// Those of them that have one of these ids.
    pub fn stored_among(&self, repo: &Repo, ids: &[String]) -> Result<HashMap<String, Stored>> {
        let ids = serde_json::Value::from(ids).to_string();
        self.stored_where("+repo_id = ?1 AND sha IN (SELECT value FROM json_each(?2))", (repo.id, ids))
    }

    /// Whether the commit with this id is stored.
    pub fn has_commit(&self, repo: &Repo, sha: &str) -> Result<bool> {
        Ok(self.first("SELECT 1 FROM _commits WHERE (sha, repo_id) = (?1, ?2)", (sha, repo.id), |_| Ok(()))?.is_some())
    }

    /// How many commits a repository has.
    pub fn commit_count(&self, repo: &Repo) -> Result<usize> {
        let count =
            self.first("SELECT count(*) FROM _commits WHERE repo_id = ?1", [repo.id], |row| row.get::<_, u32>(0))?;
        Ok(count.unwrap_or_default() as usize)
    }

    /// The objects that stored commits needed and the clone lacked.
    pub fn missing_objects(&self, repo: &Repo) -> Result<Vec<String>> {
        let sql = "SELECT object FROM _missing CROSS JOIN _commits c ON c.id = commit_id WHERE c.repo_id = ?1";
        self.all(sql, [repo.id], |row| row.get(0))
    }

    fn stored_where(&self, condition: &str, params: impl rusqlite::Params) -> Result<HashMap<String, Stored>> {
        let labels: Vec<(i64, String)> = self.all("SELECT id, name FROM _matchers", [], |row| row.try_into())?;
        let matchers: HashMap<String, MatchSettings> =
            labels.into_iter().filter_map(|(id, label)| Some((id.to_string(), label.parse().ok()?))).collect();
        let sql = "SELECT sha, id, reading, root IS NOT NULL, analyses,
                          (SELECT group_concat(matcher_id, ' ' ORDER BY id) FROM _diffs WHERE commit_id = c.id),
                          (SELECT group_concat(object, ' ') FROM _missing WHERE commit_id = c.id), committer_id IS NOT NULL,
                          repo_id
                   FROM _commits c WHERE";
        self.all(&format!("{sql} {condition}"), params, |row| {
            let words =
                |at| Ok::<_, rusqlite::Error>(row.get_ref(at)?.as_str_or_null()?.unwrap_or("").split_whitespace());
            let stored = Stored {
                id: CommitId { id: row.get(1)?, repo: row.get(8)? },
                reading: row.get(2)?,
                has_root: row.get(3)?,
                is_complete: row.get(7)?,
                analyses: Analyses(row.get(4)?),
                matchers: words(5)?.filter_map(|id| matchers.get(id).copied()).collect(),
                missing: words(6)?.map(Into::into).collect(),
            };
            Ok((row.get(0)?, stored))
        })
    }

    /// Whether any commit, of this repository or of all, has an analysis.
    pub fn has_analysis(&self, analysis: &Analysis, repo: Option<&Repo>) -> Result<bool> {
        let sql = "SELECT 1 FROM _commits WHERE analyses & ?1 AND repo_id = coalesce(?2, repo_id)";
        Ok(self.first(sql, (Analyses::only(analysis).0, repo.map(|repo| repo.id)), |_| Ok(()))?.is_some())
    }

    /// How many commits lack an analysis.
    pub fn count_lacking(&self, analysis: &Analysis) -> Result<i64> {
        let sql = "SELECT count(*) FROM _commits WHERE analyses & ?1 = 0";
        Ok(self.first(sql, [Analyses::only(analysis).0], |row| row.get(0))?.unwrap_or_default())
    }

    /// The earliest stored commit.
    pub fn first_commit(&self, repo: &Repo) -> Result<Option<String>> {
        self.first("SELECT sha FROM _commits WHERE repo_id = ?1 ORDER BY commit_time", [repo.id], |row| row.get(0))
    }

    /// The commit that was stored last.
    pub fn last_commit(&self, repo: &Repo) -> Result<Option<String>> {
        self.first("SELECT sha FROM _commits WHERE repo_id = ?1 ORDER BY id DESC", [repo.id], |row| row.get(0))
    }

    /// Removes commits with all their rows.
    pub fn forget_commits(&self, commits: &[CommitId]) -> Result<()> {
        let facts = Analyses::all().iter().flat_map(forget_facts);
        let statements: Vec<String> = facts.chain(FORGET_COMMIT.iter().map(ToString::to_string)).collect();
        self.transaction(|| {
            for commit in commits {
                for sql in &statements {
                    self.run(sql, [commit.id])?;
                }
            }
            Ok(())
        })
    }

    /// Removes all that was mined from a repository, but keeps its name.
    pub fn empty_repo(&self, repo: &Repo) -> Result<()> {
        self.transaction(|| {
            self.forget_commits(&Vec::from_iter(self.stored_commits(repo)?.values().map(|stored| stored.id)))?;
            self.run("DELETE FROM _chunks WHERE id BETWEEN ?1 AND ?2", crate::schema::chunk_ids(repo.id).into_inner())?;
            for table in ["_sources", "_people", "_refs", "_outlines", "_licenses", "_readings", "_ignored", "_bots"] {
                self.run(&format!("DELETE FROM {table} WHERE repo_id = ?1"), [repo.id])?;
            }
            for tables in [&DECLARATIONS, &FILES] {
                Identities::new(self, repo, tables)?.remove(self, "reading <= ?2")?;
            }
            // Readers keep nodes by repository id and number, and the numbers start again.
            self.run(
                "UPDATE _repos SET id = ?2, reading = 0, unchecked_before = NULL WHERE id = ?1",
                [repo.id, self.next_id("_repos")?],
            )
            .map(drop)
        })
    }
}
