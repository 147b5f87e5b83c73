//! All that one commit did.

use std::sync::Arc;

use treering_diff::MatchSettings;

use crate::{Commit, DeclarationChanges, FileChange, LineDiff, LocatedDiff, Problem};

/// One commit as a value. Its results are shared with any other commit that made the very same change.
#[derive(Debug)]
pub struct CommitChange {
    /// What git says of it.
    pub commit: Commit,
    /// Its changed files, in the order of the diff.
    pub files: Vec<FileChange>,
    /// For each of them whose text is known, its changed lines.
    pub lines: Vec<Option<LineDiff>>,
    /// What kept files from being read in full.
    pub problems: Vec<Problem>,
    /// Each matcher's result.
    pub diffs: Vec<(MatchSettings, Arc<LocatedDiff>)>,
    /// What it did to declarations, which the default matcher decides.
    pub declarations: Arc<DeclarationChanges>,
}
