//! Finds the declarations that come back: a commit adds what one shortly before it removed, as a revert does.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashSet;
use treering_dag::Cache;
use treering_db::{CommitId, Result};
use treering_diff::{Change, Changes, word_likeness};

use crate::Queries;
use crate::texts::Slice;

/// How many commits back the removal may be.
const REACH: usize = 20;
/// The least share of its words that a declaration keeps, if it comes back with changes.
const KEPT: f64 = 0.6;
/// Shorter code that comes back in another file, or under another owner, is equal by chance.
const SAYING: u32 = 40;

/// A declaration that was added again.
pub(crate) struct Return {
    /// Its bytes in the file as it is stored.
    pub bytes: Range<u32>,
    /// The commit that removed it, and the row of its file there.
    pub removed_by: i64,
    pub file: i64,
    /// Its identity until then.
    pub declaration: String,
}

/// One side of a row of changed declarations.
struct Changed {
    commit: i64,
    declaration: u32,
    file: i64,
    path: i64,
    name: String,
    kind: String,
    bytes: Range<u32>,
    hash: i64,
}

impl Changed {
    fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        let (commit, declaration, file, path, name, kind, start, end, hash) = row.try_into()?;
        Ok(Self { commit, declaration, file, path, name, kind, bytes: start..end, hash })
    }

    /// Its code, given whether it is on the `old` side or the `new`.
    fn text(&self, db: &Queries, side: &str) -> Result<Vec<u8>> {
        let blob = db.first(&format!("SELECT {side}_blob FROM _files WHERE id = ?1"), [self.file], |row| row.get(0))?;
        let slice =
            Slice { blob: blob.unwrap_or_default(), start: self.bytes.start.into(), end: self.bytes.end.into() };
        Ok(db.text_of(&slice)?.unwrap_or_default().into_bytes())
    }
}

/// The changes of the commits that were looked at last. A commit's files, and the commits after it, ask for the same again.
pub(crate) struct Returns {
    /// By commit and sort of change.
    changes: Cache<(i64, u32), Arc<[Changed]>>,
    parents: Cache<i64, Arc<[i64]>>,
}

impl Default for Returns {
    fn default() -> Self {
        Self { changes: Cache::new(50_000), parents: Cache::new(10_000) }
    }
}

impl Returns {
    /// What a commit added or removed, by file. Without the `+`, SQLite would index all changes first.
    fn changed(&self, db: &Queries, commit: i64, change: Change) -> Result<Arc<[Changed]>> {
        const ADDED: &str = "SELECT c.id, x.declaration_id, x.new_file, n.path_id, n.name, n.kind, x.new_start, x.new_end, x.new_hash
                             FROM _commits c CROSS JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change
                             CROSS JOIN _names n ON n.id = x.new_name WHERE c.id = ?1 AND +x.changes = ?2";
        let key = (commit, u32::from(Changes::from(change).0));
        if let Some(known) = self.changes.get(&key) {
            return Ok(known);
        }
        let sql = if change == Change::Added { ADDED.into() } else { ADDED.replace("new_", "old_") };
        let mut all: Vec<_> = db.all(&sql, key, Changed::read)?;
        all.sort_by_key(|own| own.file);
        let all = Arc::<[_]>::from(all);
        self.changes.put(key, all.clone(), all.len() + 1);
        Ok(all)
    }

    /// The commits shortly before one, the nearest first.
    fn before(&self, db: &Queries, commit: CommitId) -> Result<Vec<i64>> {
        let sql = "SELECT c.id FROM _parents p CROSS JOIN _commits c ON (c.sha, c.repo_id) = (p.parent_sha, ?2) WHERE p.commit_id = ?1";
        let (mut near, mut next) = (vec![commit.id], 0);
        while let Some(&id) = near.get(next).filter(|_| near.len() <= REACH) {
            let parents = self.parents.get(&id).map_or_else(|| db.all(sql, (id, commit.repo), |row| row.get(0)), Ok)?;
            self.parents.put(id, parents.clone(), 1);
            near.extend(Vec::from_iter(parents.iter().filter(|parent| !near.contains(parent))));
            next += 1;
        }
        Ok(near.into_iter().skip(1).take(REACH).collect())
    }

    /// The declarations that come back in the file with this row: as they were, or with their name and most of their code.
    pub(crate) fn in_file(&self, db: &Queries, commit: CommitId, file: i64) -> Result<Vec<Return>> {
        let added = self.changed(db, commit.id, Change::Added)?;
        let added = &added[added.partition_point(|own| own.file < file)..added.partition_point(|own| own.file <= file)];
        let earlier = if added.is_empty() { Vec::new() } else { self.before(db, commit)? };
        let earlier: Vec<_> =
            earlier.into_iter().map(|id| self.changed(db, id, Change::Removed)).collect::<Result<_>>()?;
        let (hashes, names) = (
            HashSet::<_>::from_iter(added.iter().map(|own| own.hash)),
            HashSet::<_>::from_iter(added.iter().map(|own| &own.name)),
        );
        let mut removed = Vec::from_iter(
            earlier
                .iter()
                .flat_map(|all| all.iter())
                .filter(|old| hashes.contains(&old.hash) || names.contains(&old.name)),
        );
        let mut found = Vec::new();
        for new in added {
            let is_saying = new.bytes.len() >= SAYING as usize;
            let is_named = |old: &&Changed| (&old.name, &old.kind) == (&new.name, &new.kind);
            let is_same =
                |old: &&Changed| old.hash == new.hash && (is_saying || (old.path == new.path && is_named(old)));
            let mut at = removed
                .iter()
                .position(|old| is_same(old) && is_named(old))
                .or_else(|| removed.iter().position(is_same));
            let namesakes = removed.iter().enumerate().filter(|(_, old)| is_named(old) && is_saying);
            for (index, old) in namesakes.take(4) {
                if at.is_none() && word_likeness(&old.text(db, "old")?, &new.text(db, "new")?) >= KEPT {
                    at = Some(index);
                }
            }
            if let Some(old) = at.map(|at| removed.remove(at)) {
                let declaration = db.declaration_key(Some(old.declaration))?.unwrap_or_default();
                found.push(Return { bytes: new.bytes.clone(), removed_by: old.commit, file: old.file, declaration });
            }
        }
        Ok(found)
    }
}
