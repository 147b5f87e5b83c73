//! A repository's commits, with what a search needs of each.

use hashbrown::{HashMap, HashSet};
use treering_dag::{EntryDiff, RecordTable};
use treering_db::{Database, Result};

pub(super) struct Commit {
    pub id: i64,
    pub sha: String,
    pub time: i64,
    /// The record of its root folder.
    pub root: Option<u32>,
    /// Each parent's index, if it is stored.
    parents: Vec<Option<usize>>,
}

/// Newest first.
pub(super) struct Commits(pub Vec<Commit>);

impl Commits {
    pub(super) fn load(db: &Database, repo: i64) -> Result<Self> {
        let sql =
            "SELECT id, sha, commit_time, root FROM _commits WHERE repo_id = ?1 ORDER BY commit_time DESC, id DESC";
        let mut all: Vec<_> = db.all(sql, [repo], |row| {
            Ok(Commit { id: row.get(0)?, sha: row.get(1)?, time: row.get(2)?, root: row.get(3)?, parents: Vec::new() })
        })?;
        let by_id: HashMap<_, _> = all.iter().zip(0..).map(|(commit, at)| (commit.id, at)).collect();
        let by_sha: HashMap<_, _> = all.iter().zip(0..).map(|(commit, at)| (&*commit.sha, at)).collect();
        let sql =
            "SELECT commit_id, parent_sha FROM _parents WHERE commit_id BETWEEN ?1 AND ?2 ORDER BY commit_id, position";
        let links: Vec<(Option<usize>, _)> = db.all(sql, (by_id.keys().min(), by_id.keys().max()), |row| {
            Ok((by_id.get(&row.get::<_, i64>(0)?).copied(), by_sha.get(row.get_ref(1)?.as_str()?).copied()))
        })?;
        drop(by_sha);
        for (child, parent) in links {
            if let Some(child) = child {
                all[child].parents.push(parent);
            }
        }
        Ok(Self(all))
    }

    pub(super) fn first_parent(&self, commit: &Commit) -> Option<&Commit> {
        Some(&self.0[(*commit.parents.first()?)?])
    }

    /// A commit and its first parents, as far as they are stored.
    pub(super) fn main_line(&self, tip: i64) -> Vec<&Commit> {
        let tip = self.0.iter().find(|commit| commit.id == tip);
        let line = std::iter::successors(tip, |commit| self.first_parent(commit));
        // Replaced parents can form a circle.
        line.take(self.0.len()).collect()
    }

    /// The changed files against each parent that counts. All lists have the same paths, in the same order.
    pub(super) fn changes(
        &self,
        db: &Database,
        table: &RecordTable,
        commit: &Commit,
        first_parent: bool,
    ) -> Result<Vec<Vec<EntryDiff>>> {
        let parents = commit.parents.iter().take(if first_parent { 1 } else { usize::MAX });
        let roots: Option<Vec<u32>> = parents.map(|parent| self.0[(*parent)?].root).collect();
        let (Some(roots), Some(own)) = (roots, commit.root) else { return Ok(vec![mined_changes(db, commit)?]) };
        if roots.len() < 2 {
            return Ok(vec![table.changed_entries([roots.first().copied(), Some(own)])?]);
        }
        let first = table.changed_entries([Some(roots[0]), Some(own)])?;
        // Most merges take each file from one of their parents. To see that, the others need not be compared in full.
        let mut own_work = Vec::from_iter(first.iter().map(|entry| &*entry.path));
        for &root in &roots[1..] {
            let is_wanted = |folder: &str| {
                own_work
                    .get(own_work.partition_point(|path| *path < folder))
                    .is_some_and(|path| path.starts_with(folder))
            };
            let other = table.changed_entries_in([Some(root), Some(own)], is_wanted)?;
            own_work.retain(|path| other.binary_search_by(|entry| (*entry.path).cmp(path)).is_ok());
        }
        if own_work.is_empty() {
            return Ok(vec![Vec::new()]);
        }
        let others = roots[1..].iter().map(|&root| table.changed_entries([Some(root), Some(own)]));
        let mut lists: Vec<_> = [Ok(first)].into_iter().chain(others).collect::<Result<_, _>>()?;
        let paths = HashSet::<String>::from_iter(lists.iter().flatten().map(|entry| entry.path.clone()));
        for list in &mut lists {
            let own: HashSet<String> = list.iter().map(|entry| entry.path.clone()).collect();
            let others = paths.iter().filter(|path| !own.contains(*path));
            list.extend(others.map(|path| EntryDiff { path: path.clone(), blobs: [None, None] }));
            list.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        }
        Ok(lists)
    }
}

/// Where a parent's tree is not stored, the rows of the commit's files still say what changed.
fn mined_changes(db: &Database, commit: &Commit) -> Result<Vec<EntryDiff>> {
    let mut blobs = std::collections::BTreeMap::<String, [Option<String>; 2]>::new();
    for stored in db.stored_files("commit_id = ?1", [commit.id])? {
        for (side, version) in [stored.file.old, stored.file.new].into_iter().enumerate() {
            if let Some(version) = version {
                blobs.entry(version.path).or_default()[side] = Some(version.blob);
            }
        }
    }
    Ok(blobs.into_iter().map(|(path, blobs)| EntryDiff { path, blobs }).collect())
}
