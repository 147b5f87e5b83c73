//! Stores mined commits together with their nodes.

use hashbrown::{HashMap, HashSet};
use rusqlite::params;
use treering_change::CommitChange;
use treering_dag::Dag;

use super::commit_ids::CommitIds;
use super::files::{Entry, Files};
use super::identities::UNSEEN;
use super::lineage::{Lineage, Recorded};
use super::new_commit::NewCommit;
use super::packer::{Packed, PackedCommit};
use super::rivals::Rivals;
use super::rows::{Rows, add_problem};
use super::signatures::{add_trailers, signature};
use crate::error::Result;
use crate::{CommitId, Database, Reading, Repo};

/// Adds commits to one repository, in its current reading. An error undoes all since its last commit, and it must then be dropped.
///
/// Writers of other repositories may use the same connection whenever this one has committed.
pub struct Writer<'a> {
    repo: i64,
    reading: Reading,
    files: Files<'a>,
    lineage: Lineage<'a>,
    rows: Rows<'a>,
    /// The connection's count of changed rows when this writer last had it.
    changes: u64,
    /// The rows in its open transaction.
    unsaved: u64,
    /// Whether the repository had no commit when this writer began, so that each comes after its parents.
    is_first_run: bool,
}

impl<'a> Writer<'a> {
    /// A writer of commits whose trees are in `dag`.
    pub fn new(db: &Database, repo: &Repo, dag: &'a Dag) -> Result<Self> {
        Ok(Self {
            repo: repo.id,
            reading: db.current_reading(repo)?,
            files: Files::new(db, repo, dag)?,
            lineage: Lineage::new(db, repo, dag)?,
            rows: Rows::new(db, dag)?,
            changes: db.changes(),
            unsaved: 0,
            is_first_run: db.first_commit(repo)?.is_none(),
        })
    }

