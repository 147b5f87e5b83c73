//! Adds a matcher's diff or an analysis to commits that are stored, from their stored trees.

use std::sync::Arc;

use treering_analyses::Facts;
use treering_change::{ChangedDeclaration, FileChange, LocatedDiff, Side};
use treering_dag::Dag;
use treering_diff::MatchSettings;

use super::commit_ids::{CommitIds, SideIds};
use super::rows::Rows;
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
}

/// Reads and amends the commits of one repository, each in its own reading. After an error it must be dropped.
pub struct Amender<'a> {
    db: &'a mut Database,
    fetcher: Fetcher,
    rows: Rows<'a>,
}

impl<'a> Amender<'a> {
    /// One that loads trees into `dag`.
    pub fn new(db: &'a mut Database, repo: &Repo, dag: &'a Dag) -> Result<Self> {
        Ok(Self { fetcher: Fetcher::new(repo.id), rows: Rows::new(db, dag)?, db })
    }

    /// A commit's changed files with their trees.
    pub fn files(&mut self, commit: CommitId) -> Result<Vec<FileChange>> {
        let (db, dag) = (&*self.db, self.rows.dag);
        let source = |blob: &str, language, reading| self.fetcher.source(db, dag, blob, language, reading);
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
        let (db, rows) = (&*self.db, &mut self.rows);
        db.transaction(|| {
            for Amendment { commit, files, diffs, facts } in amendments {
                let sql = "SELECT coalesce(min(id), 0) FROM _files WHERE commit_id = ?1";
                let first_file = db.first(sql, [commit.id], |row| row.get(0))?.unwrap_or(0);
                let declarations = [side_ids(db, *commit, files, Side::Old)?, side_ids(db, *commit, files, Side::New)?];
                let ids = CommitIds { commit: commit.id, first_file, files, declarations };
                db.run("UPDATE _commits SET analyses = analyses | ?2 WHERE id = ?1", (commit.id, facts.analyses().0))?;
                rows.add_facts(db, &ids, facts)?;
                for (settings, diff) in diffs {
                    rows.add_diff(db, &ids, settings, diff)?;
                }
            }
            Ok(())
        })
    }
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
