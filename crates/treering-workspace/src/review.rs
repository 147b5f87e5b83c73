//! A range of commits as one change, and what a change can reach.

use std::ffi::OsString;

use anyhow::{Context, Result};
use treering_change::Commit;
use treering_db::RevRange;
use treering_files::DiffOptions;
use treering_report::{Report, Review};

use crate::Workspace;

impl Workspace {
    /// What the commits of `A..B` did together, from where B left A, with the id of B.
    pub fn combined(&self, range: &str, paths: &[String]) -> Result<(Report, String)> {
        let clone = self.checkout().context("a range as one change needs the repository's clone")?;
        let RevRange { from, to, .. } = RevRange::parse(range);
        let end = |name: &str| {
            let name = if name.is_empty() { "HEAD" } else { name };
            clone.resolve(name).with_context(|| format!("`{name}` names no commit of this repository"))
        };
        let (from, to) = (end(from.unwrap_or_default())?, end(to)?);
        let base =
            clone.merge_base(&from, &to).with_context(|| format!("the ends of {range} have no commit in common"))?;
        let paths = Vec::from_iter(paths.iter().map(OsString::from));
        Ok((clone.diff(false, &[base.into(), (&to).into()], &paths, &DiffOptions::default())?.into(), to))
    }

    /// The commits of a range, oldest first.
    pub fn commits(&self, range: &str) -> Result<Vec<Commit>> {
        let clone = self.checkout().context("a range's commits need the repository's clone")?;
        Ok(clone.commits(range)?)
    }

    /// The callers and tests that a change reaches. They are those of a revision, or for a change of the work tree those of `HEAD`.
    pub fn review(&mut self, report: &Report, revision: Option<&str>, commits: Vec<Commit>) -> Result<Review> {
        let names = report.headlines().into_iter().map(|change| {
            let before = change.old.clone().filter(|_| !change.is_event());
            Vec::from_iter(change.subject().cloned().into_iter().chain(before))
        });
        let names = Vec::from_iter(names);
        if names.is_empty() {
            return Ok(Review { commits, ..Review::default() });
        }
        self.follow(revision.as_slice())?;
        let at = self.nearest(revision)?;
        let (users, mut notes) = self.db()?.reach(&names, at.revision.as_deref(), at.repo.as_deref())?;
        if revision.is_none() || !at.is_exact {
            notes.push(format!(
                "callers and tests are those of commit {:.10}",
                at.revision.as_deref().unwrap_or("HEAD")
            ));
        }
        Ok(Review { commits, users, notes })
    }
}
