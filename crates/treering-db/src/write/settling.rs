//! Ends the earlier readings of a repository once no commit has them.

use super::{DECLARATIONS, FILES, Identities};
use crate::error::Result;
use crate::{Database, Repo};

impl Database {
    /// Counts the commits of earlier readings. Once there is none, what those readings left is
    /// removed, and declarations and files get the identities that a new database would give them.
    pub fn settle_readings(&self, repo: &Repo) -> Result<u64> {
        if !self.has_earlier_readings(repo)? {
            return Ok(0);
        }
        let params = (repo.id, self.current_reading(repo)?);
        let sql = "SELECT count(*) FROM _commits WHERE repo_id = ?1 AND reading <> ?2";
        let earlier: u32 = self.first(sql, params, |row| row.get(0))?.unwrap_or(0);
        if earlier > 0 {
            return Ok(earlier.into());
        }
        self.transaction(|| {
            for table in ["_sources", "_outlines", "_readings"] {
                self.run(&format!("DELETE FROM {table} WHERE repo_id = ?1 AND reading <> ?2"), params)?;
            }
            for tables in [&DECLARATIONS, &FILES] {
                let identities = Identities::new(self, repo, tables)?;
                identities.remove(self, "reading <> ?2")?;
                identities.name_all(self)?;
            }
            self.outdate_origins(repo).map(|()| 0)
        })
    }
}
