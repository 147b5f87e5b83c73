//! Reads one commit from git: its metadata, its tree and which files are to be diffed.

use gix::ObjectId;
use hashbrown::{HashMap, HashSet};
use treering_change::{Commit, FileChange, LineDiff, Problem, Version, carry_languages, pair_renames};
use treering_dag::{Cache, Dag, EntryChange, NodeId};
use treering_db::Snapshot;
use treering_syntax::PathFilter;

use crate::classify::Classifier;
use crate::error::{MineError, Result};
use crate::git::{Change, Entry, RawCommit, Reader, Repository, TreeDiff, Unreadable, hex};
use crate::work::Task;

/// The bytes from which a file counts for its size, and not only as one more file.
const LARGE: usize = 256 << 10;

/// A commit's files against one of its parents. Their sources are filled in by parsing.
#[derive(Default)]
pub(crate) struct Against {
    pub files: Vec<FileChange>,
    /// Files that a merge's other parent deleted. They count only as the old side of a rename.
    pub spare: HashSet<String>,
}

impl Against {
    /// The files that are diffed, with renames joined.
    pub(crate) fn paired(mut self, dag: &Dag) -> Vec<FileChange> {
        pair_renames(dag, &mut self.files);
        self.files.retain(|file| file.new.is_some() || !self.spare.contains(file.path()));
        self.files
    }
}

/// A commit whose files are known.
pub(crate) struct Plan<'t> {
    pub task: &'t Task,
    pub commit: Commit,
    pub snapshot: Option<Snapshot>,
    /// The objects that it needs and the clone lacks, each once.
    pub missing: Vec<String>,
    /// The first is diffed. A merge's others serve to follow declarations.
    pub parents: Vec<Against>,
    pub problems: Vec<Problem>,
    /// About the size of its large files of code. Each may take a hundred times that while it is parsed and diffed.
    pub bulk: usize,
    /// The line diffs that parsing made, by the roots of their two sides.
    pub lines: HashMap<[Option<NodeId>; 2], LineDiff>,
}

impl Plan<'_> {
    /// Its changed files, against all parents.
    pub(crate) fn file_count(&self) -> usize {
        self.parents.iter().map(|side| side.files.len()).sum()
    }

    pub(crate) fn lacks(&mut self, path: Option<&str>, what: &str, object: &Unreadable) {
        self.problems.push(Problem::new(path, object.reason(what)));
        if let Err(at) = self.missing.binary_search(&object.id.to_string()) {
            self.missing.insert(at, object.id.to_string());
        }
    }
}

pub(crate) struct Planner<'a> {
    pub repo: &'a Repository,
    pub paths: PathFilter,
    pub classifier: Classifier,
    pub first_parent: bool,
    /// What each path's size was when it was last looked up.
    pub sizes: Cache<String, usize>,
}

