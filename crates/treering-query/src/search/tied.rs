//! Keeps the matches whose holes denote the declarations that they are tied to, and that are tests or none as was asked.

use treering_db::{CommitId, Result};
use treering_search::Found;

use super::files::{ChangedFile, Files};

impl Files<'_> {
    /// Whether each match of a pattern passes, on one side of the commit at hand. A pattern need not have every tied hole.
    pub(super) fn are_tied(
        &mut self,
        pattern: usize,
        files: &[ChangedFile],
        side: usize,
        found: &[&Found],
    ) -> Result<Vec<bool>> {
        let mut passes = vec![true; found.len()];
        for (one, passes) in found.iter().zip(&mut passes) {
            let tests = self.tests_inside(&files[one.file], side)?;
            *passes = tests.is_none_or(|tests| Some(tests.has(one.range().start)) == self.wanted.tests);
        }
        for (name, tie) in self.ties.iter().filter(|_| !found.is_empty()) {
            let Some(slot) = self.question.patterns[pattern].slot(name) else { continue };
            let Some(id) = self.sides[side] else { return Ok(vec![false; found.len()]) };
            let mut paths = Vec::from_iter(found.iter().map(|one| &*files[one.file].entry.path));
            paths.sort_unstable();
            paths.dedup();
            let (ends, unknown) = tie.ends(self.db, CommitId { id, repo: self.repo.id }, &paths)?;
            self.has_unbound |= unknown > 0;
            for (one, passes) in found.iter().zip(&mut passes) {
                let hole = one.matched.holes.iter().find(|hole| hole.slot == slot);
                *passes &= hole.is_some_and(|hole| {
                    ends.contains(&(files[one.file].entry.path.clone(), one.offset + hole.range.end))
                });
            }
        }
        Ok(passes)
    }

    /// The matches of the only pattern that pass.
    pub(super) fn tied(&mut self, files: &[ChangedFile], side: usize, found: Vec<Found>) -> Result<Vec<Found>> {
        let passes = self.are_tied(0, files, side, &Vec::from_iter(&found))?;
        Ok(found.into_iter().zip(passes).filter_map(|(one, passes)| passes.then_some(one)).collect())
    }
}
