//! Lists and totals for someone who browses a database.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use treering_db::{DbError, Repo, Result};

use crate::Queries;
use crate::folding::folded;
use crate::queries::subject_of;

/// A stored repository.
#[derive(Serialize, ToSchema)]
pub struct RepoInfo {
    name: String,
    location: String,
    commits: i64,
}

/// Which commits to list.
#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct CommitFilter {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// Text in the message or the author's name, or the start of the id.
    q: Option<String>,
    /// Text in the message alone, or the start of the id.
    message: Option<String>,
    /// Text in the author's name or address.
    author: Option<String>,
    /// Text in the path of a changed file.
    path: Option<String>,
    /// Takes `path` for a whole path.
    exact: Option<bool>,
    /// The earliest commit time, in Unix seconds.
    since: Option<i64>,
    /// The latest commit time, in Unix seconds.
    until: Option<i64>,
    /// The commits to skip.
    offset: Option<u32>,
    /// The commits to give: 50 by default, and at most 1000.
    limit: Option<u32>,
}

/// A commit in a list.
#[derive(Serialize, ToSchema)]
struct CommitLine {
    sha: String,
    subject: String,
    author_name: String,
    commit_time: i64,
    files: i64,
    /// Lines added and deleted.
    lines: [i64; 2],
    /// The tags that name it.
    tags: Vec<String>,
    /// The first tag that holds it.
    first_tag: Option<String>,
    /// Nodes inserted, deleted, updated and moved.
    stats: [i64; 4],
}

/// Some commits, newest first.
#[derive(Serialize, ToSchema)]
pub struct CommitPage {
    commits: Vec<CommitLine>,
    /// The `offset` of the next page, if there is one.
    next: Option<u32>,
}

#[derive(Clone, Serialize, ToSchema)]
struct Month {
    /// As in `2024-03`.
    month: String,
    commits: i64,
    /// Nodes inserted, deleted, updated and moved.
    stats: [i64; 4],
}

/// Something that is counted.
#[derive(Clone, Serialize, ToSchema)]
struct Count {
    name: String,
    count: i64,
    /// A method's `declaration`, a file's path, or a commit that has the problem.
    key: String,
}

/// One repository at a glance.
#[derive(Clone, Serialize, ToSchema)]
pub struct Overview {
    months: Vec<Month>,
    /// The parsed files that most commits changed, generated ones aside.
    files: Vec<Count>,
    /// The methods whose body or signature most commits changed.
    methods: Vec<Count>,
    /// Problems by cause.
    problems: Vec<Count>,
}

/// Joins each commit `c` to its first diff `d`.
const FIRST_DIFF: &str = "JOIN _diffs d ON d.id = (SELECT min(id) FROM _diffs WHERE commit_id = c.id)";

/// Whether no other stored commit has the changes of commit `c`. A merge repeats those of a branch that was mined.
const IS_OWN: &str = "(NOT c.is_merge OR (SELECT count(*) FROM _parents p CROSS JOIN _commits o
                       ON (o.repo_id, o.sha) = (c.repo_id, p.parent_sha) WHERE p.commit_id = c.id) < 2)";

impl Queries {
    /// Every repository, by name.
    pub fn repo_list(&self) -> Result<Vec<RepoInfo>> {
        let sql =
            "SELECT name, location, (SELECT count(*) FROM _commits WHERE repo_id = r.id) FROM _repos r ORDER BY name";
        self.all(sql, [], |row| Ok(RepoInfo { name: row.get(0)?, location: row.get(1)?, commits: row.get(2)? }))
    }

    /// The repository of that name, or the only one.
    pub fn one_repo(&self, name: Option<&str>) -> Result<Repo> {
        let mut repos = self.repos_named(name)?;
        match repos.len() {
            0 => Err(DbError::Lookup("no repository is stored yet".into())),
            1 => Ok(repos.remove(0)),
            count => Err(DbError::Query(format!("{count} repositories are stored; name one with `repo`"))),
        }
    }

    /// The matcher that a repository was first mined with.
    pub fn first_matcher(&self, repo: &Repo) -> Result<Option<String>> {
        let sql = format!(
            "SELECT m.name FROM _commits c {FIRST_DIFF} JOIN _matchers m ON m.id = d.matcher_id WHERE c.repo_id = ?1"
        );
        self.first(&sql, [repo.id], |row| row.get(0))
    }

