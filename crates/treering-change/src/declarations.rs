//! What a commit did to declarations, and whose life each new one continues.

use hashbrown::{HashMap, HashSet};
use treering_diff::{Change, Changes};

use crate::{Compared, FileChange, Location, Measurer, Metrics, Named, Slot};

/// What happened to one declaration.
#[derive(Clone, Debug)]
pub struct ChangedDeclaration {
    /// Its index among the diff's changed declarations.
    pub index: usize,
    /// What happened.
    pub changes: Changes,
    /// Before.
    pub old: Option<(Named, Location)>,
    /// After.
    pub new: Option<(Named, Location)>,
    /// Before and after.
    pub metrics: [Option<Metrics>; 2],
}

impl ChangedDeclaration {
    /// The side whose life this is a part of: the new one, unless that is gone or is a method's caller.
    pub fn subject(&self) -> Option<&Named> {
        let new = self.new.as_ref().filter(|_| !self.changes.has(Change::Inlined));
        new.or(self.old.as_ref()).map(|(named, _)| named)
    }
}

/// How the declarations of a commit's files go back to those of one parent.
#[derive(Clone, Debug)]
pub struct Descent {
    /// For each file, how many declarations its old version has.
    pub old_counts: Vec<u32>,
    /// For each file, the origin of each declaration of its new version.
    pub origins: Vec<Vec<Option<Slot>>>,
    /// For each of those, whether it was neither renamed nor moved.
    pub stays: Vec<Vec<bool>>,
}

/// What the default matcher says of a commit's declarations.
#[derive(Clone, Debug)]
pub struct DeclarationChanges {
    /// Those that the commit changed.
    pub changed: Vec<ChangedDeclaration>,
    /// Where all of them came from in the first parent.
    pub descent: Descent,
    /// For a merge, the same for each other parent, with the files that it refers to.
    pub others: Vec<(Vec<FileChange>, Descent)>,
}

impl DeclarationChanges {
    /// Those of one diff.
    pub fn new(change: &Compared<'_, '_>, measurer: &Measurer) -> Self {
        let (all, files) = (&change.declarations, change.files.len());
        let mut descent =
            Descent { old_counts: vec![0; files], origins: vec![Vec::new(); files], stays: vec![Vec::new(); files] };
        for slot in &change.old_slots {
            descent.old_counts[slot.file as usize] += 1;
        }
        for (slot, origin) in change.new_slots.iter().zip(&all.origins) {
            descent.origins[slot.file as usize].push(origin.map(|i| change.old_slots[i]));
            descent.stays[slot.file as usize].push(true);
        }
        for changed in
            all.changed.iter().filter(|one| one.changes.has(Change::Renamed) || one.changes.has(Change::Moved))
        {
            if let Some(j) = changed.new.filter(|&j| all.origins[j] == changed.old) {
                let slot = change.new_slots[j];
                descent.stays[slot.file as usize][slot.index as usize] = false;
            }
        }
        let changed = all.changed.iter().enumerate().map(|(index, changed)| ChangedDeclaration {
            index,
            changes: changed.changes,
            metrics: [
                changed.old.map(|i| measurer.measure_in(&all.old, i)),
                changed.new.map(|j| measurer.measure_in(&all.new, j)),
            ],
            old: changed.old.map(|i| (change.old_declaration(i), change.span_old(all.old.all[i].place))),
            new: changed.new.map(|j| (change.new_declaration(j), change.span_new(all.new.all[j].place))),
        });
        Self { changed: changed.collect(), descent, others: Vec::new() }
    }

    /// Keeps only the changes that a merge also has against another parent: the rest is that
    /// branch's work.
    pub fn merge_with(&mut self, files: &[FileChange], other: Self, other_files: Vec<FileChange>) {
        fn place<'f>(files: &'f [FileChange], one: &ChangedDeclaration) -> Option<(&'f str, u32)> {
            let slot = one.new.as_ref()?.0.slot;
            Some((&files[slot.file as usize].new.as_ref()?.path, slot.index))
        }
        let is_event =
            |one: &ChangedDeclaration| one.changes.has(Change::Extracted) || one.changes.has(Change::Inlined);
        let theirs = other.changed.iter().filter(|one| !is_event(one));
        let changed: HashMap<_, _> =
            theirs.clone().filter_map(|one| Some((place(&other_files, one)?, one.changes))).collect();
        let removed: HashSet<_> =
            theirs.filter(|one| one.new.is_none()).filter_map(|one| Some(one.old.as_ref()?.0.name.key)).collect();
        self.changed.retain_mut(|one| {
            if let Some((old, _)) = &one.old
                && (one.new.is_none() || one.changes.has(Change::Inlined))
            {
                return removed.contains(&old.name.key);
            }
            let Some(&theirs) = place(files, one).and_then(|place| changed.get(&place)) else { return false };
            if one.changes.has(Change::Extracted) {
                return theirs.has(Change::Added);
            }
            if one.changes.has(Change::Added) {
                one.changes = theirs;
            }
            true
        });
        drop(changed);
        self.others.push((other_files, other.descent));
    }
}
