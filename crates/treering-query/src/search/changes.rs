//! What one commit did to the matches. A merge did only what is new against each of its parents.

use hashbrown::HashSet;
use treering_change::{FileChange, Version, pair_renames, trees_of};
use treering_dag::EntryDiff;
use treering_db::Result;
use treering_diff::{Diff, MatchSettings};
use treering_search::{Candidates, Found, Hit, added_and_removed, keep_common};

use super::files::{ChangedFile, Files};
use super::question::stopped;
use super::rows::CodeMatch;

fn hits(files: &[ChangedFile], pattern: usize) -> Vec<[Option<Hit>; 2]> {
    files.iter().map(|file| if file.is_partial { [None; 2] } else { file.hits(pattern) }).collect()
}

/// Where a match stands in the commit's own files.
fn place(found: &Found) -> (usize, std::ops::Range<u32>) {
    (found.file, found.range())
}

impl Files<'_> {
    /// The matches that it removed, and those that it added. `against` has its changes against each parent.
    pub(super) fn removed_and_added(&mut self, against: Vec<Vec<EntryDiff>>) -> Result<[Vec<CodeMatch>; 2]> {
        let mut against = against.into_iter();
        let files = self.changed(against.next().unwrap_or_default())?;
        let [mut removed, mut added] = self.difference(&files)?;
        for entries in against {
            let other = self.changed(entries)?;
            let [also_removed, also_added] = self.difference(&other)?;
            keep_common(&mut removed, also_removed);
            let places: HashSet<_> = also_added.iter().map(place).collect();
            added.retain(|found| places.contains(&place(found)));
        }
        let (removed, added) = (self.tied(&files, 0, removed)?, self.tied(&files, 1, added)?);
        Ok([self.rows(0, &files, 0, &removed)?, self.rows(0, &files, 1, &added)?])
    }

    fn difference(&mut self, files: &[ChangedFile]) -> Result<[Vec<Found>; 2]> {
        added_and_removed(&self.indexes[0], &mut self.matcher, &hits(files, 0)).map_err(stopped)
    }

    /// Its edits from the first pattern to the second. `is_coarse` is set if a diff met its budget.
    pub(super) fn edits(&mut self, against: Vec<Vec<EntryDiff>>, is_coarse: &mut bool) -> Result<Vec<[CodeMatch; 2]>> {
        let mut against = against.into_iter();
        let files = self.changed(against.next().unwrap_or_default())?;
        let mut edits = self.edits_in(&files, is_coarse)?;
        for entries in against {
            if edits.is_empty() {
                break;
            }
            let other = self.changed(entries)?;
            let places: HashSet<_> = self.edits_in(&other, is_coarse)?.iter().map(|[_, new]| place(new)).collect();
            edits.retain(|[_, new]| places.contains(&place(new)));
        }
        for side in [0, 1] {
            let mut passes =
                self.are_tied(side, &files, side, &Vec::from_iter(edits.iter().map(|edit| &edit[side])))?.into_iter();
            edits.retain(|_| passes.next() == Some(true));
        }
        let (olds, news): (Vec<_>, Vec<_>) = edits.into_iter().map(<(_, _)>::from).unzip();
        let (olds, news) = (self.rows(0, &files, 0, &olds)?, self.rows(1, &files, 1, &news)?);
        Ok(olds.into_iter().zip(news).map(Into::into).collect())
    }

    /// Only the files that have candidates are diffed.
    fn edits_in(&mut self, files: &[ChangedFile], is_coarse: &mut bool) -> Result<Vec<[Found; 2]>> {
        let (indexes, hits) = ([&self.indexes[0], &self.indexes[1]], [hits(files, 0), hits(files, 1)]);
        let candidates = Candidates::new(indexes, &mut self.matcher, [&hits[0], &hits[1]]).map_err(stopped)?;
        let mut changes = Vec::new();
        for at in candidates.files() {
            changes.push(self.file_change(&files[at])?);
        }
        if changes.is_empty() {
            return Ok(Vec::new());
        }
        pair_renames(self.dag, &mut changes);
        let diff = Diff::compute(trees_of(self.dag, &changes), &MatchSettings::default());
        *is_coarse |= diff.problem().is_some();
        let mut in_diff = hashbrown::HashMap::new();
        for (at, change) in changes.iter().enumerate() {
            for (side, version) in [&change.old, &change.new].into_iter().enumerate() {
                in_diff.extend(version.as_ref().map(|version| ((side, &*version.path), at)));
            }
        }
        Ok(candidates.edits(&diff, &|side, file| in_diff.get(&(side, &*files[file].entry.path)).copied()))
    }

    fn file_change(&self, ChangedFile { entry, versions, .. }: &ChangedFile) -> Result<FileChange> {
        let version = |side: usize| -> Result<_> {
            let Some((version, blob)) = versions[side].zip(entry.blobs[side].clone()) else { return Ok(None) };
            Ok(Some(Version { source: Some(self.source(version)?), ..Version::new(entry.path.clone(), blob, None) }))
        };
        let language = versions[1].or(versions[0]).map(|version| version.tree.language);
        Ok(FileChange { language, old: version(0)?, new: version(1)?, generated: None })
    }
}