impl Planner<'_> {
    pub(crate) fn plan<'t>(&self, reader: &Reader, task: &'t Task) -> Result<Plan<'t>> {
        let raw = reader.commit(task.id);
        let raw =
            raw.map_err(|lost| MineError::Unreadable { repo: self.repo.label.clone(), cause: lost.reason("commit") })?;
        let mut plan = Plan {
            task,
            commit: raw.meta(),
            snapshot: None,
            missing: Vec::new(),
            parents: Vec::new(),
            lines: HashMap::new(),
            bulk: 0,
            problems: Vec::from_iter(raw.problem().map(|reason| Problem::new(None, reason))),
        };

        let parents = self.parent_trees(reader, &raw, &mut plan);
        let first = parents.first().copied().flatten();
        let diff = reader.tree_diff(first, raw.tree);
        plan.snapshot = match first {
            Some(_) if task.has_base => snapshot(plan.commit.parents.first(), &diff),
            Some(_) => snapshot(None, &reader.tree_diff(None, raw.tree)),
            None => snapshot(None, &diff),
        };
        let others = parents.iter().skip(1).flatten();
        let others: Vec<_> = others.map(|&tree| further_diff(reader, tree, raw.tree, &diff)).collect();
        for (folder, object) in others.iter().chain([&diff]).flat_map(|diff| &diff.unreadable) {
            plan.lacks(Some(folder.trim_end_matches('/')).filter(|folder| !folder.is_empty()), "tree", object);
        }

        let diffs: Vec<_> = std::iter::once(diff).chain(others).collect();
        plan.parents = diffs.iter().map(|diff| self.side(reader, diff, &diffs)).collect();
        let code = plan.parents.iter().flat_map(|side| &side.files).filter(|file| file.language.is_some());
        plan.bulk =
            code.filter_map(|file| self.size(reader, file.versions().next_back()?)).filter(|&size| size > LARGE).sum();
        Ok(plan)
    }

    /// About a version's size. To ask git costs as much as to read a small change, so it is asked for one version in eight.
    fn size(&self, reader: &Reader, Version { path, blob, .. }: &Version) -> Option<usize> {
        self.sizes.get(path).filter(|_| !blob.ends_with(['0', '1'])).or_else(|| {
            let size = reader.size(ObjectId::from_hex(blob.as_bytes()).ok()?)?.try_into().ok()?;
            self.sizes.put(path.clone(), size, 1);
            Some(size)
        })
    }

    /// A merge's own work is in the files that differ from every parent.
    fn side(&self, reader: &Reader, diff: &TreeDiff, all: &[TreeDiff]) -> Against {
        let kept = diff.changes.iter().filter(|change| self.paths.keeps(&change.path));
        let (own, inherited): (Vec<_>, Vec<_>) =
            kept.partition(|change| all.iter().all(|other| other.change_at(&change.path).is_some()));
        let mut side = Against::default();
        for change in &own {
            self.add(reader, diff, change, &mut side.files);
        }
        if own.iter().any(|change| change.old.is_none()) {
            for change in inherited.into_iter().filter(|change| change.new.is_none()) {
                side.spare.insert(change.path.clone());
                self.add(reader, diff, change, &mut side.files);
            }
        }
        carry_languages(side.files.iter_mut().filter_map(|FileChange { language, old, new, .. }| {
            Some((&*old.as_ref().xor(new.as_ref())?.path, new.is_some(), language.as_mut()?))
        }));
        side
    }

    /// The trees of the parents that count, `None` for one that the clone lacks.
    fn parent_trees(&self, reader: &Reader, raw: &RawCommit, plan: &mut Plan<'_>) -> Vec<Option<ObjectId>> {
        if self.repo.shallow.contains(&raw.id) && !raw.parents.is_empty() {
            let reason = "shallow boundary: its parents are not in this clone, so its files count as added; \
                          run `git fetch --unshallow` and mine again";
            plan.problems.push(Problem::new(None, reason));
            plan.missing
                .extend(std::collections::BTreeSet::from_iter(&raw.parents).into_iter().map(ToString::to_string));
            return Vec::new();
        }
        let tree = |&parent| {
            reader
                .commit(parent)
                .map_err(|object| plan.lacks(None, "parent commit", &object))
                .ok()
                .map(|commit| commit.tree)
        };
        raw.parents.iter().take(if self.first_parent { 1 } else { usize::MAX }).map(tree).collect()
    }

    fn add(&self, reader: &Reader, diff: &TreeDiff, change: &Change, files: &mut Vec<FileChange>) {
        let attributes = self.classifier.attributes(reader, diff, &change.path);
        let language = |entry| self.classifier.language(reader, &change.path, entry, &attributes);
        let version = |entry: Entry| Version::new(change.path.clone(), hex(entry.id), Some(entry.mode.kind() as u32));
        let (old, new, generated) = (change.old.map(version), change.new.map(version), attributes.is_generated());
        let is_same_sort = change.old.zip(change.new).is_none_or(|(old, new)| old.mode.is_blob() == new.mode.is_blob());
        match (change.old.map(language), change.new.map(language)) {
            (Some(before), Some(after)) if before != after && !is_same_sort => {
                files.push(FileChange { language: before, old, new: None, generated });
                files.push(FileChange { language: after, old: None, new, generated });
            }
            // A script that gains or loses its first line is still one file.
            (before, after) => {
                files.push(FileChange { language: after.flatten().or(before.flatten()), old, new, generated })
            }
        }
    }
}

/// A merge's tree against a further parent's. Most of that is the first parent's work, and is not looked into,
/// unless a file that is new to both may have been renamed from there.
fn further_diff(reader: &Reader, parent: ObjectId, tree: ObjectId, first: &TreeDiff) -> TreeDiff {
    let part = reader.tree_diff_beside(parent, tree, first);
    let adds = part.changes.iter().any(|change| change.old.is_none() && first.change_at(&change.path).is_some());
    if adds { reader.tree_diff(Some(parent), tree) } else { part }
}

fn snapshot(base: Option<&String>, diff: &TreeDiff) -> Option<Snapshot> {
    let change =
        |change: &Change| EntryChange { path: change.path.clone(), blob: change.new.map(|entry| hex(entry.id)) };
    diff.unreadable
        .is_empty()
        .then(|| Snapshot { base: base.cloned(), changes: diff.changes.iter().map(change).collect() })
}
