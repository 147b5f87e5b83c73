//! The repositories in a database.

use crate::Database;
use crate::error::{DbError, Result};

/// A stored repository.
#[derive(Clone, Debug)]
pub struct Repo {
    /// Its row. A repository that was added earlier has a lower one.
    pub id: i64,
    /// Its name in the `repo` column.
    pub name: String,
    /// The path or URL that it was last mined from.
    pub location: String,
    /// What to mine for its new commits. Unlike the location, it names the work tree, or keeps a URL's user and ending.
    pub source: String,
    /// The flags and grammar versions that decided its rows, as JSON.
    pub scope: String,
}

impl Database {
    /// Every repository, by name.
    pub fn repos(&self) -> Result<Vec<Repo>> {
        self.all("SELECT id, name, location, scope, coalesce(source, location) FROM _repos ORDER BY name", [], |row| {
            Ok(Repo {
                id: row.get(0)?,
                name: row.get(1)?,
                location: row.get(2)?,
                scope: row.get(3)?,
                source: row.get(4)?,
            })
        })
    }

    /// The repository of that name, or all of them.
    pub fn repos_named(&self, name: Option<&str>) -> Result<Vec<Repo>> {
        let mut repos = self.repos()?;
        repos.retain(|repo| name.is_some() || self.only.is_empty() || self.only.contains(&repo.name));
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

    /// Makes a question that names no repository one about these. With none it is about all.
    pub fn keep_to(&mut self, names: &[String]) -> Result<()> {
        names.iter().try_for_each(|name| self.repos_named(Some(name)).map(drop))?;
        self.only = names.into();
        Ok(())
    }

    /// The repositories that it [keeps to](Self::keep_to).
    pub fn only(&self) -> &[String] {
        &self.only
    }

    /// Hides the other repositories' rows in the public views, for this connection.
    pub fn narrow_views(&self) -> Result<()> {
        let names = Vec::from_iter(self.only.iter().map(|name| format!("'{}'", name.replace('\'', "''")))).join(", ");
        let sql = "SELECT s.name FROM sqlite_schema s, pragma_table_info(s.name) c WHERE ?1 AND s.type = 'view' AND c.name = 'repo'";
        let views: Vec<String> = self.all(sql, [!self.only.is_empty()], |row| row.get(0))?;
        let narrowed = views.iter().map(|view| {
            format!("CREATE TEMP VIEW \"{view}\" AS SELECT * FROM main.\"{view}\" WHERE repo IN ({names});")
        });
        Ok(self
            .connection
            .execute_batch(&format!("PRAGMA query_only = 0; {} PRAGMA query_only = 1", String::from_iter(narrowed)))?)
    }

    /// Adds a repository, or updates the one of that name.
    pub fn put_repo(&self, name: &str, location: &str, source: &str, scope: &str) -> Result<Repo> {
        let sql = "INSERT INTO _repos (name, location, scope, source) VALUES (?1, ?2, ?3, ?4)
                   ON CONFLICT (name) DO UPDATE SET location = ?2, scope = ?3, source = ?4 RETURNING id";
        let id = self.all::<i64, Vec<_>>(sql, (name, location, scope, source), |row| row.get(0))?[0];
        Ok(Repo { id, name: name.into(), location: location.into(), source: source.into(), scope: scope.into() })
    }

    /// A repository's refs as they were last stored, each with its commit.
    pub fn refs(&self, repo: &Repo) -> Result<hashbrown::HashMap<String, String>> {
        self.all("SELECT name, sha FROM _refs WHERE repo_id = ?1", [repo.id], |row| row.try_into())
    }

    /// Replaces a repository's refs. Their commits need not be stored.
    pub fn set_refs(&self, repo: &Repo, refs: &[(String, String)]) -> Result<()> {
        self.transaction(|| {
            self.run("DELETE FROM _refs WHERE repo_id = ?1", [repo.id])?;
            let sql = "INSERT OR IGNORE INTO _refs VALUES (?1, ?2, ?3)";
            refs.iter().try_for_each(|(name, sha)| self.run(sql, (repo.id, name, sha)).map(drop))
        })
    }

    /// Gives each of a repository's commits the first tag that holds it, by its id in git.
    pub fn set_first_tags<'t>(&self, repo: &Repo, first_tag: impl Fn(&str) -> Option<&'t str>) -> Result<()> {
        let sql = "SELECT id, sha, tag FROM _commits LEFT JOIN _first_tags ON commit_id = id WHERE +repo_id = ?1 AND sha >= ''";
        let mut commits: Vec<(i64, String, Option<String>)> = self.all(sql, [repo.id], |row| row.try_into())?;
        commits.sort_unstable_by_key(|commit| commit.0);
        for (id, sha, stored) in commits {
            match first_tag(&sha) {
                tag if tag == stored.as_deref() => 0,
                Some(tag) => self.run("INSERT OR REPLACE INTO _first_tags VALUES (?1, ?2)", (id, tag))?,
                None => self.run("DELETE FROM _first_tags WHERE commit_id = ?1", [id])?,
            };
        }
        Ok(())
    }

    /// Whether any stored commit of a repository changed a path that passes `test`.
    pub fn has_path(&self, repo: &Repo, test: impl Fn(&str) -> bool) -> Result<bool> {
        let sql = "SELECT p.path FROM _commits c CROSS JOIN _files f ON f.commit_id = c.id
                   CROSS JOIN _paths p ON p.id = coalesce(f.new_path, f.old_path) WHERE c.repo_id = ?1";
        let mut statement = self.connection.prepare_cached(sql)?;
        for path in statement.query_map([repo.id], |row| row.get::<_, String>(0))? {
            if test(&path?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The matchers that have diffed any commit, of this repository or of all.
    pub fn matchers(&self, repo: Option<&Repo>) -> Result<Vec<String>> {
        let sql = "SELECT name FROM _matchers m WHERE EXISTS (SELECT 1 FROM _commits c CROSS JOIN _diffs d ON d.commit_id = c.id
                   WHERE d.matcher_id = m.id AND c.repo_id = coalesce(?1, c.repo_id)) ORDER BY name";
        self.all(sql, [repo.map(|repo| repo.id)], |row| row.get(0))
    }

    /// Replaces a repository's licence files, each a path and a text. `guess` names the licence of a text that is new.
    pub fn set_licenses(&self, repo: &Repo, files: &[(String, String)], guess: impl Fn(&str) -> String) -> Result<()> {
        self.transaction(|| {
            let sql = "SELECT text, license FROM _licenses WHERE repo_id = ?1 AND is_matched";
            let known: hashbrown::HashMap<String, String> = self.all(sql, [repo.id], |row| row.try_into())?;
            self.run("DELETE FROM _licenses WHERE repo_id = ?1", [repo.id])?;
            for (path, text) in files {
                let license = known.get(text).cloned().unwrap_or_else(|| guess(text));
                self.run("INSERT OR IGNORE INTO _licenses VALUES (?1, ?2, ?3, ?4, 1)", (repo.id, path, license, text))?;
            }
            Ok(())
        })
    }

    /// Records why a repository could not be mined, or with `None` that it could.
    pub fn set_failure(&self, location: &str, reason: Option<&str>) -> Result<()> {
        match reason {
            Some(reason) => self.run("INSERT OR REPLACE INTO _failures VALUES (?1, ?2)", (location, reason)).map(drop),
            None => self.run("DELETE FROM _failures WHERE location = ?1", [location]).map(drop),
        }
    }
}
