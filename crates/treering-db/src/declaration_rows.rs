//! A commit's declarations as rows: what changed, and whose life each new one continues.

use hashbrown::{HashMap, HashSet};
use treering_diff::{Change, Changes, Declarations, Diff, Outline};
use treering_report::{FileChange, Version};
use treering_semantic::Judgement;
use xxhash_rust::xxh3::xxh3_128;

use crate::patterns::PatternRow;
use crate::rows::{End, Ends};

/// A declaration's name in its file.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub name: String,
    pub signature: String,
    pub kind: &'static str,
    /// Stands for the three, so that the writer need not keep or compare their text.
    pub key: u128,
}

impl Name {
    pub(crate) fn of<S>(outline: &Outline<'_, '_, S>, index: usize) -> Self {
        let (name, signature, kind) = (outline.name(index), outline.signature(index), outline.kind(index));
        Self { key: Self::key([&name, &signature, kind]), name, signature, kind }
    }

    pub(crate) fn key(parts: [&str; 3]) -> u128 {
        xxh3_128(parts.map(|part| xxh3_128(part.as_bytes()).to_le_bytes()).as_flattened())
    }
}

/// A file's index in its commit, and a declaration's index in that file.
pub(crate) type Slot = (u32, u32);

/// The slots of one side's declarations, and how many each file has.
pub(crate) fn slots<S>(
    outline: &Outline<'_, '_, S>,
    files: usize,
    file_of: impl Fn(treering_dag::Place<S>) -> usize,
) -> (Vec<Slot>, Vec<u32>) {
    let mut counts = vec![0; files];
    let slot = |declaration: &treering_diff::Declaration<S>| {
        let file = file_of(declaration.place);
        counts[file] += 1;
        (file as u32, counts[file] - 1)
    };
    (outline.all.iter().map(slot).collect(), counts)
}

#[derive(Clone, Debug)]
pub(crate) struct ChangeRow {
    pub changes: Changes,
    pub old: Option<(Slot, Name, End)>,
    pub new: Option<(Slot, Name, End)>,
    pub judgement: Option<Judgement>,
}

/// How the declarations of a commit's files go back to those of one parent.
#[derive(Clone, Debug)]
pub(crate) struct Descent {
    /// For each file, how many declarations its old version has.
    pub old_counts: Vec<u32>,
    /// For each file, the origin of each declaration of its new version.
    pub origins: Vec<Vec<Option<Slot>>>,
}

/// What the default matcher says of a commit: what it did to declarations, and its patterns.
#[derive(Clone, Debug)]
pub struct DeclarationRows {
    pub(crate) descent: Descent,
    pub(crate) changes: Vec<ChangeRow>,
    pub(crate) patterns: Vec<PatternRow>,
    /// For a merge, the same against each other parent, with the files that it refers to.
    pub(crate) others: Vec<(Vec<FileChange>, Descent)>,
}

impl DeclarationRows {
    /// The rows of a diff of these files.
    pub fn new(diff: &Diff<'_>, all: &Declarations<'_, '_>, files: &[FileChange]) -> Self {
        let trees = diff.trees();
        let (old_slots, old_counts) = slots(&all.old, files.len(), |a| trees.locate_old(a).0);
        let (new_slots, _) = slots(&all.new, files.len(), |b| trees.locate_new(b).0);
        let mut origins = vec![Vec::new(); files.len()];
        for (slot, origin) in new_slots.iter().zip(&all.origins) {
            origins[slot.0 as usize].push(origin.map(|i| old_slots[i]));
        }
        let (old_ends, new_ends) =
            (Ends::new(&trees.old, files, |file| &file.old), Ends::new(&trees.new, files, |file| &file.new));
        let old = |i: usize| {
            (
                old_slots[i],
                Name::of(&all.old, i),
                old_ends.end(all.old.all[i].place, trees.locate_old(all.old.all[i].place)),
            )
        };
        let new = |j: usize| {
            (
                new_slots[j],
                Name::of(&all.new, j),
                new_ends.end(all.new.all[j].place, trees.locate_new(all.new.all[j].place)),
            )
        };
        let changes = all.changed.iter().map(|changed| ChangeRow {
            changes: changed.changes,
            old: changed.old.map(old),
            new: changed.new.map(new),
            judgement: None,
        });
        Self {
            descent: Descent { old_counts, origins },
            changes: changes.collect(),
            patterns: Vec::new(),
            others: Vec::new(),
        }
    }

    /// Adds the verdict, if there is one, on each of the changed declarations that it was made from.
    pub fn add_verdicts(&mut self, judgements: impl Iterator<Item = Option<Judgement>>) {
        self.changes.iter_mut().zip(judgements).for_each(|(row, judgement)| row.judgement = judgement);
    }

    /// Keeps only the changes that a merge also has against another parent: the rest is that
    /// branch's work.
    pub fn merge_with(&mut self, files: &[FileChange], other: &Self, other_files: Vec<FileChange>) {
        let place = |files: &[FileChange], (file, index): Slot| {
            files[file as usize].new.as_ref().map(|Version { path, .. }| (path.clone(), index))
        };
        let is_event = |row: &ChangeRow| row.changes.has(Change::Extracted) || row.changes.has(Change::Inlined);
        let theirs = other.changes.iter().filter(|row| !is_event(row));
        let changed: HashMap<_, _> =
            theirs.clone().filter_map(|row| Some((place(&other_files, row.new.as_ref()?.0)?, row.changes))).collect();
        let removed: HashSet<_> =
            theirs.filter(|row| row.new.is_none()).filter_map(|row| Some(row.old.as_ref()?.1.key)).collect();
        self.changes.retain_mut(|row| match (&row.old, &row.new) {
            (Some(old), new) if new.is_none() || row.changes.has(Change::Inlined) => removed.contains(&old.1.key),
            (_, new) => match new.as_ref().and_then(|new| changed.get(&place(files, new.0)?)) {
                Some(theirs) if row.changes.has(Change::Extracted) => theirs.has(Change::Added),
                Some(&theirs) => {
                    row.changes = if row.changes.has(Change::Added) { theirs } else { row.changes };
                    true
                }
                None => false,
            },
        });
        // They cannot be told from the branch's, which are counted there.
        self.patterns.clear();
        self.others.push((other_files, other.descent.clone()));
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        let judgements = self.changes.iter().filter_map(|row| row.judgement.as_ref());
        self.changes.len() + self.patterns.len() + judgements.map(|judgement| judgement.components.len()).sum::<usize>()
    }
}
