//! The names in one file that lead to a declaration.

use serde::Serialize;
use treering_db::Result;
use utoipa::ToSchema;

use super::places::Target;
use super::{Binder, Snapshot};
use crate::Queries;

/// A name in code, with the declaration that it denotes or declares.
#[derive(Serialize, ToSchema)]
pub struct BoundName {
    /// From 1.
    line: u32,
    /// The character in that line at which it starts, from 1.
    column: u32,
    /// As it is written there.
    name: String,
    target_name: String,
    target_path: String,
    target_line: u32,
    /// How `target` of `/api/uses` names that declaration.
    target: String,
    /// Its identity, if it has a history of its own.
    declaration: Option<String>,
}

impl Queries {
    /// The names of a file at the revision `at` that denote or declare something in the repository.
    pub fn bound_names(&self, path: &str, at: Option<&str>, repo: Option<&str>) -> Result<Vec<BoundName>> {
        let commit = self.resolve_or_latest(at, repo, &mut Vec::new())?;
        let snapshot = Snapshot::new(self, commit)?;
        let Some(file) = snapshot.file_at(&self.full_path(&snapshot.nodes, commit, path)?) else {
            return Ok(Vec::new());
        };
        let binder = Binder::new(&snapshot);
        let bound = |at: treering_code::Position, name: &str, target: &Target| {
            let (path, named) = (snapshot.path(target.file), &target.named);
            BoundName {
                line: at.line,
                column: at.column,
                name: name.into(),
                target_name: format!("{}{}", named.name, named.signature),
                target_path: path.into(),
                target_line: target.line,
                target: format!("{path}:{}", if target.is_own { target.line.to_string() } else { named.name.clone() }),
                declaration: named.key.clone().filter(|_| target.is_own),
            }
        };
        let mut names =
            Vec::from_iter(binder.declared_names(file)?.iter().map(|(at, name, target)| bound(*at, name, target)));
        for row in binder.rows(file, binder.references(file, |_| true))? {
            names.extend(row.target.as_ref().map(|target| bound(row.at, &row.name, target)));
        }
        snapshot.finish()?;
        names.sort_by_key(|own| (own.line, own.column));
        names.dedup_by_key(|own| (own.line, own.column));
        Ok(names)
    }
}
