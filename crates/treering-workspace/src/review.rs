//! A range of commits as one change, and what a change can reach.

use std::collections::HashSet;
use std::ffi::OsString;

use anyhow::{Context, Result};
use treering_change::{Commit, DeclarationName, Users};
use treering_db::RevRange;
use treering_files::DiffOptions;
use treering_report::{Report, Review};

use crate::Workspace;

/// The most uses between a declaration and a test that counts for it.
const DEPTH: usize = 4;

impl Workspace {
    /// What the commits of `A..B` did together, from where B left A, with the ids of those two.
    pub fn combined(&self, range: &str, paths: &[String]) -> Result<(Report, [String; 2])> {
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
        Ok((clone.diff(false, &[(&base).into(), (&to).into()], &paths, &DiffOptions::default())?.into(), [base, to]))
    }

    /// The commits that make a range's change, oldest first. With three dots too, they are those of its end alone.
    pub fn commits(&self, range: &str) -> Result<Vec<Commit>> {
        let clone = self.checkout().context("a range's commits need the repository's clone")?;
        Ok(clone.commits(&RevRange { is_symmetric: false, ..RevRange::parse(range) }.to_string())?)
    }

    /// The callers and tests that a change between two revisions reaches. For a new side in the work tree, which is
    /// `None`, they are those of `HEAD`.
    pub fn review(&mut self, report: &Report, [old, new]: [Option<&str>; 2], commits: Vec<Commit>) -> Result<Review> {
        let headlines = report.headlines();
        if headlines.is_empty() {
            return Ok(Review { commits, ..Review::default() });
        }
        let names = headlines.iter().map(|change| {
            let before = change.old.clone().filter(|_| !change.is_event());
            Vec::from_iter(change.subject().cloned().into_iter().chain(before))
        });
        self.follow(&Vec::from_iter(old.into_iter().chain(new)))?;
        let at = self.nearest(new)?;
        let (users, mut notes) =
            self.db()?.reach(&Vec::from_iter(names), DEPTH, at.revision.as_deref(), at.repo.as_deref())?;
        if new.is_none() || !at.is_exact {
            notes.push(format!(
                "callers and tests are those of commit {:.10}",
                at.revision.as_deref().unwrap_or("HEAD")
            ));
        }
        let gone = Vec::from_iter(headlines.iter().map(|change| Vec::from_iter(change.lost_name().cloned())));
        let left_behind = match old.filter(|_| gone.iter().any(|name| !name.is_empty())) {
            Some(old) => self.left_behind(report, &gone, old)?,
            None => Vec::new(),
        };
        Ok(Review { commits, users, left_behind, notes })
    }

    /// For each name that a change takes away, the declarations that used it before and are not changed.
    fn left_behind(
        &self,
        report: &Report,
        gone: &[Vec<DeclarationName>],
        old: &str,
    ) -> Result<Vec<Vec<DeclarationName>>> {
        let at = self.nearest(Some(old))?;
        let (before, _) = self.db()?.reach(gone, 1, at.revision.as_deref(), at.repo.as_deref())?;
        let changed = HashSet::<_>::from_iter(
            report.declarations().into_iter().filter_map(|own| own.old).map(|own| (own.path, own.name)),
        );
        let files =
            HashSet::<_>::from_iter(report.change().files().iter().filter_map(|file| Some(&file.old.as_ref()?.path)));
        let is_left = |user: &DeclarationName| match &*user.name {
            Users::TOP_LEVEL => !files.contains(&user.path),
            _ => !changed.contains(&(user.path.clone(), user.name.clone())),
        };
        let left = |users: Option<Users>| {
            users.into_iter().flat_map(|own| [own.callers, own.tests].concat()).filter(is_left).collect()
        };
        Ok(before.into_iter().map(left).collect())
    }
}
