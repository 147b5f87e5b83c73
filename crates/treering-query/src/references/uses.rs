//! Who uses one declaration at a commit.

use serde::Serialize;
use treering_db::Result;

use super::wanted::{Findings, Wanted};
use super::{Binder, Bound, Snapshot};
use crate::Queries;

/// One use of a declaration.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Use {
    /// Its file.
    pub path: String,
    /// Its line, from 1.
    pub line: u32,
    /// The character in that line at which the name starts, from 1.
    pub column: u32,
    /// The name as it is written there.
    pub name: String,
    /// `call`, `read`, `write`, `type`, `inherit` or `import`.
    pub relation: String,
    /// `certain` or `likely`.
    pub certainty: String,
    /// The identity of the declaration around it.
    pub declaration: Option<String>,
    /// That one's name.
    pub declaration_name: Option<String>,
    /// Its line of code.
    pub text: String,
}

/// The answer to a question about one declaration's uses.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Uses<T> {
    /// The declaration's identity, as `target` in `references_at`.
    pub target: String,
    /// Its name, with the types of its parameters.
    pub target_name: String,
    /// Its file.
    pub target_path: String,
    /// What was found.
    pub rows: Vec<T>,
    /// What the rows may lack.
    pub notes: Vec<String>,
}

impl<T> Uses<T> {
    pub(super) fn of(wanted: Wanted, rows: Vec<T>) -> Self {
        Self { target: wanted.key, target_name: wanted.name, target_path: wanted.path, rows, notes: wanted.notes }
    }
}

impl Use {
    pub(super) fn of(binder: &Binder<'_, '_>, row: &Bound) -> Result<Self> {
        Ok(Self {
            path: binder.snapshot.path(row.file).into(),
            line: row.at.line,
            column: row.at.column,
            name: row.name.to_string(),
            relation: row.relation.into(),
            certainty: row.certainty.into(),
            declaration: row.around.as_ref().and_then(|around| around.key.clone()),
            declaration_name: row.around.as_ref().map(|around| around.name.clone()),
            text: binder.line_of(row)?,
        })
    }
}

impl Queries {
    /// The uses of a declaration at the revision `at`, by default `HEAD`, by path and position. `target` is as in [`Self::history`].
    pub fn uses(&self, target: &str, at: Option<&str>, repo: Option<&str>) -> Result<Uses<Use>> {
        self.transaction(|| {
            let mut notes = Vec::new();
            let commit = self.resolve_or_latest(at, repo, &mut notes)?;
            let (mut wanted, snapshot) = (self.wanted(target, commit, notes)?, Snapshot::new(self, commit)?);
            let binder = Binder::new(&snapshot);
            let (found, rows) = self.uses_in(&binder, &wanted)?;
            let doubts = wanted.doubts(&binder, &found)?;
            wanted.notes.extend(doubts.into_iter().chain(snapshot.finish()?));
            Ok(Uses::of(wanted, rows))
        })
    }

    pub(super) fn uses_in(&self, binder: &Binder<'_, '_>, wanted: &Wanted) -> Result<(Findings, Vec<Use>)> {
        let snapshot = binder.snapshot;
        let mut files = Vec::from_iter(snapshot.files().filter(|&file| wanted.is_kin(snapshot.path(file))));
        if wanted.is_always_named() {
            snapshot.note_lacking(files.iter().copied())?;
            let named =
                self.blobs_with(snapshot.commit.repo, &Vec::from_iter(wanted.names.iter().map(String::as_str)))?;
            files.retain(|&file| named.contains(snapshot.blob(file)));
        }
        let found = wanted.find(binder, &files)?;
        let rows = found.rows.iter().map(|row| Use::of(binder, row)).collect::<Result<_>>()?;
        Ok((found, rows))
    }
}
