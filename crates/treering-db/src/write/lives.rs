//! Gives each file one identity through its renames.
//!
//! A change joins a file's two versions, each a path with a blob. The identities are the connected
//! parts of that graph, so no order of runs changes them, and a new file at an old path is another.

use hashbrown::HashMap;
use treering_change::Version;
use xxhash_rust::xxh3::xxh3_64;

use super::identities::{FILES, Start, UNSEEN, read, unite};
use crate::Database;
use crate::error::Result;

pub(super) struct Lives {
    repo: i64,
    /// Whether the repository had none before this run.
    is_new: bool,
    /// For each path that was met, the life of each of its blobs, by their hashes.
    known: HashMap<i64, HashMap<u64, u32>>,
}

/// A version, with the id of its path.
pub(super) type Placed<'a> = (i64, &'a Version);

impl Lives {
    pub(super) fn new(db: &Database, repo: i64) -> Result<Self> {
        let is_new = db.first("SELECT 1 FROM _commits WHERE repo_id = ?1", [repo], |_| Ok(()))?.is_none();
        Ok(Self { repo, is_new, known: HashMap::new() })
    }

    fn versions(&mut self, db: &Database, path: i64) -> Result<&mut HashMap<u64, u32>> {
        if !self.is_new && !self.known.contains_key(&path) {
            let sql = "SELECT blob, life_id FROM (SELECT new_blob AS blob, life_id FROM _files WHERE new_path = ?1
                       UNION ALL SELECT old_blob, life_id FROM _files WHERE old_path = ?1)
                       CROSS JOIN _lives l ON l.id = life_id WHERE l.repo_id = ?2";
            let stored =
                db.all(sql, (path, self.repo), |row| Ok((xxh3_64(row.get_ref(0)?.as_bytes()?), row.get(1)?)))?;
            self.known.insert(path, stored);
        }
        Ok(self.known.entry(path).or_default())
    }

    fn begin(&self, db: &Database, Start { rank, key }: Start) -> Result<u32> {
        db.run("INSERT INTO _lives VALUES (NULL, ?1, ?2, ?3)", (self.repo, key, rank))?;
        Ok(db.connection.last_insert_rowid() as u32)
    }

    /// The life of a file that had the versions `olds` in a commit's parents. `rank` is that of a start in this commit.
    pub(super) fn record(
        &mut self,
        db: &Database,
        olds: &[Placed<'_>],
        new: Option<Placed<'_>>,
        rank: i64,
    ) -> Result<u32> {
        let mut life = None;
        for (at, &(path, version)) in olds.iter().chain(&new).enumerate() {
            let blob = xxh3_64(version.blob.as_bytes());
            let start = || Start::of_file(version, if at < olds.len() { rank.saturating_add(UNSEEN) } else { rank });
            let own = match (self.versions(db, path)?.get(&blob).copied(), life) {
                (Some(own), Some(life)) if own != life => {
                    unite(db, self.repo, &FILES, read(db, &FILES, own)?, read(db, &FILES, life)?).map(|()| own)?
                }
                (Some(own), _) if olds.is_empty() => {
                    unite(db, self.repo, &FILES, read(db, &FILES, own)?, start()).map(|()| own)?
                }
                (Some(own), _) | (None, Some(own)) => own,
                (None, None) => self.begin(db, start())?,
            };
            self.versions(db, path)?.insert(blob, own);
            life.get_or_insert(own);
        }
        Ok(life.unwrap_or_default())
    }
}
