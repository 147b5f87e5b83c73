//! The rows of a commit's changed files, with their sources and hunks.

use rusqlite::params;
use treering_change::{FileChange, LineDiff, Version};
use treering_dag::Dag;
use treering_syntax::{Encoding, Language};

use super::lives::Lives;
use super::names::Names;
use super::table_rows::TableRows;
use super::trees::PackedFile;
use crate::error::Result;
use crate::{Database, Reading};

pub(super) struct Files<'a> {
    dag: &'a Dag,
    repo: i64,
    pub reading: Reading,
    lives: Lives,
    hunks: TableRows,
}

/// One file of a commit.
pub(super) struct Entry<'a> {
    pub file: &'a FileChange,
    pub packed: &'a PackedFile,
    pub lines: Option<&'a LineDiff>,
    /// Its versions in a merge's further parents.
    pub others: Vec<&'a Version>,
    /// That of a life which starts in this commit.
    pub rank: i64,
}

/// The values that follow from a file, beside its own.
struct Derived {
    paths: [Option<i64>; 2],
    modules: [Option<i64>; 2],
    modes: [Option<u32>; 2],
    counts: [Option<u32>; 2],
    life: u32,
    is_generated: bool,
}

impl<'a> Files<'a> {
    pub(super) fn new(db: &Database, repo: &crate::Repo, dag: &'a Dag) -> Result<Self> {
        let (reading, lives) = (db.current_reading(repo)?, Lives::new(db, repo)?);
        Ok(Self { dag, repo: repo.id, reading, lives, hunks: TableRows::new(db, "_hunks")? })
    }

    /// Inserts the hunks that still wait.
    pub(super) fn flush(&mut self, db: &Database) -> Result<()> {
        self.hunks.flush(db)
    }

    fn add_sources(&self, db: &Database, Entry { file, packed, .. }: &Entry<'_>) -> Result<()> {
        for (version, root) in [&file.old, &file.new].into_iter().zip(packed.roots) {
            let Some((version, root)) = version.as_ref().zip(root) else { continue };
            let Some(source) = version.content() else { continue };
            let encoding = (source.encoding != Encoding::UTF_8).then(|| source.encoding.name());
            let language = file.language.map_or("", Language::name);
            let row = (&version.blob, self.repo, language, root, encoding, source.error_line, self.reading);
            db.run("INSERT OR IGNORE INTO _sources VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)", row)?;
        }
        Ok(())
    }

    fn derive(&mut self, db: &Database, names: &mut Names, entry: &Entry<'_>) -> Result<Derived> {
        let (file, sides) = (entry.file, [entry.file.old.as_ref(), entry.file.new.as_ref()]);
        let (mut paths, mut modules) = ([None; 2], [None; 2]);
        for (side, version) in sides.into_iter().enumerate().filter_map(|(side, version)| Some((side, version?))) {
            paths[side] = Some(names.path_id(db, &version.path)?);
            modules[side] = entry.packed.modules[side].as_ref().map(|name| names.module_id(db, name)).transpose()?;
        }
        let olds = file.old.iter().chain(entry.others.iter().copied());
        let olds: Vec<_> = olds.map(|old| Ok((names.path_id(db, &old.path)?, old))).collect::<Result<_>>()?;
        Ok(Derived {
            paths,
            modules,
            modes: sides.map(|side| side?.mode),
            counts: entry.lines.map_or([None; 2], |lines| lines.counts().map(Some)),
            life: self.lives.record(db, &olds, paths[1].zip(sides[1]), entry.rank)?,
            is_generated: file.is_generated(self.dag),
        })
    }

    /// Adds a file's row, and returns its id.
    pub(super) fn add(&mut self, db: &Database, names: &mut Names, commit: i64, entry: &Entry<'_>) -> Result<i64> {
        let file = entry.file;
        self.add_sources(db, entry)?;
        let Derived { paths, modules, modes, counts, life, is_generated } = self.derive(db, names, entry)?;
        let blobs = [&file.old, &file.new].map(|side| side.as_ref().map(|version| &version.blob));
        let (status, language, is_parsed) = (file.status().name(), file.language.map(Language::name), file.is_parsed());
        #[rustfmt::skip]
        let row = params![
            commit, status, language, is_parsed, paths[0], paths[1], blobs[0], blobs[1], is_generated,
            life, counts[0], counts[1], modes[0], modes[1], modules[0], modules[1],
        ];
        db.run("INSERT INTO _files VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)?;
        let id = db.connection.last_insert_rowid();
        self.add_hunks(db, id, entry.lines).map(|()| id)
    }

    /// Gives the row that an earlier release stored all that it lacks.
    pub(super) fn complete(&mut self, db: &Database, names: &mut Names, id: i64, entry: &Entry<'_>) -> Result<()> {
        self.add_sources(db, entry)?;
        let Derived { modules, modes, counts, life, is_generated, .. } = self.derive(db, names, entry)?;
        let sql = "UPDATE _files SET (is_generated, life_id, added_lines, deleted_lines, old_mode, new_mode, old_module, new_module)
                   = (?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?";
        db.run(sql, (is_generated, life, counts[0], counts[1], modes[0], modes[1], modules[0], modules[1], id))?;
        self.add_hunks(db, id, entry.lines)
    }

    fn add_hunks(&mut self, db: &Database, file: i64, lines: Option<&LineDiff>) -> Result<()> {
        for hunk in lines.iter().flat_map(|lines| &lines.0) {
            let row = self.hunks.number(Some(file));
            [hunk.old[0], hunk.new[0], hunk.old[1], hunk.new[1]]
                .into_iter()
                .for_each(|line| _ = row.number(Some(line)));
            row.end(db)?;
        }
        Ok(())
    }
}
