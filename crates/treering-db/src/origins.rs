//! The stored origins of fixes, and the commits that are none.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::{CommitId, Database, Repo};

/// A commit that probably brought in what another fixes.
#[derive(Clone, Debug)]
pub struct StoredOrigin {
    /// The commit.
    pub sha: String,
    /// Its share of the evidence.
    pub score: f64,
    /// The file of the code that points to it most, just before the fix.
    pub path: String,
    /// That file's blob.
    pub blob: String,
    /// The code's line, its first byte and the byte after its last.
    pub place: [u32; 3],
}

impl Database {
    /// Replaces a fix's origins. The likeliest comes first.
    pub fn set_origins(&self, fix: CommitId, origins: &[StoredOrigin]) -> Result<()> {
        self.transaction(|| {
            self.run("INSERT OR REPLACE INTO _fixes VALUES (?1, 0)", [fix.id])?;
            self.run("DELETE FROM _origins WHERE commit_id = ?1", [fix.id])?;
            for (rank, StoredOrigin { sha, score, path, blob, place: [line, start, end] }) in (1..).zip(origins) {
                let row = (fix.id, rank, sha, score, path, line, blob, start, end);
                self.run("INSERT INTO _origins VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)", row)?;
            }
            Ok(())
        })
    }

    /// Has the next run look again for a repository's stored origins. Those of earlier readings stay as they are.
    pub(crate) fn outdate_origins(&self, repo: &Repo) -> Result<()> {
        let sql = "UPDATE _fixes SET is_stale = 1 WHERE (SELECT repo_id, reading FROM _commits WHERE id = commit_id) = (?1, ?2)";
        self.run(sql, (repo.id, self.current_reading(repo)?)).map(drop)
    }

    /// The commits that a repository's own list has blame pass over.
    pub fn ignored(&self, repo: i64) -> Result<BTreeSet<String>> {
        self.all("SELECT sha FROM _ignored WHERE repo_id = ?1", [repo], |row| row.get(0))
    }

    /// Replaces that list.
    pub fn set_ignored(&self, repo: &Repo, commits: &BTreeSet<String>) -> Result<()> {
        if self.ignored(repo.id)? == *commits {
            return Ok(());
        }
        self.transaction(|| {
            self.run("DELETE FROM _ignored WHERE repo_id = ?1", [repo.id])?;
            for sha in commits {
                self.run("INSERT INTO _ignored VALUES (?1, ?2)", (repo.id, sha))?;
            }
            self.outdate_origins(repo)
        })
    }

    /// Whether the origins of any commit were looked for.
    pub fn has_origins(&self) -> Result<bool> {
        Ok(self.first("SELECT 1 FROM _fixes", [], |_| Ok(()))?.is_some())
    }
}
