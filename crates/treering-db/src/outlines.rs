//! The ids of each file version's declarations, in the order of its outline.

use std::sync::Arc;

use crate::error::Result;
use crate::{Database, Reading};

pub(crate) type Ids = Arc<[u32]>;

impl Database {
    /// A file version's ids in each reading that has them, the latest first.
    pub fn outlines(&self, repo: i64, path: &str, blob: &str) -> Result<Vec<(Reading, Arc<[u32]>)>> {
        let sql = "SELECT reading, declarations FROM _outlines
                   WHERE (path_id, blob, repo_id) = ((SELECT id FROM _paths WHERE path = ?1), ?2, ?3)";
        let mut all: Vec<(Reading, Ids)> = self.all(sql, (path, blob, repo), |row| {
            let ids = row.get_ref(1)?.as_bytes()?.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id));
            Ok((row.get(0)?, ids.collect()))
        })?;
        // With an `ORDER BY`, SQLite prepares this statement again for each new value.
        all.sort_by_key(|(reading, _)| std::cmp::Reverse(*reading));
        Ok(all)
    }

    pub(crate) fn add_outline(&self, repo: i64, path: i64, blob: &str, reading: Reading, ids: &[u32]) -> Result<()> {
        let bytes: Vec<u8> = ids.iter().flat_map(|id| id.to_le_bytes()).collect();
        self.run("INSERT INTO _outlines VALUES (?1, ?2, ?3, ?4, ?5)", (path, blob, repo, bytes, reading)).map(drop)
    }
}
