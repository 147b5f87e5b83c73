//! Stores mined commits, a batch to a transaction.

use hashbrown::HashMap;
use rusqlite::{Statement, params};
use treering_dag::{Dag, Encoder, EntryChange, Kind, NodeId};
use treering_diff::{Change, MatchSettings};
use treering_report::{Commit, FileChange, Problem};
use treering_syntax::{Encoding, Language};

use crate::declaration_rows::{Name, Slot};
use crate::error::{DbError, Result};
use crate::lineage::{CommitIds, Lineage};
use crate::nodes::chunk_ids;
use crate::rows::End;
use crate::{Analyses, CommitRows, Database, Repo, StoredDag, patterns, verdicts};

/// How a commit's root folder is made.
#[derive(Debug)]
pub struct Snapshot {
    /// The stored commit to start from, or `None` to start from nothing.
    pub base: Option<String>,
    /// What differs from there, over all files.
    pub changes: Vec<EntryChange>,
}

/// A commit on its way into the database.
#[derive(Debug)]
pub struct NewCommit {
    /// Its metadata.
    pub meta: Commit,
    /// Its tree, unless part of that is missing.
    pub snapshot: Option<Snapshot>,
    /// The objects that it needs and the clone lacks.
    pub missing: Vec<String>,
    /// Whether it replaces a stored version that lacked objects.
    pub replaces: bool,
    /// Whether it is stored with this matcher's diff, and only lacks an analysis.
    pub amends: bool,
}

/// Adds one matcher's results for one repository. After an error it must be dropped.
pub struct Writer<'a> {
    db: &'a mut Database,
    state: State<'a>,
}

struct State<'a> {
    dag: &'a Dag,
    repo: i64,
    matcher: i64,
    analyses: Analyses,
    encoder: Encoder,
    kinds: KindIds,
    lineage: Lineage,
    roots: HashMap<String, NodeId>,
    next_edit: i64,
    next_change: i64,
}

/// The stored number of each kind of the DAG, or zero.
#[derive(Default)]
struct KindIds(Vec<u32>);

impl KindIds {
    #[inline]
    fn get(&mut self, db: &Database, dag: &Dag, kind: Kind) -> Result<u32> {
        if let Some(&id) = self.0.get(kind.index()).filter(|&&id| id != 0) {
            return Ok(id);
        }
        let info = dag.kind_info(kind);
        let id = db.find_or_add("_kinds", "language, name", "?1, ?2", &[&info.namespace, &info.name])? as u32;
        self.0.resize(self.0.len().max(kind.index() + 1), 0);
        self.0[kind.index()] = id;
        Ok(id)
    }
}

impl<'a> Writer<'a> {
    /// A writer that extends `stored`, which was loaded into `dag`.
    pub fn new(
        db: &'a mut Database,
        repo: &Repo,
        dag: &'a Dag,
        stored: &mut StoredDag,
        settings: &MatchSettings,
        analyses: Analyses,
    ) -> Result<Self> {
        let flags: serde_json::Map<_, _> =
            settings.flags().into_iter().map(|(flag, value)| (flag.into(), value.into())).collect();
        let flags = serde_json::Value::from(flags).to_string();
        db.run("INSERT OR IGNORE INTO _matchers (name, settings) VALUES (?1, ?2)", (settings.label(), flags))?;
        let state = State {
            dag,
            repo: repo.id,
            matcher: db.find_or_add("_matchers", "name", "?1", &[&settings.label()])?,
            analyses,
            encoder: std::mem::take(&mut stored.encoder),
            kinds: KindIds::default(),
            lineage: Lineage::new(repo.id),
            roots: std::mem::take(&mut stored.roots),
            next_edit: db.next_id("_edits")?,
            next_change: db.next_id("_declaration_changes")?,
        };
        Ok(Self { db, state })
    }

    /// Stores commits, parents first, together with the nodes that they need.
    pub fn write(&mut self, commits: &[CommitRows]) -> Result<()> {
        let (db, state) = (&*self.db, &mut self.state);
        db.transaction(|| {
            for rows in commits {
                state.write_commit(db, rows)?;
            }
            for chunk in state.encoder.take_chunks() {
                db.run(
                    "INSERT INTO _chunks VALUES (?1, ?2)",
                    (chunk_ids(state.repo).start() + i64::from(chunk.first), chunk.bytes),
                )?;
            }
            Ok(())
        })
    }
}