    /// The commits that pass a filter.
    pub fn commit_page(&self, filter: &CommitFilter) -> Result<CommitPage> {
        let (offset, limit) = (filter.offset.unwrap_or(0), filter.limit.unwrap_or(50));
        if !(1..=1000).contains(&limit) {
            return Err(DbError::Query("`limit` must be from 1 to 1000".into()));
        }
        let sql = format!(
            "SELECT c.sha, c.message, a.name, c.commit_time, (SELECT count(*) FROM _files WHERE commit_id = c.id),
                    d.inserted, d.deleted, d.updated, d.moved,
                    (SELECT coalesce(sum(added_lines), 0) FROM _files WHERE commit_id = c.id),
                    (SELECT coalesce(sum(deleted_lines), 0) FROM _files WHERE commit_id = c.id),
                    (SELECT tag FROM _first_tags WHERE commit_id = c.id)
             FROM _commits c CROSS JOIN _people a ON a.id = c.author_id CROSS {FIRST_DIFF}
             WHERE c.repo_id = ?1 AND c.commit_time BETWEEN ?2 AND ?3
               AND (?4 IS NULL OR instr(folded(c.message || ' ' || a.name), ?4) OR instr(c.sha, ?4) = 1)
               AND (?9 IS NULL OR instr(folded(c.message), ?9) OR instr(c.sha, ?9) = 1)
               AND (?5 IS NULL OR instr(folded(a.name || ' ' || a.email), ?5))
               AND (?6 IS NULL OR +c.id IN (
                    WITH p AS (SELECT id FROM _paths WHERE iif(?10, folded(path) = ?6, instr(folded(path), ?6)))
                    SELECT commit_id FROM _files WHERE old_path IN p OR new_path IN p))
             ORDER BY c.commit_time DESC, c.id DESC LIMIT ?7 OFFSET ?8"
        );
        let (repo, times) = (self.one_repo(filter.repo.as_deref())?.id, (filter.since, filter.until));
        let (since, until) = (times.0.unwrap_or(i64::MIN), times.1.unwrap_or(i64::MAX));
        let [q, author, path, message] =
            [&filter.q, &filter.author, &filter.path, &filter.message].map(|text| text.as_deref().map(folded));
        let params = (repo, since, until, q, author, path, limit + 1, offset, message, filter.exact);
        let tagged =
            "SELECT sha, substr(name, 11) FROM _refs WHERE repo_id = ?1 AND name GLOB 'refs/tags/*' ORDER BY 2 DESC";
        let tags: Vec<(String, String)> = self.all(tagged, [repo], |row| row.try_into())?;
        let mut commits: Vec<_> = self.all(&sql, params, |row| {
            let sha: String = row.get(0)?;
            Ok(CommitLine {
                tags: tags.iter().filter(|tag| tag.0 == sha).map(|tag| tag.1.clone()).collect(),
                lines: [row.get(9)?, row.get(10)?],
                first_tag: row.get(11)?,
                sha,
                subject: subject_of(row.get_ref(1)?.as_str()?),
                author_name: row.get(2)?,
                commit_time: row.get(3)?,
                files: row.get(4)?,
                stats: [row.get(5)?, row.get(6)?, row.get(7)?, row.get(8)?],
            })
        })?;
        let next = (commits.len() > limit as usize).then(|| offset.saturating_add(limit));
        commits.truncate(limit as usize);
        Ok(CommitPage { commits, next })
    }

    /// A repository's totals, with so many hot files and methods.
    pub fn overview(&self, repo: &Repo, hot: u32) -> Result<Overview> {
        let counts = |sql: &str| {
            self.all(sql, [repo.id], |row| Ok(Count { name: row.get(0)?, count: row.get(1)?, key: row.get(2)? }))
        };
        let months = format!(
            "SELECT strftime('%Y-%m', commit_time, 'unixepoch') AS month, count(*),
                    sum(inserted * own), sum(deleted * own), sum(updated * own), sum(moved * own)
             FROM (SELECT *, {IS_OWN} AS own FROM _commits c) c {FIRST_DIFF}
             WHERE c.repo_id = ?1 AND month IS NOT NULL GROUP BY 1 ORDER BY 1"
        );
        Ok(Overview {
            months: self.all(&months, [repo.id], |row| {
                let stats = [row.get(2)?, row.get(3)?, row.get(4)?, row.get(5)?];
                Ok(Month { month: row.get(0)?, commits: row.get(1)?, stats })
            })?,
            files: counts(&format!(
                "SELECT p.path, count(*), p.path FROM _commits c CROSS JOIN _files f ON f.commit_id = c.id
                 JOIN _paths p ON p.id = f.new_path WHERE c.repo_id = ?1 AND f.parsed AND f.is_generated IS NOT 1 AND {IS_OWN}
                 GROUP BY p.id ORDER BY 2 DESC, 1 LIMIT {hot}",
            ))?,
            // The name is that of the latest row, which `max` selects.
            methods: counts(&format!(
                "SELECT n.name || n.signature, count(DISTINCT c.id), d.key, max(x.id) FROM _commits c
                 CROSS JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change
                 CROSS JOIN _names n ON n.id = x.new_name CROSS JOIN _declarations d ON d.id = x.declaration_id
                 CROSS JOIN _files f ON f.id = x.new_file
                 WHERE c.repo_id = ?1 AND n.kind = 'method' AND f.is_generated IS NOT 1 AND {IS_OWN}
                   AND x.changes & (SELECT sum(bit) FROM _changes WHERE name IN ('body', 'signature'))
                 GROUP BY d.key ORDER BY 2 DESC, 1 LIMIT {hot}",
            ))?,
            problems: counts(
                "SELECT substr(reason, 1, instr(reason, ':') - 1), count(*), min(c.sha) FROM _problems p
                 JOIN _commits c ON c.id = p.commit_id WHERE c.repo_id = ?1 GROUP BY 1 ORDER BY 2 DESC",
            )?,
        })
    }

    /// The text of a stored file.
    pub fn blob_text(&self, blob: &str) -> Result<String> {
        self.transaction(|| {
            let unknown = || DbError::Lookup(format!("no stored text has the blob id `{blob}`"));
            let stored = self.sources_of(blob)?.into_iter().next().ok_or_else(unknown)?;
            let nodes = self.nodes(stored.repo);
            Ok(nodes.stored(self, &stored)?.text(&nodes.dag))
        })
    }
}
