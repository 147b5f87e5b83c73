//! Adds to commits that are stored: a matcher's diff, an analysis, or the columns of a later format.

use std::sync::Arc;

use treering_analyses::Facts;
use treering_change::{
    ChangedDeclaration, Commit, FileChange, LineDiff, LocatedDiff, Measurer, Problem, Side, Version,
};
use treering_dag::{Dag, Encoder};
use treering_diff::MatchSettings;

use super::commit_ids::{CommitIds, SideIds};
use super::files::{Entry, Files};
use super::rows::{Rows, add_problem, metric_columns};
use super::signatures::{add_trailers, signature};
use super::trees::Trees;
use crate::error::Result;
use crate::load::Fetcher;
use crate::{CommitId, Database, Repo};

/// What a stored commit gains.
#[derive(Debug)]
pub struct Amendment {
    /// The commit.
    pub commit: CommitId,
    /// Its files, as [`Amender::files`] gave them.
    pub files: Vec<FileChange>,
    /// The results of matchers that it lacked.
    pub diffs: Vec<(MatchSettings, Arc<LocatedDiff>)>,
    /// Those of analyses that it lacked.
    pub facts: Arc<Facts>,
    /// What an earlier release did not keep of it.
    pub completion: Option<Completion>,
}

/// What git adds to a commit of an earlier format. Its files have their modes and their plain text by then.
#[derive(Debug)]
pub struct Completion {
    /// What git says of it.
    pub commit: Commit,
    /// For each file, its changed lines.
    pub lines: Vec<Option<LineDiff>>,
    /// For a merge, each file's versions in the further parents.
    pub others: Vec<Vec<Version>>,
    /// Why some of its plain files could not be read.
    pub problems: Vec<Problem>,
}

/// Reads and amends the commits of one repository, each in its own reading. After an error it must be dropped.
pub struct Amender<'a> {
    db: &'a mut Database,
    fetcher: Fetcher,
    rows: Rows<'a>,
    files: Files<'a>,
    trees: Trees<'a>,
    repo: i64,
    measurer: Measurer,
}

impl<'a> Amender<'a> {
    /// One that loads trees into `dag`, and keeps about `chunk_bytes` of the records that it has read.
    pub fn new(db: &'a mut Database, repo: &Repo, dag: &'a Dag, chunk_bytes: usize) -> Result<Self> {
        let fetcher = Fetcher::keeping(repo.id, chunk_bytes);
        let (files, trees) = (Files::new(db, repo, dag)?, Trees::new(dag, Encoder::resume(db.node_count(repo)?, [])));
        Ok(Self { fetcher, rows: Rows::new(db, dag)?, files, trees, repo: repo.id, measurer: Measurer::default(), db })
    }

    /// A commit's changed files with their trees.
    pub fn files(&mut self, commit: CommitId) -> Result<Vec<FileChange>> {
        let (db, dag) = (&*self.db, self.rows.dag);
        let source = |blob: &str, language: Option<_>, reading| {
            language.map_or(Ok(None), |language| self.fetcher.source(db, dag, blob, Some(language), reading))
        };
        Ok(db.transaction(|| db.stored_commit(commit, Some(""), source))?.files)
    }

    /// Tells whether a commit has a row for a changed declaration. A merge has none for its branches' work.
    pub fn own_changes(&self, commit: CommitId) -> Result<impl Fn(&ChangedDeclaration) -> bool + Send + Sync + use<>> {
        let sql = "SELECT old_file - first, old_start, new_file - first, new_start
                   FROM (SELECT min(id) AS first FROM _files WHERE commit_id = ?1), _commits c
                   JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change WHERE c.id = ?1";
        let own: hashbrown::HashSet<_> = self.db.all(sql, [commit.id], |row| {
            let side =
                |at| Ok::<_, rusqlite::Error>(row.get::<_, Option<u32>>(at)?.zip(row.get::<_, Option<u32>>(at + 1)?));
            Ok([side(0)?, side(2)?])
        })?;
        Ok(move |changed: &ChangedDeclaration| {
            own.contains(&[&changed.old, &changed.new].map(|side| side.as_ref().map(|(_, at)| (at.file, at.start))))
        })
    }