    /// Stores commits, parents first, together with the nodes that they need. They are safe once [`Self::commit`] is
    /// called. Returns the number of rows that wait for that.
    pub fn write<'c>(
        &mut self,
        db: &Database,
        commits: impl IntoIterator<Item = &'c NewCommit>,
        packed: &Packed,
    ) -> Result<u64> {
        // Repositories share the names and the numbering of rows, so another's turn outdates what is known of those.
        let before = db.changes();
        if before != self.changes {
            self.rows = Rows::new(db, self.rows.dag)?;
        }
        db.begin()?;
        db.undoing(|| {
            // A file that is renamed into another language has its former tree read back, which may be of this very batch.
            packed.chunks.store(db, self.repo)?;
            for (commit, packed) in commits.into_iter().zip(&packed.commits) {
                self.write_commit(db, commit, packed)?;
            }
            self.rows.flush(db)?;
            self.files.flush(db)
        })?;
        self.changes = db.changes();
        self.unsaved += self.changes - before;
        Ok(self.unsaved)
    }

    /// Ends the open transaction, and keeps what it wrote.
    pub fn commit(&mut self, db: &Database) -> Result<()> {
        self.unsaved = 0;
        db.undoing(|| db.end(true))
    }

    fn write_commit(&mut self, db: &Database, new: &NewCommit, packed: &PackedCommit) -> Result<()> {
        let change = &new.change;
        let sql = "SELECT id, id IN (SELECT commit_id FROM _fixes) FROM _commits WHERE sha = ?1 AND repo_id = ?2";
        let replaced: Option<(i64, bool)> = db.first(sql, (&change.commit.sha, self.repo), |row| row.try_into())?;
        if let Some((id, _)) = replaced {
            self.rows.forget(db, CommitId { id, repo: self.repo })?;
        }
        let is_boundary = change.commit.parents.iter().any(|parent| new.missing.contains(parent));
        let Recorded { ids: declarations, has_known } =
            self.lineage.record(db, &mut self.rows.names, change, is_boundary)?;
        let commit = self.add_commit(db, new, packed.root.map(|root| root.1))?;
        if replaced.is_some_and(|(_, had_origins)| had_origins) {
            db.run("INSERT INTO _fixes VALUES (?1, 1)", [commit])?;
        }
        self.separate_rivals(db, (change, packed), commit, has_known)?;
        for problem in &change.problems {
            add_problem(db, commit, None, problem)?;
        }
        let ids = CommitIds {
            commit,
            first_file: self.add_files(db, commit, (change, packed), is_boundary)?,
            files: &change.files,
            declarations,
        };
        self.rows.add_changes(db, &ids, &change.declarations.changed)?;
        self.rows.add_facts(db, &ids, &new.facts)?;
        change.diffs.iter().try_for_each(|(settings, diff)| self.rows.add_diff(db, &ids, settings, diff))
    }

    /// Searches a commit's tree if it may have two declarations of one life, and notes if its children's now may.
    fn separate_rivals(
        &self,
        db: &Database,
        (change, packed): (&CommitChange, &PackedCommit),
        commit: i64,
        has_known: bool,
    ) -> Result<()> {
        let sql = "UPDATE _repos SET unchecked_before = ?3 WHERE id = ?2 AND EXISTS (SELECT 1 FROM _parents p CROSS JOIN _commits c
                   ON c.id = p.commit_id WHERE p.parent_sha = ?1 AND c.repo_id = ?2 AND c.reading = _repos.reading)";
        if !self.is_first_run {
            db.run(sql, (&change.commit.sha, self.repo, commit))?;
        }
        let Some((root, _)) = packed.root.filter(|_| has_known || change.commit.parents.len() > 1) else {
            return Ok(());
        };
        let own: HashSet<_> = change.files.iter().map(|file| file.path()).collect();
        let (root, parent) = (self.rows.dag.node(root), packed.base.map(|base| self.rows.dag.node(base)));
        Rivals { db, identities: &self.lineage.identities, root }.separate(parent, |path| own.contains(path))
    }

    /// Returns the id of the first.
    fn add_files(
        &mut self,
        db: &Database,
        commit: i64,
        (change, packed): (&CommitChange, &PackedCommit),
        is_boundary: bool,
    ) -> Result<i64> {
        let rank = change.commit.commit_time.saturating_add(if is_boundary { UNSEEN } else { 0 });
        let mut others: HashMap<&str, Vec<_>> = HashMap::new();
        for file in change.declarations.others.iter().flat_map(|(files, _)| files).filter(|file| file.new.is_some()) {
            others.entry(file.path()).or_default().extend(&file.old);
        }
        let mut first = None;
        for ((file, lines), packed) in change.files.iter().zip(&change.lines).zip(&packed.files) {
            let others = file.new.as_ref().and_then(|new| others.remove(&*new.path)).unwrap_or_default();
            let entry = Entry { file, packed, lines: lines.as_ref(), others, rank };
            first.get_or_insert(self.files.add(db, &mut self.rows.names, commit, &entry)?);
        }
        Ok(first.unwrap_or_default())
    }

    fn add_commit(&mut self, db: &Database, commit: &NewCommit, root: Option<u32>) -> Result<i64> {
        let meta = &commit.change.commit;
        let author = db.person_id(self.repo, &meta.author_name, &meta.author_email)?;
        let (committer, author_offset, commit_offset, by_release_tool) = signature(db, self.repo, meta)?;
        let (first_change, changes) = (self.rows.next_change, commit.change.declarations.changed.len() as i64);
        #[rustfmt::skip]
        let row = params![
            self.repo, meta.sha, author, meta.author_time, meta.commit_time, meta.parents.len() > 1, root, meta.message,
            first_change, first_change + changes, commit.facts.analyses().0, self.reading,
            committer, author_offset, commit_offset, by_release_tool,
        ];
        db.run("INSERT INTO _commits VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)?;
        let id = db.connection.last_insert_rowid();
        add_trailers(db, id, meta)?;
        for (position, parent) in (0..).zip(&meta.parents) {
            db.run("INSERT INTO _parents VALUES (?1, ?2, ?3)", (id, position, parent))?;
        }
        for object in &commit.missing {
            db.run("INSERT OR IGNORE INTO _missing VALUES (?1, ?2)", (id, object))?;
        }
        Ok(id)
    }
}
