//! Stores mined commits together with their nodes.

use std::sync::Arc;

use hashbrown::HashMap;
use rusqlite::params;
use treering_analyses::Facts;
use treering_change::{CommitChange, FileChange};
use treering_dag::{Dag, Encoder, EntryChange, NodeId};
use treering_syntax::{Encoding, Language};

use super::commit_ids::CommitIds;
use super::lineage::Lineage;
use super::rows::{Rows, add_problem};
use crate::error::Result;
use crate::schema::chunk_ids;
use crate::{CommitId, Database, Reading, Repo, StoredDag};

/// How a commit's root folder is made.
#[derive(Debug)]
pub struct Snapshot {
    /// The stored commit to start from, or `None` to start from nothing.
    pub base: Option<String>,
    /// What differs from there, over all files.
    pub changes: Vec<EntryChange>,
}

/// A commit on its way into the database. It replaces any stored version of itself.
#[derive(Debug)]
pub struct NewCommit {
    /// What it did.
    pub change: CommitChange,
    /// What analyses found in that.
    pub facts: Arc<Facts>,
    /// Its tree, unless part of that is missing.
    pub snapshot: Option<Snapshot>,
    /// The objects that it needs and the clone lacks.
    pub missing: Vec<String>,
}

/// Adds commits to one repository, in its current reading. After an error it must be dropped.
pub struct Writer<'a> {
    db: &'a mut Database,
    state: State<'a>,
}

struct State<'a> {
    repo: i64,
    reading: Reading,
    encoder: Encoder,
    roots: HashMap<String, NodeId>,
    /// The blob whose tree was stored last for each path.
    latest: HashMap<String, String>,
    lineage: Lineage<'a>,
    rows: Rows<'a>,
}

impl<'a> Writer<'a> {
    /// A writer that extends `stored`, which was loaded into `dag`.
    pub fn new(db: &'a mut Database, repo: &Repo, dag: &'a Dag, stored: StoredDag) -> Result<Self> {
        let state = State {
            repo: repo.id,
            reading: db.current_reading(repo)?,
            encoder: stored.encoder,
            roots: stored.roots,
            latest: HashMap::new(),
            lineage: Lineage::new(db, repo, dag)?,
            rows: Rows::new(db, dag)?,
        };
        Ok(Self { db, state })
    }

    /// Stores commits, parents first, together with the nodes that they need.
    pub fn write<'c>(&mut self, commits: impl IntoIterator<Item = &'c NewCommit>) -> Result<()> {
        let (db, state) = (&*self.db, &mut self.state);
        db.transaction(|| {
            for commit in commits {
                state.write_commit(db, commit)?;
            }
            for chunk in state.encoder.take_chunks() {
                let id = chunk_ids(state.repo).start() + i64::from(chunk.first);
                db.run("INSERT INTO _chunks VALUES (?1, ?2)", (id, chunk.bytes))?;
            }
            Ok(())
        })
    }
}

