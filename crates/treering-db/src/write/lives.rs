//! Gives each file one identity through its renames.
//!
//! A change joins a file's two versions, each a path with a blob. The identities are the connected
//! parts of that graph, so no order of runs changes them, and a new file at an old path is another.

use hashbrown::HashMap;
use treering_change::Version;
use xxhash_rust::xxh3::xxh3_64;

use super::identities::{FILES, Identities, Start, Step, UNSEEN};
use crate::error::Result;
use crate::{Database, Reading, Repo};

pub(super) struct Lives {
    identities: Identities,
    /// Whether the repository had none before this run.
    is_new: bool,
    /// For each path that was met, the life of each of its blobs, by their hashes and whether this reading has it.
    known: HashMap<i64, HashMap<(u64, bool), u32>>,
}

/// A version, with the id of its path.
pub(super) type Placed<'a> = (i64, &'a Version);

impl Lives {
    pub(super) fn new(db: &Database, repo: &Repo) -> Result<Self> {
        let is_new = db.first("SELECT 1 FROM _commits WHERE repo_id = ?1", [repo.id], |_| Ok(()))?.is_none();
        Ok(Self { identities: Identities::new(db, repo, &FILES)?, is_new, known: HashMap::new() })
    }

    fn versions(&mut self, db: &Database, path: i64) -> Result<&mut HashMap<(u64, bool), u32>> {
        if !self.is_new && !self.known.contains_key(&path) {
            let sql =
                "SELECT blob, l.reading, life_id FROM (SELECT new_blob AS blob, life_id FROM _files WHERE new_path = ?1
                       UNION ALL SELECT old_blob, life_id FROM _files WHERE old_path = ?1)
                       CROSS JOIN _lives l ON l.id = life_id WHERE l.repo_id = ?2";
            let stored = db.all(sql, (path, self.identities.repo), |row| {
                let is_current = row.get::<_, Reading>(1)? == self.identities.reading;
                Ok(((xxh3_64(row.get_ref(0)?.as_bytes()?), is_current), row.get(2)?))
            })?;
            self.known.insert(path, stored);
        }
        Ok(self.known.entry(path).or_default())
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
            let versions = self.versions(db, path)?;
            let (known, earlier) = (versions.get(&(blob, true)).copied(), versions.remove(&(blob, false)));
            let own = match (known, life) {
                (Some(own), Some(life)) if own != life => {
                    self.identities.join(db, own, life, Step::Stay).map(|_| own)?
                }
                (Some(own), _) if olds.is_empty() => self.identities.begin_again(db, own, &start()).map(|()| own)?,
                (Some(own), _) | (None, Some(own)) => own,
                (None, None) => self.identities.begin(db, &start(), path)?,
            };
            if let Some(earlier) = earlier {
                self.identities.join(db, own, earlier, Step::Stay)?;
            }
            self.versions(db, path)?.insert((blob, true), own);
            life.get_or_insert(own);
        }
        Ok(life.unwrap_or_default())
    }
}
