//! The repositories in a database, and what is stored of each.

use hashbrown::HashMap;

use crate::error::{DbError, Result};
use crate::nodes::chunk_ids;
use crate::{CommitId, Database};

/// A stored repository.
#[derive(Clone, Debug)]
pub struct Repo {
    pub(crate) id: i64,
    /// Its name in the `repo` column.
    pub name: String,
    /// The path or URL that it was last mined from.
    pub location: String,
    /// The flags and grammar versions that decided its rows, as JSON.
    pub scope: String,
}

impl Repo {
    /// Lower for a repository that was added earlier.
    pub fn order(&self) -> i64 {
        self.id
    }
}

/// What is stored of a commit beside its diffs, as a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Analyses(pub(crate) u8);

impl Analyses {
    pub(crate) const PATTERNS: Self = Self(1);
    /// The verdicts on its methods.
    pub(crate) const VERDICTS: Self = Self(2);

    /// Those that a run stores, with or without `--semantic`.
    pub fn of_run(semantic: bool) -> Self {
        Self(Self::PATTERNS.0 | if semantic { Self::VERDICTS.0 } else { 0 })
    }

    /// Whether it has all of these.
    pub fn has(self, wanted: Self) -> bool {
        self.0 & wanted.0 == wanted.0
    }
}

/// What a database holds of one commit.
#[derive(Clone, Debug)]
pub struct Stored {
    /// Its row.
    pub id: CommitId,
    /// Whether its whole tree is stored.
    pub has_root: bool,
    /// Whether the matcher in question has diffed it.
    pub diffed: bool,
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
    "DELETE FROM _pattern_uses WHERE commit_id = ?1",
    "DELETE FROM _components WHERE verdict_id IN (SELECT id FROM _verdicts WHERE commit_id = ?1)",
    "DELETE FROM _verdicts WHERE commit_id = ?1",
    "DELETE FROM _diffs WHERE commit_id = ?1",
    "DELETE FROM _files WHERE commit_id = ?1",
    "DELETE FROM _problems WHERE commit_id = ?1",
    "DELETE FROM _missing WHERE commit_id = ?1",
    "DELETE FROM _parents WHERE commit_id = ?1",
    "DELETE FROM _commits WHERE id = ?1",
];

#[doc(hidden)]
impl Database {
    /// Every repository, by name.
    pub fn repos(&self) -> Result<Vec<Repo>> {
        self.all("SELECT id, name, location, scope FROM _repos ORDER BY name", [], |row| {
            Ok(Repo { id: row.get(0)?, name: row.get(1)?, location: row.get(2)?, scope: row.get(3)? })
        })
    }

    /// The repository of that name, or all of them.
    pub(crate) fn repos_named(&self, name: Option<&str>) -> Result<Vec<Repo>> {
        let mut repos = self.repos()?;
        if let Some(name) = name {
            let names: Vec<_> = repos.iter().take(20).map(|repo| repo.name.clone()).collect();
            repos.retain(|repo| repo.name == name);
            if repos.is_empty() {
                return Err(DbError::Lookup(format!(
                    "no repository `{name}` is stored; there are: {}",
                    names.join(", ")
                )));
            }
        }
        Ok(repos)
    }

    /// Adds a repository, or updates the one of that name.
    pub fn put_repo(&self, name: &str, location: &str, scope: &str) -> Result<Repo> {
        let sql = "INSERT INTO _repos (name, location, scope) VALUES (?1, ?2, ?3)
                   ON CONFLICT (name) DO UPDATE SET location = ?2, scope = ?3 RETURNING id";
        let id = self.all::<i64, Vec<_>>(sql, (name, location, scope), |row| row.get(0))?[0];
        Ok(Repo { id, name: name.into(), location: location.into(), scope: scope.into() })
    }

    /// A repository's commits by id, as the matcher of that name sees them.
    pub fn stored_commits(&self, repo: &Repo, matcher: &str) -> Result<HashMap<String, Stored>> {
        let sql = "SELECT sha, id, root IS NOT NULL,
                          EXISTS (SELECT 1 FROM _diffs WHERE commit_id = c.id
                                  AND matcher_id = (SELECT id FROM _matchers WHERE name = ?2)),
                          (SELECT group_concat(object, ' ') FROM _missing WHERE commit_id = c.id), analyses
                   FROM _commits c WHERE repo_id = ?1";
        self.all(sql, (repo.id, matcher), |row| {
            let missing =
                row.get::<_, Option<String>>(4)?.unwrap_or_default().split_whitespace().map(Into::into).collect();
            let id = CommitId { id: row.get(1)?, repo: repo.id };
            Ok((
                row.get(0)?,
                Stored { id, has_root: row.get(2)?, diffed: row.get(3)?, analyses: Analyses(row.get(5)?), missing },
            ))
        })
    }