impl State<'_> {
    fn write_commit(&mut self, db: &Database, rows: &CommitRows) -> Result<()> {
        let sql = "SELECT id, (SELECT coalesce(min(id), 0) FROM _files WHERE commit_id = c.id), analyses
                   FROM _commits c WHERE sha = ?1 AND repo_id = ?2";
        let stored: Option<(i64, i64, u8)> = db.first(sql, (&rows.commit.meta.sha, self.repo), |row| row.try_into())?;
        let NewCommit { meta, missing, replaces, amends, .. } = &rows.commit;
        let is_boundary = meta.parents.iter().any(|parent| missing.contains(parent));
        let ids = self.lineage.record(db, &rows.files, &rows.declarations, meta.commit_time, is_boundary)?;
        let (commit, first_file, analyses) = match stored {
            // An earlier run has stored all that does not depend on the matcher.
            Some(ids) if !replaces => {
                db.run("UPDATE _commits SET analyses = analyses | ?2 WHERE id = ?1", (ids.0, self.analyses.0))?;
                ids
            }
            _ => {
                db.forget_commits(stored.map(|(id, ..)| crate::CommitId { id, repo: self.repo }).as_slice())?;
                let commit = self.add_commit(db, &rows.commit, rows.declarations.changes.len())?;
                rows.problems.iter().try_for_each(|problem| add_problem(db, commit, None, problem))?;
                let first_file = self.add_files(db, commit, &rows.files)?;
                self.add_changes(db, (commit, first_file), rows, &ids)?;
                (commit, first_file, 0)
            }
        };
        if !Analyses(analyses).has(Analyses::PATTERNS) {
            patterns::store(db, (commit, first_file), &rows.declarations.patterns)?;
        }
        for row in rows.declarations.changes.iter().filter(|_| !Analyses(analyses).has(Analyses::VERDICTS)) {
            if let (Some(judgement), Some((.., old)), Some((slot, name, new))) = (&row.judgement, &row.old, &row.new) {
                let method = (ids.get(1, *slot), self.name_id(db, &rows.files, 1, *slot, name)?);
                verdicts::store(db, (commit, first_file), method, [old, new], judgement)?;
            }
        }
        if *amends { Ok(()) } else { self.add_diff(db, (commit, first_file), rows, &ids) }
    }

    fn name_id(&mut self, db: &Database, files: &[FileChange], side: usize, slot: Slot, name: &Name) -> Result<i64> {
        let file = &files[slot.0 as usize];
        let version = if side == 0 { &file.old } else { &file.new };
        self.lineage.name_id(db, version.as_ref().map_or("", |version| &version.path), name)
    }

    fn add_changes(
        &mut self,
        db: &Database,
        (commit, first_file): (i64, i64),
        rows: &CommitRows,
        ids: &CommitIds,
    ) -> Result<()> {
        let sql = "INSERT INTO _declaration_changes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        let mut statement = db.connection.prepare_cached(sql)?;
        statement.raw_bind_parameter(2, commit)?;
        for row in &rows.declarations.changes {
            let sides = [row.old.as_ref(), row.new.as_ref()];
            let own = usize::from(row.new.is_some() && !row.changes.has(Change::Inlined));
            statement.raw_bind_parameter(1, self.next_change)?;
            statement.raw_bind_parameter(3, sides[own].and_then(|(slot, ..)| ids.get(own, *slot)))?;
            statement.raw_bind_parameter(4, row.changes.0)?;
            for (side, at) in [5, 11].into_iter().enumerate() {
                let name =
                    sides[side].map(|(slot, name, _)| self.name_id(db, &rows.files, side, *slot, name)).transpose()?;
                let end = sides[side].map(|(.., end)| end);
                statement.raw_bind_parameter(at, end.map(|end| first_file + i64::from(end.file)))?;
                statement.raw_bind_parameter(at + 1, name)?;
                bind_span(&mut statement, at + 2, end)?;
            }
            statement.raw_execute()?;
            self.next_change += 1;
        }
        Ok(())
    }

    fn add_nodes(&mut self, db: &Database, root: NodeId) -> Result<u32> {
        self.encoder.add(self.dag, root, |kind| self.kinds.get(db, self.dag, kind))
    }

    fn add_commit(&mut self, db: &Database, commit: &NewCommit, changes: usize) -> Result<i64> {
        let meta = &commit.meta;
        let root = commit.snapshot.as_ref().and_then(|snapshot| {
            let base = match &snapshot.base {
                Some(base) => Some(*self.roots.get(base)?),
                None => None,
            };
            Some(self.dag.change_directory(base, &snapshot.changes))
        });
        self.roots.extend(root.map(|root| (meta.sha.clone(), root)));
        let root = root.map(|root| self.add_nodes(db, root)).transpose()?;

        let author = (self.repo, &meta.author_name, &meta.author_email);
        db.run("INSERT OR IGNORE INTO _people VALUES (NULL, ?1, ?2, ?3, ?2, ?3)", author)?;
        db.run(
            "INSERT INTO _commits VALUES (NULL, ?1, ?4,
             (SELECT id FROM _people WHERE (repo_id, raw_name, raw_email) = (?1, ?2, ?3)), ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)",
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
                self.next_change,
                self.next_change + changes as i64,
                self.analyses.0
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
            db.connection.prepare_cached("INSERT INTO _files VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)")?;
        let mut add_source =
            db.connection.prepare_cached("INSERT OR IGNORE INTO _sources VALUES (?1, ?2, ?3, ?4, ?5, ?6)")?;
        let mut first = None;
        for file in files {
            let language = file.language.map(Language::name);
            for (version, source) in file.versions().filter_map(|version| Some((version, version.source?))) {
                let encoding = (source.encoding != Encoding::UTF_8).then(|| source.encoding.name());
                let root = self.add_nodes(db, source.root)?;
                add_source.execute((&version.blob, self.repo, language, root, encoding, source.error_line))?;
            }
            let [old, new] = [&file.old, &file.new].map(Option::as_ref);
            let [old_path, new_path] =
                [old, new].map(|side| side.map(|version| self.lineage.path_id(db, &version.path)).transpose());
            let [old_blob, new_blob] = [old, new].map(|side| side.map(|version| &version.blob));
            let status = file.status().name();
            add_file.execute((commit, status, language, file.is_parsed(), old_path?, new_path?, old_blob, new_blob))?;
            first.get_or_insert(db.connection.last_insert_rowid());
        }
        Ok(first.unwrap_or_default())
    }

    fn add_diff(
        &mut self,
        db: &Database,
        (commit, first_file): (i64, i64),
        all: &CommitRows,
        ids: &CommitIds,
    ) -> Result<()> {
        let rows = &*all.diff;
        let (first, stats) = (self.next_edit, rows.stats);
        self.next_edit += rows.edits.len() as i64;
        let counts = [stats.insert, stats.delete, stats.update, stats.r#move].map(|count| count as i64);
        db.run(
            "INSERT INTO _diffs VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
            (commit, self.matcher, first, self.next_edit, counts[0], counts[1], counts[2], counts[3]),
        )?;
        let diff = db.connection.last_insert_rowid();
        let declaration = |&(side, slot, ref name): &(usize, Slot, Name)| {
            Ok((ids.get(side, slot), Some(self.name_id(db, &all.files, side, slot, name)?)))
        };
        let enclosing: Vec<_> = rows.enclosing.iter().map(declaration).collect::<Result<_>>()?;
        let sql = "INSERT INTO _edits VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        let mut statement = db.connection.prepare_cached(sql)?;
        statement.raw_bind_parameter(2, diff)?;
        for ((id, edit), &(kind, declaration)) in (first..).zip(&rows.edits).zip(&rows.details) {
            let (declaration, name) = declaration.map(|at| enclosing[at]).unwrap_or_default();
            statement.raw_bind_parameter(1, id)?;
            statement.raw_bind_parameter(3, edit.op as u8)?;
            statement.raw_bind_parameter(4, self.kinds.get(db, self.dag, kind)?)?;
            statement.raw_bind_parameter(5, edit.size)?;
            statement.raw_bind_parameter(6, edit.target.map(|target| target.0))?;
            statement.raw_bind_parameter(7, edit.target.map(|target| target.1))?;
            bind_ends(&mut statement, 8, [edit.old.as_ref(), edit.new.as_ref()], first_file)?;
            statement.raw_bind_parameter(22, declaration)?;
            statement.raw_bind_parameter(23, name)?;
            statement.raw_execute()?;
        }
        for (seq, (extra, relation, kind)) in (0..).zip(&rows.extras) {
            let sql = "INSERT INTO _extra_mappings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
            let mut statement = db.connection.prepare_cached(sql)?;
            statement.raw_bind_parameter(1, diff)?;
            statement.raw_bind_parameter(2, seq)?;
            statement.raw_bind_parameter(3, relation)?;
            statement.raw_bind_parameter(4, self.kinds.get(db, self.dag, *kind)?)?;
            bind_ends(&mut statement, 5, [Some(&extra.old), Some(&extra.new)], first_file)?;
            statement.raw_execute()?;
        }
        rows.problem.map_or(Ok(()), |reason| add_problem(db, commit, Some(self.matcher), &Problem::new(None, reason)))
    }
}

