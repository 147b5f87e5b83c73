//! Where the names end that denote one declaration, for a search whose hole is tied to it.

use hashbrown::HashSet;
use treering_db::{CommitId, Result};

use super::wanted::Wanted;
use super::{Binder, Snapshot};
use crate::Queries;

/// A declaration, by its identity.
pub(crate) struct Tie(Wanted);

impl Tie {
    /// What `target` means at a commit. Adds the notes on that choice.
    pub(crate) fn new(db: &Queries, target: &str, commit: CommitId, notes: &mut Vec<String>) -> Result<Self> {
        let mut wanted = db.wanted(target, commit, Vec::new())?;
        notes.append(&mut wanted.notes);
        Ok(Self(wanted))
    }

    /// The path and the end of each of its uses in some files of a commit, and how many uses of its name there could not be bound.
    pub(crate) fn ends(
        &self,
        db: &Queries,
        commit: CommitId,
        paths: &[&str],
    ) -> Result<(HashSet<(String, u32)>, usize)> {
        let snapshot = Snapshot::new(db, commit)?;
        let files = Vec::from_iter(paths.iter().filter_map(|path| snapshot.file_at(path)));
        let found = self.0.find(&Binder::new(&snapshot), &files)?;
        snapshot.finish()?;
        let ends = found.rows.iter().map(|row| (snapshot.path(row.file).into(), row.at.offset + row.name.len() as u32));
        Ok((ends.collect(), found.unknown.len()))
    }
}
