//! Finds the declarations that come back: a commit adds what one shortly before it removed, as a revert does.

use std::ops::Range;

use treering_db::{CommitId, Result};
use treering_diff::{Change, Changes, word_likeness};

use crate::Queries;
use crate::texts::Slice;

/// How many commits back the removal may be.
const REACH: u32 = 20;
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
    declaration: String,
    file: i64,
    path: i64,
    name: String,
    kind: String,
    bytes: Range<u32>,
    hash: i64,
    blob: String,
}

impl Changed {
    fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        let (commit, declaration, file, path, name, kind, start, end, hash, blob) = row.try_into()?;
        Ok(Self { commit, declaration, file, path, name, kind, bytes: start..end, hash, blob })
    }

    fn slice(&self) -> Slice {
        Slice { blob: self.blob.clone(), start: self.bytes.start.into(), end: self.bytes.end.into() }
    }
}

impl Queries {
    /// What the commits shortly before this one removed, the nearest first. Without the `+`, SQLite would index all changes first.
    fn removed_before(&self, commit: CommitId) -> Result<Vec<Changed>> {
        let sql = "WITH RECURSIVE near (id) AS (
                       SELECT ?1 UNION SELECT c.id FROM near CROSS JOIN _parents p ON p.commit_id = near.id
                       CROSS JOIN _commits c ON (c.sha, c.repo_id) = (p.parent_sha, ?2) LIMIT ?3 + 1)
                   SELECT c.id, d.key, x.old_file, n.path_id, n.name, n.kind, x.old_start, x.old_end, x.old_hash,
                          (SELECT old_blob FROM _files WHERE id = x.old_file)
                   FROM near CROSS JOIN _commits c USING (id)
                   CROSS JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change
                   CROSS JOIN _declarations d ON d.id = x.declaration_id CROSS JOIN _names n ON n.id = x.old_name
                   WHERE c.id <> ?1 AND +x.changes = ?4";
        self.all(sql, (commit.id, commit.repo, REACH, Changes::from(Change::Removed).0), Changed::read)
    }

    /// The declarations that come back in the file with this row: as they were, or with their name and most of their code.
    pub(crate) fn returns(&self, commit: CommitId, file: i64) -> Result<Vec<Return>> {
        let sql = "SELECT c.id, '', x.new_file, n.path_id, n.name, n.kind, x.new_start, x.new_end, x.new_hash,
                          (SELECT new_blob FROM _files WHERE id = ?2)
                   FROM _commits c CROSS JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change
                   CROSS JOIN _names n ON n.id = x.new_name WHERE c.id = ?1 AND +x.new_file = ?2 AND +x.changes = ?3";
        let added: Vec<_> = self.all(sql, (commit.id, file, Changes::from(Change::Added).0), Changed::read)?;
        let mut removed = if added.is_empty() { Vec::new() } else { self.removed_before(commit)? };
        let mut found = Vec::new();
        for new in added {
            let is_saying = new.bytes.len() >= SAYING as usize;
            let is_named = |old: &Changed| (&old.name, &old.kind) == (&new.name, &new.kind);
            let is_same =
                |old: &Changed| old.hash == new.hash && (is_saying || (old.path == new.path && is_named(old)));
            let mut at = removed
                .iter()
                .position(|old| is_same(old) && is_named(old))
                .or_else(|| removed.iter().position(is_same));
            let namesakes = removed.iter().enumerate().filter(|(_, old)| is_named(old) && is_saying);
            for (index, old) in namesakes.take(4) {
                let text = |one: &Changed| self.text_of(&one.slice()).map(|text| text.unwrap_or_default().into_bytes());
                if at.is_none() && word_likeness(&text(old)?, &text(&new)?) >= KEPT {
                    at = Some(index);
                }
            }
            if let Some(Changed { commit, file, declaration, .. }) = at.map(|at| removed.remove(at)) {
                found.push(Return { bytes: new.bytes, removed_by: commit, file, declaration });
            }
        }
        Ok(found)
    }
}