    /// Stores amendments, all or none.
    pub fn write(&mut self, amendments: &[Amendment]) -> Result<()> {
        let Self { db, rows, files: file_rows, trees, repo, measurer, .. } = self;
        let db = &**db;
        db.transaction(|| {
            for Amendment { commit, files, diffs, facts, completion } in amendments {
                let sql = "SELECT coalesce(min(id), 0) FROM _files WHERE commit_id = ?1";
                let first_file = db.first(sql, [commit.id], |row| row.get(0))?.unwrap_or(0);
                let declarations = [side_ids(db, *commit, files, Side::Old)?, side_ids(db, *commit, files, Side::New)?];
                let ids = CommitIds { commit: commit.id, first_file, files, declarations };
                db.run("UPDATE _commits SET analyses = analyses | ?2 WHERE id = ?1", (commit.id, facts.analyses().0))?;
                if let Some(completion) = completion {
                    complete(db, (rows, file_rows, trees), *commit, &ids, completion)?;
                    add_metrics(db, rows.dag, &ids, measurer)?;
                }
                rows.add_facts(db, &ids, facts)?;
                for (settings, diff) in diffs {
                    rows.add_diff(db, &ids, settings, diff)?;
                }
            }
            trees.take_chunks().store(db, *repo)?;
            rows.flush(db)?;
            file_rows.flush(db)
        })
    }
}

fn complete(
    db: &Database,
    (rows, files, trees): (&mut Rows<'_>, &mut Files<'_>, &mut Trees<'_>),
    id: CommitId,
    ids: &CommitIds<'_>,
    Completion { commit, lines, others, problems }: &Completion,
) -> Result<()> {
    let (committer, author_offset, commit_offset, by_release_tool) = signature(db, id.repo, commit)?;
    let sql =
        "UPDATE _commits SET (committer_id, author_offset, commit_offset, by_release_tool) = (?, ?, ?, ?) WHERE id = ?";
    db.run(sql, (committer, author_offset, commit_offset, by_release_tool, id.id))?;
    add_trailers(db, id.id, commit)?;
    for (index, ((file, lines), others)) in (0..).zip(ids.files.iter().zip(lines).zip(others)) {
        let is_lacking = |version: &Version| {
            Ok(version.text.is_some() && db.source_row(id.repo, &version.blob, None, files.reading)?.is_none())
        };
        let packed = &trees.add_file(file, || db, is_lacking)?;
        let entry =
            Entry { file, packed, lines: lines.as_ref(), others: others.iter().collect(), rank: commit.commit_time };
        files.complete(db, &mut rows.names, ids.file(index), &entry)?;
    }
    problems.iter().try_for_each(|problem| add_problem(db, id.id, None, problem))
}

/// Measures the declarations that a commit's rows name, which need not be those that this release's matcher would.
fn add_metrics(db: &Database, dag: &Dag, ids: &CommitIds<'_>, measurer: &Measurer) -> Result<()> {
    let sql =
        "SELECT x.id, old_file, old_start, old_end, old_hash, new_file, new_start, new_end, new_hash FROM _commits c
               JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change WHERE c.id = ?1";
    let measured: Vec<(i64, _)> = db.all(sql, [ids.commit], |row| {
        let measure = |side, at| {
            let file = ids.files.get(usize::try_from(row.get::<_, i64>(at).ok()? - ids.first_file).ok()?)?;
            let (source, hash) = (file.version(side)?.source?, row.get::<_, i64>(at + 3).ok()? as u64);
            let offsets = source.offsets(dag);
            let range = offsets.text(row.get(at + 1).ok()?)..offsets.text(row.get(at + 2).ok()?);
            let node = dag.node(source.root).covering(range).0.walk().find(|node| node.hash() == hash)?;
            Some(measurer.measure(node))
        };
        Ok((row.get(0)?, [measure(Side::Old, 1), measure(Side::New, 5)]))
    })?;
    let sql = "UPDATE _declaration_changes SET (old_lines, old_complexity, old_parameters, new_lines, new_complexity, new_parameters)
               = (?, ?, ?, ?, ?, ?) WHERE id = ?";
    let mut statement = db.connection.prepare_cached(sql)?;
    for (id, sides) in measured {
        (1..).zip(metric_columns(sides)).try_for_each(|(at, value)| statement.raw_bind_parameter(at, value))?;
        statement.raw_bind_parameter(7, id)?;
        statement.raw_execute()?;
    }
    Ok(())
}

fn side_ids(db: &Database, commit: CommitId, files: &[FileChange], side: Side) -> Result<SideIds> {
    let own = db.reading_of(commit)?;
    let ids = |file: &FileChange| {
        let Some(version) = file.version(side).filter(|_| file.is_parsed()) else { return Ok(Arc::default()) };
        let all = db.outlines(commit.repo, &version.path, &version.blob)?;
        Ok(all.into_iter().find(|(reading, _)| *reading == own).map(|(_, ids)| ids).unwrap_or_default())
    };
    files.iter().map(ids).collect()
}
