//! Stored commits and diffs, back as values.

use rusqlite::Row;
use treering_dag::Dag;
use treering_diff::{Declarations, Diff, Edit, Matcher, Op, Pair, Trees};
use treering_report::{Commit, FileChange, Problem, Report, Version, trees_of};
use treering_syntax::{Language, Source};

use crate::error::{DbError, Result};
use crate::rows::{EditRow, End, ExtraRow};
use crate::{CommitId, Database, DiffRows};

/// One matcher's stored script for a commit.
#[derive(Debug)]
pub struct StoredDiff {
    /// The matcher's name.
    pub matcher: String,
    edits: Vec<EditRow>,
    extras: Vec<ExtraRow>,
    counts: [i64; 4],
}

impl StoredDiff {
    fn script(&self, trees: &Trees<'_>) -> Result<(Vec<Edit>, Vec<Pair>), String> {
        let edit = |(seq, row): (usize, &EditRow)| {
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
        let rows = DiffRows::new(&diff, &Declarations::of(&diff), files);
        if !rows.extras.iter().map(|extra| &extra.0).eq(&self.extras) {
            return Err("a mapping has a span or hash that is not its node's".into());
        }
        if let Some(seq) = rows.edits.iter().zip(&self.edits).position(|(expected, stored)| expected != stored) {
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

fn read_end(row: &Row<'_>, at: usize, first_file: i64) -> rusqlite::Result<Option<End>> {
    let Some(file) = row.get::<_, Option<i64>>(at)? else { return Ok(None) };
    Ok(Some(End {
        file: file.wrapping_sub(first_file) as u32,
        node: row.get(at + 1)?,
        start: row.get(at + 2)?,
        end: row.get(at + 3)?,
        line: row.get(at + 4)?,
        hash: row.get(at + 5)?,
        label: row.get(at + 6)?,
    }))
}

impl Database {
    /// One stored commit with its diff. `revision` is a ref or the start of an id, with any `~n`
    /// and `^n`. `repo` and `matcher` choose where several are stored.
    pub fn show(&self, revision: &str, repo: Option<&str>, matcher: Option<&str>) -> Result<Report> {
        self.transaction(|| {
            let id = self.resolve(revision, repo)?;
            let (commit, matcher) = (self.commit(id)?, self.choose_matcher(id, matcher)?);
            let nodes = self.nodes(id.repo)?;
            let dag = nodes.dag.clone();
            let stored = self.stored_commit(id, Some(&matcher), |blob, language| nodes.source(self, blob, language))?;
            let sql = "SELECT p.path, p.reason FROM _problems p LEFT JOIN _matchers m ON m.id = p.matcher_id
                       WHERE p.commit_id = ?1 AND coalesce(m.name, ?2) = ?2 ORDER BY p.id";
            let problem =
                |row: &Row<'_>| Ok(Problem::new(row.get::<_, Option<String>>(0)?.as_deref(), row.get::<_, String>(1)?));
            let problems = self.all(sql, (id.id, &matcher), problem)?;
            let damaged = |fault: String| DbError::Damaged(format!("in the diff of {revision}, {fault}"));
            let scripts = stored.diffs.first().map(|diff| diff.script(&trees_of(&dag, &stored.files)));
            let script = scripts.unwrap_or(Ok(Default::default())).map_err(damaged)?;
            let report = Report::of_commit(dag, commit, stored.files, problems, script);
            Ok(report.map_err(|error| damaged(error.to_string()))?.with_verdicts(self.verdicts(id)?))
        })
    }

    /// The matcher that was asked for, else the default one, else the one stored first.
    fn choose_matcher(&self, commit: CommitId, wanted: Option<&str>) -> Result<String> {
        let sql =
            "SELECT m.name FROM _diffs d JOIN _matchers m ON m.id = d.matcher_id WHERE d.commit_id = ?1 ORDER BY d.id";
        let names: Vec<String> = self.all(sql, [commit.id], |row| row.get(0))?;
        let name = wanted.unwrap_or(Matcher::default().name());
        let found = names
            .iter()
            .find(|stored| *stored == name)
            .or(names.iter().find(|stored| stored.split(' ').next() == Some(name)));
        found.or(names.first().filter(|_| wanted.is_none())).cloned().ok_or_else(|| {
            DbError::Lookup(format!(
                "this commit was mined with {}; add `{name}` with `treering mine --matcher`",
                names.join(", ")
            ))
        })
    }

    pub(crate) fn commit(&self, commit: CommitId) -> Result<Commit> {
        let parents =
            self.all("SELECT parent_sha FROM _parents WHERE commit_id = ?1 ORDER BY position", [commit.id], |row| {
                row.get(0)
            })?;
        let sql = "SELECT sha, name, email, author_time, commit_time, message
                   FROM _commits c JOIN _people a ON a.id = c.author_id WHERE c.id = ?1";
        let found = self.first(sql, [commit.id], |row| {
            let mut meta = Commit::default();
            (meta.sha, meta.author_name, meta.author_email, meta.author_time, meta.commit_time, meta.message) =
                row.try_into()?;
            meta.parents = parents;
            Ok(meta)
        })?;
        found.ok_or_else(|| DbError::Damaged("a commit has lost its author".into()))
    }

    /// A commit's files, with one matcher's script or with all. `source` supplies parsed blobs.
    #[doc(hidden)]
    pub fn stored_commit(
        &self,
        commit: CommitId,
        matcher: Option<&str>,
        mut source: impl FnMut(&str, &'static Language) -> Result<Option<Source>>,
    ) -> Result<StoredCommit> {
        type Text = Option<String>;
        let sql = "SELECT f.id, language, parsed, o.path, old_blob, n.path, new_blob FROM _files f
                   LEFT JOIN _paths o ON o.id = f.old_path LEFT JOIN _paths n ON n.id = f.new_path
                   WHERE commit_id = ?1 ORDER BY f.id";
        let rows: Vec<(i64, Text, bool, Text, Text, Text, Text)> = self.all(sql, [commit.id], |row| row.try_into())?;
        let first_file = rows.first().map_or(0, |row| row.0);
        let mut files = Vec::new();
        for (_, name, parsed, old_path, old_blob, new_path, new_blob) in rows {
            let unknown = |name| {
                DbError::Lookup(format!("the database has {name} files, and this build of treering has no {name}"))
            };
            let language =
                name.as_deref().map(|name| Language::named(name).ok_or_else(|| unknown(name))).transpose()?;
            let mut version = |(path, blob): (String, String)| {
                let lost = || DbError::Damaged(format!("the text of {path} is missing"));
                let source = language
                    .filter(|_| parsed)
                    .map(|language| source(&blob, language)?.ok_or_else(lost))
                    .transpose()?;
                Ok::<_, DbError>(Version { path, blob, source })
            };
            let old = old_path.zip(old_blob).map(&mut version).transpose()?;
            files.push(FileChange { language, old, new: new_path.zip(new_blob).map(version).transpose()? });
        }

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

    fn extra_rows(&self, diff: i64, first_file: i64) -> Result<Vec<ExtraRow>> {
        self.all("SELECT * FROM _extra_mappings WHERE diff_id = ?1 ORDER BY seq", [diff], |row| {
            let end = |at| read_end(row, at, first_file)?.ok_or(rusqlite::Error::InvalidColumnIndex(at));
            Ok(ExtraRow { old: end(4)?, new: end(11)? })
        })
    }

    fn edit_rows(&self, first: i64, end: i64, first_file: i64) -> Result<Vec<EditRow>> {
        self.all("SELECT * FROM _edits WHERE id >= ?1 AND id < ?2 ORDER BY id", (first, end), |row| {
            let op: u8 = row.get(2)?;
            Ok(EditRow {
                op: *Op::ALL.get(usize::from(op)).ok_or(rusqlite::Error::IntegralValueOutOfRange(2, op.into()))?,
                size: row.get(4)?,
                target: row.get::<_, Option<i64>>(5)?.zip(row.get(6)?),
                old: read_end(row, 7, first_file)?,
                new: read_end(row, 14, first_file)?,
            })
        })
    }
}
