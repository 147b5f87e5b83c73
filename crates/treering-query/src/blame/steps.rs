//! One step back: the commit that made a file version, and the files that its code came from.

use std::cell::OnceCell;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use treering_change::{FileChange, Version};
use treering_dag::Cache;
use treering_db::{CommitId, Nodes, Result, StoredFile};
use treering_syntax::{Language, ParseSettings, Source};

use super::script::Script;
use crate::Queries;
use crate::graph::Graph;
use crate::returns::Returns;

/// The most files that are searched for code which came from elsewhere.
const DONORS: u32 = 32;

/// The commits whose changes are passed over, as those of a formatter are.
#[derive(Clone, Debug)]
pub enum IgnoreRevs {
    /// Those that the repository's `.git-blame-ignore-revs` listed when it was mined, and these.
    Listed(Vec<String>),
    /// None at all.
    Off,
}

impl Default for IgnoreRevs {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

pub(super) struct Steps<'a> {
    pub db: &'a Queries,
    pub nodes: Arc<Nodes>,
    pub repo: i64,
    /// The rows of the commits that are passed over.
    pub ignored: HashSet<i64>,
    /// Most versions were made just once, and need none.
    graph: OnceCell<Graph>,
    /// The old side of one step is the new side of the next.
    versions: Cache<(String, String), Version>,
    /// For a path, each blob that it has had, with the row of that change. They are sorted.
    paths: Cache<String, Arc<[(String, i64)]>>,
    commits: Cache<i64, Arc<Stop>>,
    pub returns: Returns,
    /// The version of each language's table in the repository's latest reading.
    tables: HashMap<String, String>,
}

/// What all steps through one commit share.
pub(super) struct Stop {
    /// `None` for one that is not stored.
    pub parents: Vec<Option<i64>>,
    /// Its script, if that is what matching its files now would give.
    pub script: Option<Script>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(db: &'a Queries, repo: i64, ignore: &IgnoreRevs) -> Result<Self> {
        let mut ignored = HashSet::new();
        if let IgnoreRevs::Listed(more) = ignore {
            for sha in db.ignored(repo)?.iter().chain(more) {
                let sql = "SELECT id FROM _commits WHERE sha = ?1 AND repo_id = ?2";
                ignored.extend(db.first::<i64>(sql, (sha, repo), |row| row.get(0))?);
            }
        }
        let sql = "SELECT key, value FROM _repos r, json_each(scope, '$.grammars') WHERE r.id = ?1";
        let tables = db.all(sql, [repo], |row| row.try_into())?;
        let (versions, paths, commits) = (Cache::new(1 << 16), Cache::new(1 << 18), Cache::new(16 << 20));
        Ok(Self {
            db,
            nodes: db.nodes(repo),
            repo,
            ignored,
            graph: OnceCell::new(),
            versions,
            paths,
            commits,
            tables,
            returns: Returns::default(),
        })
    }

    /// Lets go of the nodes if they have outgrown their cache. None of them may be held.
    pub(super) fn make_room(&mut self) {
        let nodes = self.db.nodes(self.repo);
        if !Arc::ptr_eq(&nodes, &self.nodes) {
            (self.nodes, self.versions) = (nodes, Cache::new(1 << 16));
        }
    }

    pub(super) fn stop(&self, commit: i64) -> Result<Arc<Stop>> {
        if let Some(known) = self.commits.get(&commit) {
            return Ok(known);
        }
        // The first version of the rules invented changes, and a diff that met its budget is coarse.
        let sql = "SELECT d.id FROM _commits c JOIN _repos r ON r.id = c.repo_id JOIN _diffs d ON d.commit_id = c.id
                   WHERE c.id = ?1 AND c.reading = r.reading AND r.rules > 1 AND d.matcher_id = (SELECT id FROM _matchers WHERE name = 'auto')
                     AND NOT EXISTS (SELECT 1 FROM _problems WHERE commit_id = c.id AND matcher_id = d.matcher_id)";
        let script =
            self.db.first(sql, [commit], |row| row.get(0))?.map(|diff| Script::load(self.db, diff)).transpose()?;
        let stop = Arc::new(Stop { parents: self.parents(commit)?, script });
        self.commits.put(commit, stop.clone(), stop.script.as_ref().map_or(64, Script::bytes));
        Ok(stop)
    }

    /// Whether the stored trees of a language are those that this build would make.
    pub(super) fn is_current(&self, language: &Language) -> bool {
        self.tables.get(language.name()).is_some_and(|version| version == language.version())
    }

    fn versions_of(&self, path: &str) -> Result<Arc<[(String, i64)]>> {
        if let Some(known) = self.paths.get(&path.into()) {
            return Ok(known);
        }
        let sql =
            "SELECT new_blob, id FROM _files WHERE new_path = (SELECT id FROM _paths WHERE path = ?1) ORDER BY 1, 2";
        let all: Arc<[_]> = self.db.all(sql, [path], |row| row.try_into())?;
        self.paths.put(path.into(), all.clone(), all.len() + 1);
        Ok(all)
    }

