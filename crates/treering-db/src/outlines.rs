//! The ids of each file version's declarations, in the order of its outline.
//!
//! They are stored in four bytes each, or else as runs of consecutive ids, in a length that is no multiple of four.

use std::sync::Arc;

use crate::error::Result;
use crate::{Database, Reading};

pub(crate) type Ids = Arc<[u32]>;

/// More ids in a run start another, so that a damaged row cannot ask for much memory.
const RUN: usize = 255;

/// Each run is its first id in four bytes, and its length in one. The shorter of the two forms.
fn pack(ids: &[u32]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(ids.len() + 8);
    for run in ids.chunk_by(|a, b| a.checked_add(1) == Some(*b)).flat_map(|run| run.chunks(RUN)) {
        bytes.extend(run[0].to_le_bytes());
        bytes.push(run.len() as u8);
    }
    bytes.extend(bytes.len().is_multiple_of(4).then_some(0));
    if bytes.len() < 4 * ids.len() { bytes } else { ids.iter().flat_map(|id| id.to_le_bytes()).collect() }
}

pub(crate) fn unpack(bytes: &[u8]) -> Ids {
    if bytes.len().is_multiple_of(4) {
        return bytes.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id)).collect();
    }
    let run = |&[first @ .., len]: &[u8; 5]| (u32::from_le_bytes(first)..=u32::MAX).take(len.into());
    bytes.as_chunks().0.iter().flat_map(run).collect()
}

impl Database {
    /// A file version's ids in each reading that has them, the latest first.
    pub fn outlines(&self, repo: i64, path: &str, blob: &str) -> Result<Vec<(Reading, Arc<[u32]>)>> {
        let sql = "SELECT reading, declarations FROM _outlines
                   WHERE (path_id, blob, repo_id) = ((SELECT id FROM _paths WHERE path = ?1), ?2, ?3)";
        let mut all: Vec<(Reading, Ids)> =
            self.all(sql, (path, blob, repo), |row| Ok((row.get(0)?, unpack(row.get_ref(1)?.as_bytes()?))))?;
        // With an `ORDER BY`, SQLite prepares this statement again for each new value.
        all.sort_by_key(|(reading, _)| std::cmp::Reverse(*reading));
        Ok(all)
    }

    pub(crate) fn add_outline(&self, repo: i64, path: i64, blob: &str, reading: Reading, ids: &[u32]) -> Result<()> {
        self.run("INSERT INTO _outlines VALUES (?1, ?2, ?3, ?4, ?5)", (path, blob, repo, pack(ids), reading)).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::{pack, unpack};

    #[test]
    fn ids_come_back_in_either_form() {
        let four_runs = [1..9, 20..29, 5..9, 100..109].into_iter().flatten().collect();
        for ids in [vec![], vec![7], vec![9, 3, 3, 5], vec![u32::MAX - 1, u32::MAX, 0], (5..1000).collect(), four_runs]
        {
            let bytes = pack(&ids);
            assert_eq!(*unpack(&bytes), *ids);
            assert!(bytes.len() <= 4 * ids.len());
        }
        assert_eq!(pack(&Vec::from_iter(1..200)).len(), 5);
    }
}
