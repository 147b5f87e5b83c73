//! The stored verdicts on a commit's methods.

use rusqlite::Row;
use treering_analyses::Judged;
use treering_db::{CommitId, Result};
use treering_semantic::{Component, Extent, Judgement, Verdict};

use crate::Queries;

fn extent(row: &Row<'_>, at: usize) -> rusqlite::Result<Option<Extent>> {
    row.get::<_, Option<u32>>(at)?
        .map(|start| Ok(Extent { start, end: row.get(at + 1)?, line: row.get(at + 2)? }))
        .transpose()
}

impl Queries {
    pub(crate) fn verdicts(&self, commit: CommitId) -> Result<Vec<Judged>> {
        let sql = "SELECT v.id, name, signature, reason, analysed, old_file - first, new_file - first, old_start, old_end, old_line, new_start, new_end, new_line
                   FROM _verdicts v JOIN _names m ON m.id = v.name_id, (SELECT min(id) AS first FROM _files WHERE commit_id = ?1)
                   WHERE commit_id = ?1 ORDER BY v.id";
        let rows: Vec<_> = self.all(sql, [commit.id], |row| {
            let (id, name, signature, reason, analysed, old, new): (i64, _, _, _, _, u32, u32) = row.try_into()?;
            let sides = [extent(row, 7)?.map(|at| (old as usize, at)), extent(row, 10)?.map(|at| (new as usize, at))];
            Ok((
                id,
                Judged { name, signature, sides, judgement: Judgement { reason, analysed, components: Vec::new() } },
            ))
        })?;
        let component = |row: &Row<'_>| {
            let (kind, verdict, cause): (String, u8, Option<String>) = row.try_into()?;
            let verdict = Verdict::ALL[usize::from(verdict) % Verdict::ALL.len()];
            Ok(Component {
                kind: kind.into(),
                verdict,
                cause: cause.map(Into::into),
                old: extent(row, 3)?,
                new: extent(row, 6)?,
            })
        };
        let sql = "SELECT kind, verdict, cause, old_start, old_end, old_line, new_start, new_end, new_line
                   FROM _components WHERE verdict_id = ?1 ORDER BY seq";
        let complete = |(id, mut judged): (i64, Judged)| {
            judged.judgement.components = self.all(sql, [id], component)?;
            Ok(judged)
        };
        rows.into_iter().map(complete).collect()
    }
}