    /// Whether any commit, of this repository or of all, was mined with `--semantic`.
    pub fn has_verdicts(&self, repo: Option<&Repo>) -> Result<bool> {
        let sql = "SELECT 1 FROM _commits WHERE analyses & ?1 AND repo_id = coalesce(?2, repo_id)";
        Ok(self.first(sql, (Analyses::VERDICTS.0, repo.map(|repo| repo.id)), |_| Ok(()))?.is_some())
    }

    /// The commit that was stored last.
    pub fn last_commit(&self, repo: &Repo) -> Result<Option<String>> {
        self.first("SELECT sha FROM _commits WHERE repo_id = ?1 ORDER BY id DESC", [repo.id], |row| row.get(0))
    }

    /// Removes commits with all their rows.
    pub fn forget_commits(&self, commits: &[CommitId]) -> Result<()> {
        let forget = |commit: &CommitId| FORGET_COMMIT.iter().try_for_each(|sql| self.run(sql, [commit.id]).map(drop));
        self.transaction(|| commits.iter().try_for_each(forget))
    }

    /// Removes all that was mined from a repository, but keeps its name.
    pub fn empty_repo(&self, repo: &Repo) -> Result<()> {
        self.transaction(|| {
            self.forget_commits(&self.stored_commits(repo, "")?.values().map(|stored| stored.id).collect::<Vec<_>>())?;
            self.run("DELETE FROM _chunks WHERE id BETWEEN ?1 AND ?2", chunk_ids(repo.id).into_inner())?;
            for table in ["_sources", "_people", "_refs", "_declarations", "_outlines", "_licenses"] {
                self.run(&format!("DELETE FROM {table} WHERE repo_id = ?1"), [repo.id])?;
            }
            // Readers keep nodes by repository id and number, and the numbers start again.
            self.run("UPDATE _repos SET id = ?2 WHERE id = ?1", [repo.id, self.next_id("_repos")?]).map(drop)
        })
    }

    /// Replaces a repository's refs by those of `refs` whose commits are stored.
    pub fn set_refs(&self, repo: &Repo, refs: &[(String, String)]) -> Result<()> {
        self.transaction(|| {
            self.run("DELETE FROM _refs WHERE repo_id = ?1", [repo.id])?;
            let sql = "INSERT OR IGNORE INTO _refs SELECT ?1, ?2, sha FROM _commits WHERE sha = ?3 AND repo_id = ?1";
            refs.iter().try_for_each(|(name, sha)| self.run(sql, (repo.id, name, sha)).map(drop))
        })
    }

    /// Replaces a repository's licence files: each a path, the licence's name and its text.
    pub fn set_licenses(&self, repo: &Repo, licenses: &[(String, &str, String)]) -> Result<()> {
        self.transaction(|| {
            self.run("DELETE FROM _licenses WHERE repo_id = ?1", [repo.id])?;
            let sql = "INSERT OR IGNORE INTO _licenses VALUES (?1, ?2, ?3, ?4)";
            licenses
                .iter()
                .try_for_each(|(path, license, text)| self.run(sql, (repo.id, path, license, text)).map(drop))
        })
    }

    /// Records why a repository could not be mined, or with `None` that it could.
    pub fn set_failure(&self, location: &str, reason: Option<&str>) -> Result<()> {
        match reason {
            Some(reason) => self.run("INSERT OR REPLACE INTO _failures VALUES (?1, ?2)", (location, reason)).map(drop),
            None => self.run("DELETE FROM _failures WHERE location = ?1", [location]).map(drop),
        }
    }

    /// Gives each author the name and address that `mailmap` makes of the raw ones.
    pub fn apply_mailmap(&self, repo: &Repo, mailmap: impl Fn(&str, &str) -> (String, String)) -> Result<()> {
        let sql = "SELECT id, raw_name, raw_email, name, email FROM _people WHERE repo_id = ?1";
        let people: Vec<(i64, String, String, String, String)> = self.all(sql, [repo.id], |row| row.try_into())?;
        self.transaction(|| {
            for (id, raw_name, raw_email, name, email) in people {
                let mapped = mailmap(&raw_name, &raw_email);
                if mapped != (name, email) {
                    self.run("UPDATE _people SET name = ?2, email = ?3 WHERE id = ?1", (id, mapped.0, mapped.1))?;
                }
            }
            Ok(())
        })
    }
}