    /// The change that gave a commit its version of a file. With `is_sure`, no lone candidate is taken on trust.
    pub(super) fn maker(&self, at: i64, path: &str, blob: &str, is_sure: bool) -> Result<Option<StoredFile>> {
        let versions = self.versions_of(path)?;
        let same =
            &versions[versions.partition_point(|own| *own.0 < *blob)..versions.partition_point(|own| *own.0 <= *blob)];
        let mut all = Vec::new();
        for (_, row) in same {
            all.extend(self.db.stored_files(
                "f.id = ?1 AND (SELECT repo_id FROM _commits WHERE id = commit_id) = ?2",
                (row, self.repo),
            )?);
        }
        let is_earlier = |one: &StoredFile| {
            let sql = "SELECT a.id <= b.id AND a.commit_time <= b.commit_time FROM _commits a, _commits b WHERE a.id = ?1 AND b.id = ?2";
            self.db.first(sql, (one.commit, at), |row| row.get::<_, bool>(0))
        };
        if all.is_empty() || (all.len() == 1 && !is_sure && is_earlier(&all[0])? == Some(true)) {
            return Ok(all.pop());
        }
        let graph = match self.graph.get() {
            Some(graph) => graph,
            None => Graph::load(self.db, self.repo).map(|graph| self.graph.get_or_init(|| graph))?,
        };
        let nearest = graph.nearest(at, &Vec::from_iter(all.iter().map(|file| file.commit)));
        Ok(all.into_iter().find(|file| Some(file.commit) == nearest))
    }

    /// A commit's parents, `None` for one that is not stored.
    pub(super) fn parents(&self, commit: i64) -> Result<Vec<Option<i64>>> {
        let sql = "SELECT c.id FROM _parents p LEFT JOIN _commits c ON (c.sha, c.repo_id) = (p.parent_sha, ?2)
                   WHERE p.commit_id = ?1 ORDER BY position";
        self.db.all(sql, (commit, self.repo), |row| row.get(0))
    }

    /// Whether a commit's parent is missing from the clone, so that it only seems to add its files.
    pub(super) fn is_boundary(&self, commit: i64) -> Result<bool> {
        let sql = "SELECT 1 FROM _missing m JOIN _parents p ON p.commit_id = m.commit_id AND p.parent_sha = m.object
                   WHERE m.commit_id = ?1";
        Ok(self.db.first(sql, [commit], |_| Ok(()))?.is_some())
    }

    /// A version with a tree to match: its syntax as this build reads it, or else its lines.
    pub(super) fn read(&self, path: &str, blob: &str) -> Result<Version> {
        let key = (path.to_owned(), blob.to_owned());
        if let Some(known) = self.versions.get(&key) {
            return Ok(known);
        }
        let (mut version, dag) = (self.db.version(&self.nodes, self.repo, path, blob.into())?.0, &self.nodes.dag);
        if let Some(text) = version.text {
            let lines = Source::of_lines(dag, text.text(dag).as_bytes(), &ParseSettings::unlimited());
            version.source = lines.ok().map(|lines| Source { encoding: text.encoding, ..lines });
        }
        self.versions.put(key, version.clone(), 1);
        Ok(version)
    }

    /// The same for both sides of a change. An old side with no tree counts as absent.
    pub(super) fn read_file(&self, file: &FileChange) -> Result<FileChange> {
        let [old, new] =
            [&file.old, &file.new].map(|side| side.as_ref().map(|own| self.read(&own.path, &own.blob)).transpose());
        Ok(FileChange { old: old?.filter(|old| old.source.is_some()), new: new?, ..file.clone() })
    }

    /// The other files of a commit from which its stored diff has code go into this one.
    pub(super) fn donors(&self, file: &StoredFile) -> Result<Vec<FileChange>> {
        if self
            .db
            .first(
                "SELECT 1 FROM _files WHERE commit_id = ?1 AND id <> ?2 AND parsed AND old_path",
                (file.commit, file.id),
                |_| Ok(()),
            )?
            .is_none()
        {
            return Ok(Vec::new());
        }
        let condition = "f.id <> ?2 AND f.id IN (
            SELECT old_file FROM _diffs d JOIN _edits e ON e.id >= d.first_edit AND e.id < d.end_edit WHERE d.commit_id = ?1 AND +new_file = ?2
            UNION SELECT old_file FROM _diffs d JOIN _extra_mappings x ON x.diff_id = d.id WHERE d.commit_id = ?1 AND new_file = ?2
        ) ORDER BY f.id LIMIT ?3";
        self.db
            .stored_files(condition, (file.commit, file.id, DONORS))?
            .iter()
            .map(|donor| self.read_file(&donor.file))
            .collect()
    }

    /// The version that one of a merge's further parents has of a file, under any name that the file has had.
    pub(super) fn version_in(&self, parent: i64, file: &StoredFile) -> Result<Option<Version>> {
        let sql = "SELECT DISTINCT path FROM _files own JOIN _lives a ON a.id = own.life_id JOIN _lives b ON b.key = a.key
                   JOIN _files f ON f.life_id = b.id JOIN _paths p ON p.id = f.new_path WHERE own.id = ?1 ORDER BY path";
        let parent = CommitId { id: parent, repo: self.repo };
        let find =
            |path: &str| self.nodes.blob_at(self.db, parent, path).ok().flatten().map(|blob| self.read(path, &blob));
        let found = match find(file.file.path()) {
            None => self.db.all::<String, Vec<_>>(sql, [file.id], |row| row.get(0))?.iter().find_map(|path| find(path)),
            found => found,
        };
        Ok(found.transpose()?.filter(|version| version.source.is_some()))
    }

    /// Each name that a commit replaced by another wherever it was used.
    pub(super) fn renames(&self, commit: i64) -> Result<HashSet<(Vec<u8>, Vec<u8>)>> {
        let sql = "SELECT coalesce(old_name, old_member, old_class), coalesce(new_name, new_member, new_class) FROM _refactorings
                   WHERE commit_id = ?1 AND type LIKE '%Rename%'";
        self.db.all(sql, [commit], |row| {
            let name = |at| Ok::<_, rusqlite::Error>(row.get_ref(at)?.as_bytes_or_null()?.unwrap_or_default().to_vec());
            Ok((name(0)?, name(1)?))
        })
    }
}