fn add_problem(db: &Database, commit: i64, matcher: Option<i64>, problem: &Problem) -> Result<(), DbError> {
    db.run("INSERT INTO _problems VALUES (NULL, ?1, ?2, ?3, ?4)", (commit, matcher, &problem.path, &problem.reason))
        .map(drop)
}

/// Binds the start, end, line and hash, from parameter `at` on.
fn bind_span(statement: &mut Statement<'_>, at: usize, end: Option<&End>) -> rusqlite::Result<()> {
    statement.raw_bind_parameter(at, end.map(|end| end.start))?;
    statement.raw_bind_parameter(at + 1, end.map(|end| end.end))?;
    statement.raw_bind_parameter(at + 2, end.map(|end| end.line))?;
    statement.raw_bind_parameter(at + 3, end.map(|end| end.hash))
}

/// Binds the seven columns of each end, from parameter `first` on.
fn bind_ends(
    statement: &mut Statement<'_>,
    first: usize,
    ends: [Option<&End>; 2],
    first_file: i64,
) -> rusqlite::Result<()> {
    for (at, end) in [first, first + 7].into_iter().zip(ends) {
        statement.raw_bind_parameter(at, end.map(|end| first_file + i64::from(end.file)))?;
        statement.raw_bind_parameter(at + 1, end.map(|end| end.node))?;
        bind_span(statement, at + 2, end)?;
        statement.raw_bind_parameter(at + 6, end.and_then(|end| end.label.as_deref()))?;
    }
    Ok(())
}
