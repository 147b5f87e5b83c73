//! A file that the editor has in another state than a commit.

use treering_change::{FileChange, Version, trees_of};
use treering_db::{CommitId, DbError, Result};
use treering_diff::{Declarations, Diff, MatchSettings};
use treering_syntax::{Language, ParseSettings, Parser, Source};

use super::steps::{IgnoreRevs, Steps};
use crate::Queries;

/// A file of the work tree.
pub struct Edited {
    /// Its path from the top.
    pub path: String,
    /// Its path in the commit, unless it is new.
    pub former: Option<String>,
    /// What it holds now.
    pub bytes: Vec<u8>,
}

/// Where the declaration at a line of an [`Edited`] file stands in the commit.
pub struct CommittedLine {
    /// A line of which it is the innermost declaration.
    pub line: u32,
    /// Whether the work tree changes it.
    pub is_changed: bool,
}

impl Edited {
    /// From the commit's version to this one. `None` if they are the same, or if the commit's is not stored.
    pub(super) fn change(&self, steps: &Steps<'_>, commit: CommitId) -> Result<Option<FileChange>> {
        let (nodes, mut old, mut language) = (&steps.nodes, None, Language::of_path(&self.path));
        if let Some(path) = &self.former {
            let blob = nodes.blob_at(steps.db, commit, path)?.unwrap_or_default();
            let version = steps.read(path, &blob)?;
            if version.content().is_none_or(|source| *path == self.path && source.bytes(&nodes.dag) == self.bytes) {
                return Ok(None);
            }
            (old, language) = (Some(version), steps.db.version(nodes, commit.repo, path, blob)?.1);
        }
        let source = match language {
            Some(language) => Parser::new(&nodes.dag, ParseSettings::default()).parse(language, &self.bytes),
            None => Source::of_lines(&nodes.dag, &self.bytes, &ParseSettings::default()),
        };
        let unread = |skip| {
            DbError::Lookup(format!("cannot read the work tree's {} ({skip}); --at HEAD reads the commit's", self.path))
        };
        let new =
            Version { source: Some(source.map_err(unread)?), ..Version::new(self.path.clone(), String::new(), None) };
        Ok(Some(FileChange { language, old, new: Some(new), generated: None }))
    }
}

impl Queries {
    /// The path of the one file at the revision `at` that is this one, or ends in it.
    pub fn path_at(&self, path: &str, at: Option<&str>, repo: Option<&str>) -> Result<String> {
        let commit = self.resolve_or_latest(at, repo, &mut Vec::new())?;
        self.full_path(&self.nodes(commit.repo), commit, path)
    }

    /// Follows the declaration at a line of a file of the work tree back to the revision `at`.
    pub fn committed_line(
        &self,
        file: &Edited,
        line: u32,
        at: Option<&str>,
        repo: Option<&str>,
    ) -> Result<CommittedLine> {
        let commit = self.resolve_or_latest(at, repo, &mut Vec::new())?;
        let steps = Steps::new(self, commit.repo, &IgnoreRevs::Off)?;
        let Some(change) = file.change(&steps, commit)?.filter(|change| change.language.is_some()) else {
            return Ok(CommittedLine { line, is_changed: false });
        };
        let diff = Diff::compute(trees_of(&steps.nodes.dag, &[change]), &MatchSettings::default());
        let (all, path) = (Declarations::of(&diff), &file.path);
        let new = all
            .new
            .at_line(line)
            .ok_or_else(|| DbError::Lookup(format!("line {line} of {path} is in no declaration")))?;
        let old = all.origins[new].ok_or_else(|| {
            DbError::Lookup(format!(
                "line {line} of {path} is in {}, which no stored commit has yet",
                all.new.name(new)
            ))
        })?;
        let own = all.old.lines(old).find(|&line| all.old.at_line(line) == Some(old));
        Ok(CommittedLine {
            line: own.unwrap_or(*all.old.lines(old).start()),
            is_changed: all.changed.iter().any(|changed| changed.new == Some(new)),
        })
    }
}
