//! The rows of a commit's changed files, with their trees and hunks.

use hashbrown::HashMap;
use rusqlite::params;
use treering_change::{FileChange, LineDiff, Version};
use treering_code::module_of;
use treering_dag::{Dag, Encoder, NodeId};
use treering_syntax::{Encoding, Language};

use super::lives::Lives;
use super::names::Names;
use crate::error::Result;
use crate::schema::chunk_ids;
use crate::{Database, Reading};

pub(super) struct Files<'a> {
    dag: &'a Dag,
    repo: i64,
    reading: Reading,
    pub encoder: Encoder,
    lives: Lives,
    /// The tree that was stored last for each path, and the language that it was stored under.
    latest: HashMap<i64, (NodeId, Encoding, &'static str)>,
}

/// One file of a commit.
pub(super) struct Entry<'a> {
    pub file: &'a FileChange,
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
    pub(super) fn new(db: &Database, repo: &crate::Repo, dag: &'a Dag, encoder: Encoder) -> Result<Self> {
        let (reading, lives) = (db.current_reading(repo)?, Lives::new(db, repo)?);
        Ok(Self { dag, repo: repo.id, reading, encoder, lives, latest: HashMap::new() })
    }

    /// Encodes what is new of a tree, and returns the number of its root.
    pub(super) fn add_nodes(&mut self, db: &Database, names: &mut Names, root: NodeId) -> Result<u32> {
        self.encoder.add(self.dag, root, |kind| names.kind_id(db, self.dag, kind))
    }

    /// Stores the nodes that were encoded since the last call.
    pub(super) fn flush(&mut self, db: &Database) -> Result<()> {
        for chunk in self.encoder.take_chunks() {
            let id = chunk_ids(self.repo).start() + i64::from(chunk.first);
            db.run("INSERT INTO _chunks VALUES (?1, ?2)", (id, crate::chunks::pack(chunk.bytes)))?;
        }
        Ok(())
    }

    fn add_source(&mut self, db: &Database, names: &mut Names, file: &FileChange, version: &Version) -> Result<()> {
        let Some(source) = version.content() else { return Ok(()) };
        // A path's old side is mostly what its last commit stored.
        let language = file.language.map_or("", Language::name);
        let tree = (source.root, source.encoding, language);
        if self.latest.insert(names.path_id(db, &version.path)?, tree) == Some(tree) {
            return Ok(());
        }
        let encoding = (source.encoding != Encoding::UTF_8).then(|| source.encoding.name());
        let root = self.add_nodes(db, names, source.root)?;
        let row = (&version.blob, self.repo, language, root, encoding, source.error_line, self.reading);
        db.run("INSERT OR IGNORE INTO _sources VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)", row).map(drop)
    }

    fn derive(&mut self, db: &Database, names: &mut Names, entry: &Entry<'_>) -> Result<Derived> {
        let (file, sides) = (entry.file, [entry.file.old.as_ref(), entry.file.new.as_ref()]);
        let (mut paths, mut modules) = ([None; 2], [None; 2]);
        for (side, version) in sides.into_iter().enumerate().filter_map(|(side, version)| Some((side, version?))) {
            paths[side] = Some(names.path_id(db, &version.path)?);
            let tree = file.language.zip(version.source);
            let module = tree.and_then(|(language, tree)| module_of(language, &version.path, self.dag.node(tree.root)));
            modules[side] = module.map(|name| names.module_id(db, name)).transpose()?;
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
        for version in file.versions() {
            self.add_source(db, names, file, version)?;
        }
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
        add_hunks(db, id, entry.lines).map(|()| id)
    }

    /// Gives the row that an earlier release stored all that it lacks.
    pub(super) fn complete(&mut self, db: &Database, names: &mut Names, id: i64, entry: &Entry<'_>) -> Result<()> {
        for version in entry.file.versions().filter(|version| version.text.is_some()) {
            if db.source_row(self.repo, &version.blob, None, self.reading)?.is_none() {
                self.add_source(db, names, entry.file, version)?;
            }
        }
        let Derived { modules, modes, counts, life, is_generated, .. } = self.derive(db, names, entry)?;
        let sql = "UPDATE _files SET (is_generated, life_id, added_lines, deleted_lines, old_mode, new_mode, old_module, new_module)
                   = (?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?";
        db.run(sql, (is_generated, life, counts[0], counts[1], modes[0], modes[1], modules[0], modules[1], id))?;
        add_hunks(db, id, entry.lines)
    }
}

fn add_hunks(db: &Database, file: i64, lines: Option<&LineDiff>) -> Result<()> {
    let mut statement = db.connection.prepare_cached("INSERT INTO _hunks VALUES (?, ?, ?, ?, ?)")?;
    for hunk in lines.iter().flat_map(|lines| &lines.0) {
        statement.execute((file, hunk.old[0], hunk.new[0], hunk.old[1], hunk.new[1]))?;
    }
    Ok(())
}
