//! Finds a stored commit by the names that git users know, without the clone.

use treering_db::{CommitId, DbError, Repo, Result, RevRange, other_branch};

use crate::Queries;
use crate::graph::Graph;

/// Where git looks for a ref's short name, in order.
const REF_PREFIXES: [&str; 5] = ["", "refs/", "refs/tags/", "refs/heads/", "refs/remotes/"];

impl Queries {
    /// The commit that `revision` names: a ref or the start of an id, then any `~n` and `^n`.
    pub fn resolve(&self, revision: &str, repo: Option<&str>) -> Result<CommitId> {
        let (name, steps) = revision.split_at(revision.find(['~', '^']).unwrap_or(revision.len()));
        let repos = self.repos_named(repo)?;
        let mut found = Vec::new();
        for repo in &repos {
            found.extend(self.commits_named(repo, name)?.into_iter().map(|(id, sha)| (repo, id, sha)));
        }
        match &found[..] {
            [] => Err(DbError::Lookup(format!(
                "no stored commit is named `{name}`; give a ref or at least 4 digits of an id, and mine it first if it is new"
            ))),
            [(repo, Some(id), _)] => self.follow(CommitId { id: *id, repo: repo.id }, steps, revision),
            [(_, None, sha)] => {
                Err(DbError::Lookup(format!("`{name}` is {sha:.12}, which is not stored; mine it first")))
            }
            several => {
                let names: Vec<_> =
                    several.iter().take(10).map(|(repo, _, sha)| format!("{sha:.12} in {}", repo.name)).collect();
                let remedy = if several.iter().all(|other| other.0.id == several[0].0.id) {
                    "give more digits"
                } else {
                    "in SQL give its name after the revision, and elsewhere name the repository with --repo"
                };
                Err(DbError::Lookup(format!("`{name}` could be {}; {remedy}", names.join(", "))))
            }
        }
    }

    /// The same for a revision that defaults to `HEAD`. If that is not mined it is the newest commit, with a note.
    pub(crate) fn resolve_or_latest(
        &self,
        at: Option<&str>,
        repo: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<CommitId> {
        let error = match self.resolve(at.unwrap_or("HEAD"), repo) {
            Err(error) if at.is_none() => error,
            found => return found,
        };
        let [repo] = &self.repos_named(repo)?[..] else { return Err(error) };
        let sql = "SELECT id, sha, coalesce(date(commit_time, 'unixepoch'), '') FROM _commits WHERE repo_id = ?1
                   ORDER BY commit_time DESC, id DESC";
        let (id, sha, day): (i64, String, String) = self.first(sql, [repo.id], |row| row.try_into())?.ok_or(error)?;
        notes.push(format!("HEAD is not mined, so this ends at {sha:.10} of {day}; `treering mine` adds the rest"));
        Ok(CommitId { id, repo: repo.id })
    }

    /// The ids of the stored commits in `A..B`, or of all up to one revision, newest first. An end that is left out is `HEAD`.
    pub fn range(&self, range: &str, repo: Option<&str>) -> Result<Vec<String>> {
        self.transaction(|| {
            self.commits_in(RevRange::parse(range), repo)?.into_iter().map(|id| Ok(self.commit(id)?.sha)).collect()
        })
    }

    /// How many of a repository's stored commits a revision does not lead to.
    pub fn count_beside(&self, revision: &str, repo: &Repo) -> Result<usize> {
        let commit = self.resolve(revision, Some(&repo.name))?;
        Ok(self.commit_count(repo)?.saturating_sub(Graph::load(self, repo.id)?.ancestors(commit.id).len()))
    }

    pub(crate) fn commits_in(&self, range: RevRange<'_>, repo: Option<&str>) -> Result<Vec<CommitId>> {
        if range.is_symmetric {
            return Err(DbError::Lookup(format!("`{range}` has three dots; give A..B")));
        }
        let end = |name: &str| self.resolve(if name.is_empty() { "HEAD" } else { name }, repo);
        let (from, to) = (range.from.map(end).transpose()?, end(range.to)?);
        let graph = Graph::load(self, to.repo)?;
        let left_out = from.map(|from| graph.ancestors(from.id)).unwrap_or_default();
        let mut all = Vec::from_iter(graph.ancestors(to.id).into_iter().filter(|(id, _)| !left_out.contains_key(id)));
        all.sort_unstable_by_key(|&(id, time)| std::cmp::Reverse((time, id)));
        Ok(all.into_iter().map(|(id, _)| CommitId { id, ..to }).collect())
    }

    /// The commit of a ref with this full name, with its row if it is stored.
    fn ref_named(&self, repo: &Repo, full: &str) -> Result<Option<(Option<i64>, String)>> {
        let sql = "SELECT c.id, r.sha FROM _refs r LEFT JOIN _commits c USING (sha, repo_id) WHERE r.repo_id = ?1 AND r.name = ?2";
        self.first(sql, (repo.id, full), |row| row.try_into())
    }

    fn commits_named(&self, repo: &Repo, name: &str) -> Result<Vec<(Option<i64>, String)>> {
        let name = if name == "@" { "HEAD" } else { name };
        for prefix in REF_PREFIXES {
            if let Some(found) = self.ref_named(repo, &format!("{prefix}{name}"))? {
                return Ok(vec![found]);
            }
        }
        if name.len() >= 4 && name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            let sql = "SELECT id, sha FROM _commits WHERE sha >= ?1 AND sha < ?1 || 'g' AND +repo_id = ?2 LIMIT 10";
            return self.all(sql, (name.to_ascii_lowercase(), repo.id), |row| row.try_into());
        }
        let refs: Vec<String> = self.all("SELECT name FROM _refs WHERE repo_id = ?1", [repo.id], |row| row.get(0))?;
        let other = other_branch(name, refs.iter().map(String::as_str))
            .map_err(|cause| DbError::Lookup(format!("`{name}`: {cause}")))?;
        Ok(Vec::from_iter(other.map(|full| self.ref_named(repo, full)).transpose()?.flatten()))
    }

    fn follow(&self, mut commit: CommitId, mut steps: &str, revision: &str) -> Result<CommitId> {
        let wrong = |cause: &str| DbError::Lookup(format!("`{revision}` {cause}"));
        while let Some(rest) = steps.strip_prefix(['~', '^']) {
            let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            let count: u32 =
                if digits.is_empty() { 1 } else { digits.parse().map_err(|_| wrong("goes too far back"))? };
            let (times, position) =
                if steps.starts_with('~') { (count, 0) } else { (count.min(1), count.saturating_sub(1)) };
            for _ in 0..times {
                let sql = "SELECT c.id FROM _parents p JOIN _commits c ON c.sha = p.parent_sha AND c.repo_id = ?2
                           WHERE p.commit_id = ?1 AND p.position = ?3";
                let parent = self.first(sql, (commit.id, commit.repo, position), |row| row.get(0))?;
                commit.id = parent.ok_or_else(|| wrong("leads to a parent that is not stored"))?;
            }
            steps = rest;
        }
        if steps.is_empty() { Ok(commit) } else { Err(wrong("has a suffix other than ~n or ^n")) }
    }
}
