//! Stored commits and diffs, back as values.

use rusqlite::Row;
use treering_change::{Commit, Compared, FileChange, LocatedDiff, LocatedEdit, LocatedPair, Location, trees_of};
use treering_dag::{Dag, Place};
use treering_diff::{Diff, Edit, Op, Pair, Parent, Target, Trees};
use treering_syntax::{Language, Source};

use crate::error::{DbError, Result};
use crate::{CommitId, Database, Reading};

/// One matcher's stored script for a commit.
#[derive(Debug)]
pub struct StoredDiff {
    /// The matcher's name.
    pub matcher: String,
    edits: Vec<LocatedEdit>,
    extras: Vec<LocatedPair>,
    counts: [i64; 4],
}

impl StoredDiff {
    /// Its edits and its further pairs, as places in the trees of its files.
    pub fn script(&self, trees: &Trees<'_>) -> Result<(Vec<Edit>, Vec<Pair>), String> {
        let edit = |(seq, row): (usize, &LocatedEdit)| {
            row.edit(trees).ok_or(format!("edit {seq} names a node that its file lacks"))
        };
        let extra: Option<_> = self.extras.iter().map(|row| row.pair(trees)).collect();
        Ok((
            self.edits.iter().enumerate().map(edit).collect::<Result<_, _>>()?,
            extra.ok_or("a mapping names a node that its file lacks")?,
        ))
    }

    /// Replays it on `files`, and checks its spans, labels, hashes and counts against them.
    pub fn check(&self, dag: &Dag, files: &[FileChange]) -> Result<(), String> {
        let trees = trees_of(dag, files);
        let (script, extra) = self.script(&trees)?;
        let diff = Diff::from_script(trees, script, extra)
            .and_then(|diff| diff.replay().map(|()| diff))
            .map_err(|error| error.to_string())?;
        let rows = LocatedDiff::new(&Compared::new(&diff, files));
        if !rows.extras.iter().map(|extra| &extra.pair).eq(&self.extras) {
            return Err("a mapping has a span or hash that is not its node's".into());
        }
        if let Some(seq) = rows.edits.iter().zip(&self.edits).position(|(expected, stored)| expected.edit != *stored) {
            return Err(format!("edit {seq} has a span, label or hash that is not its node's"));
        }
        let counts =
            [rows.stats.insert, rows.stats.delete, rows.stats.update, rows.stats.r#move].map(|count| count as i64);
        if counts == self.counts { Ok(()) } else { Err("its counts are not those of its edits".into()) }
    }
}

/// A stored commit's files, with their scripts.
#[derive(Debug)]
pub struct StoredCommit {
    /// Its changed files.
    pub files: Vec<FileChange>,
    /// The scripts that were asked for.
    pub diffs: Vec<StoredDiff>,
}

fn read_location(row: &Row<'_>, at: usize, first_file: i64) -> rusqlite::Result<Option<Location>> {
    let Some(file) = row.get::<_, Option<i64>>(at)? else { return Ok(None) };
    Ok(Some(Location {
        file: file.wrapping_sub(first_file) as u32,
        node: row.get(at + 1)?,
        start: row.get(at + 2)?,
        end: row.get(at + 3)?,
        line: row.get(at + 4)?,
        hash: row.get(at + 5)?,
        label: row.get(at + 6)?,
    }))
}

fn target((parent, position): (i64, u32)) -> Target {
    let parent =
        if parent < 0 { Parent::Inserted((-1 - parent) as u32) } else { Parent::Old(Place::new(parent as u32)) };
    Target { parent, position }
}

impl Database {
    /// What git says of a commit.
    pub fn commit(&self, commit: CommitId) -> Result<Commit> {
        let sql = "SELECT parent_sha FROM _parents WHERE commit_id = ?1 ORDER BY position";
        let parents = self.all(sql, [commit.id], |row| row.get(0))?;
        let sql = "SELECT sha, a.name, a.email, author_time, commit_time, message, k.name, k.email, author_offset, commit_offset
                   FROM _commits c JOIN _people a ON a.id = c.author_id LEFT JOIN _people k ON k.id = c.committer_id WHERE c.id = ?1";
        let found = self.first(sql, [commit.id], |row| {
            Ok(Commit {
                sha: row.get(0)?,
                parents,
                author_name: row.get(1)?,
                author_email: row.get(2)?,
                author_time: row.get(3)?,
                commit_time: row.get(4)?,
                message: row.get(5)?,
                committer_name: row.get(6)?,
                committer_email: row.get(7)?,
                author_offset: row.get(8)?,
                commit_offset: row.get(9)?,
            })
        })?;
        found.ok_or_else(|| DbError::Damaged("a commit has lost its author".into()))
    }

    /// The reading of a commit's trees.
    pub fn reading_of(&self, commit: CommitId) -> Result<Reading> {
        Ok(self.first("SELECT reading FROM _commits WHERE id = ?1", [commit.id], |row| row.get(0))?.unwrap_or_default())
    }

    /// A commit's files, with one matcher's script or with all. `source` supplies parsed blobs, and may supply plain text.
    pub fn stored_commit(
        &self,
        commit: CommitId,
        matcher: Option<&str>,
        mut source: impl FnMut(&str, Option<&'static Language>, Reading) -> Result<Option<Source>>,
    ) -> Result<StoredCommit> {
        let reading = self.reading_of(commit)?;
        let rows = self.stored_files("commit_id = ?1 ORDER BY f.id", [commit.id])?;
        let first_file = rows.first().map_or(0, |row| row.id);
        let files = rows.into_iter().map(|row| row.read(|blob, language| source(blob, language, reading)));
        let files = files.collect::<Result<_>>()?;
        let sql = "SELECT d.id, m.name, first_edit, end_edit, inserted, deleted, updated, moved
                   FROM _diffs d JOIN _matchers m ON m.id = d.matcher_id
                   WHERE commit_id = ?1 AND m.name = coalesce(?2, m.name) ORDER BY m.name";
        let rows: Vec<_> = self.all(sql, (commit.id, matcher), |row| row.try_into())?;
        let diff = |(id, matcher, first, end, insert, delete, update, moved)| {
            Ok(StoredDiff {
                matcher,
                edits: self.edit_rows(first, end, first_file)?,
                extras: self.extra_rows(id, first_file)?,
                counts: [insert, delete, update, moved],
            })
        };
        Ok(StoredCommit { files, diffs: rows.into_iter().map(diff).collect::<Result<_>>()? })
    }

    fn extra_rows(&self, diff: i64, first_file: i64) -> Result<Vec<LocatedPair>> {
        self.all("SELECT * FROM _extra_mappings WHERE diff_id = ?1 ORDER BY seq", [diff], |row| {
            let end = |at| read_location(row, at, first_file)?.ok_or(rusqlite::Error::InvalidColumnIndex(at));
            Ok(LocatedPair { old: end(4)?, new: end(11)? })
        })
    }

    fn edit_rows(&self, first: i64, end: i64, first_file: i64) -> Result<Vec<LocatedEdit>> {
        self.all("SELECT * FROM _edits WHERE id >= ?1 AND id < ?2 ORDER BY id", (first, end), |row| {
            let op: u8 = row.get(2)?;
            Ok(LocatedEdit {
                op: *Op::ALL.get(usize::from(op)).ok_or(rusqlite::Error::IntegralValueOutOfRange(2, op.into()))?,
                size: row.get(4)?,
                target: row.get::<_, Option<i64>>(5)?.zip(row.get(6)?).map(target),
                old: read_location(row, 7, first_file)?,
                new: read_location(row, 14, first_file)?,
            })
        })
    }
}
