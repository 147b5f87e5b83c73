//! The stored origins of fixes.

use crate::error::Result;
use crate::{CommitId, Database};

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
            self.run("INSERT OR IGNORE INTO _fixes VALUES (?1)", [fix.id])?;
            self.run("DELETE FROM _origins WHERE commit_id = ?1", [fix.id])?;
            for (rank, StoredOrigin { sha, score, path, blob, place: [line, start, end] }) in (1..).zip(origins) {
                let row = (fix.id, rank, sha, score, path, line, blob, start, end);
                self.run("INSERT INTO _origins VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)", row)?;
            }
            Ok(())
        })
    }

    /// Whether the origins of any commit were looked for.
    pub fn has_origins(&self) -> Result<bool> {
        Ok(self.first("SELECT 1 FROM _fixes", [], |_| Ok(()))?.is_some())
    }
}