impl State<'_> {
    fn write_commit(&mut self, db: &Database, new: &NewCommit) -> Result<()> {
        let change = &new.change;
        let sql = "SELECT id FROM _commits WHERE sha = ?1 AND repo_id = ?2";
        if let Some(id) = db.first(sql, (&change.commit.sha, self.repo), |row| row.get(0))? {
            db.forget_commits(&[CommitId { id, repo: self.repo }])?;
        }
        let is_boundary = change.commit.parents.iter().any(|parent| new.missing.contains(parent));
        let declarations = self.lineage.record(db, &mut self.rows.names, change, is_boundary)?;
        let commit = self.add_commit(db, new)?;
        for problem in &change.problems {
            add_problem(db, commit, None, problem)?;
        }
        let ids = CommitIds {
            commit,
            first_file: self.add_files(db, commit, &change.files)?,
            files: &change.files,
            declarations,
        };
        self.rows.add_changes(db, &ids, &change.declarations.changed)?;
        self.rows.add_facts(db, &ids, &new.facts)?;
        change.diffs.iter().try_for_each(|(settings, diff)| self.rows.add_diff(db, &ids, settings, diff))
    }

    fn add_nodes(&mut self, db: &Database, root: NodeId) -> Result<u32> {
        let dag = self.rows.dag;
        self.encoder.add(dag, root, |kind| self.rows.names.kind_id(db, dag, kind))
    }

    fn add_commit(&mut self, db: &Database, commit: &NewCommit) -> Result<i64> {
        let meta = &commit.change.commit;
        let root = commit.snapshot.as_ref().and_then(|snapshot| {
            let base = match &snapshot.base {
                Some(base) => Some(*self.roots.get(base)?),
                None => None,
            };
            Some(self.rows.dag.change_directory(base, &snapshot.changes))
        });
        self.roots.extend(root.map(|root| (meta.sha.clone(), root)));
        let root = root.map(|root| self.add_nodes(db, root)).transpose()?;

        let author = (self.repo, &meta.author_name, &meta.author_email);
        db.run("INSERT OR IGNORE INTO _people VALUES (NULL, ?1, ?2, ?3, ?2, ?3)", author)?;
        db.run(
            "INSERT INTO _commits VALUES (NULL, ?1, ?4,
             (SELECT id FROM _people WHERE (repo_id, raw_name, raw_email) = (?1, ?2, ?3)), ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)",
            params![
                author.0,
                author.1,
                author.2,
                meta.sha,
                meta.author_time,
                meta.commit_time,
                meta.parents.len() > 1,
                root,
                meta.message,
                self.rows.next_change,
                self.rows.next_change + commit.change.declarations.changed.len() as i64,
                commit.facts.analyses().0,
                self.reading
            ],
        )?;
        let id = db.connection.last_insert_rowid();
        for (position, parent) in (0..).zip(&meta.parents) {
            db.run("INSERT INTO _parents VALUES (?1, ?2, ?3)", (id, position, parent))?;
        }
        for object in &commit.missing {
            db.run("INSERT OR IGNORE INTO _missing VALUES (?1, ?2)", (id, object))?;
        }
        Ok(id)
    }

    /// Returns the id of the first.
    fn add_files(&mut self, db: &Database, commit: i64, files: &[FileChange]) -> Result<i64> {
        let mut add_file =
            db.connection.prepare_cached("INSERT INTO _files VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)")?;
        let mut add_source =
            db.connection.prepare_cached("INSERT OR IGNORE INTO _sources VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)")?;
        let mut first = None;
        for file in files {
            let language = file.language.map(Language::name);
            for (version, source) in file.versions().filter_map(|version| Some((version, version.source?))) {
                // A path's old side is mostly what its last commit stored.
                if self.latest.get(&version.path) == Some(&version.blob) {
                    continue;
                }
                self.latest.entry_ref(&version.path).or_default().clone_from(&version.blob);
                let encoding = (source.encoding != Encoding::UTF_8).then(|| source.encoding.name());
                let root = self.add_nodes(db, source.root)?;
                add_source.execute((
                    &version.blob,
                    self.repo,
                    language,
                    root,
                    encoding,
                    source.error_line,
                    self.reading,
                ))?;
            }
            let [old, new] = [&file.old, &file.new].map(Option::as_ref);
            let [old_path, new_path] =
                [old, new].map(|side| side.map(|version| self.rows.names.path_id(db, &version.path)).transpose());
            let [old_blob, new_blob] = [old, new].map(|side| side.map(|version| &version.blob));
            let status = file.status().name();
            add_file.execute((
                commit,
                status,
                language,
                file.is_parsed(),
                old_path?,
                new_path?,
                old_blob,
                new_blob,
                file.is_generated(self.rows.dag),
            ))?;
            first.get_or_insert(db.connection.last_insert_rowid());
        }
        Ok(first.unwrap_or_default())
    }
}
