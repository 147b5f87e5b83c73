//! What a revision means now. The clone knows; the database knows only what it meant at the last run.

use std::ffi::OsString;

use anyhow::{Result, bail};
use treering_change::{Changeset, ignored_commits};
use treering_checkout::Checkout;
use treering_db::CommitId;
use treering_files::DiffOptions;
use treering_query::IgnoreRevs;
use treering_report::Report;
use treering_syntax::PathFilter;

use crate::Workspace;

/// A commit in the database.
pub struct Stored {
    /// Its name there. By default, the database's `HEAD`.
    pub revision: Option<String>,
    /// Its repository, if that is clear.
    pub repo: Option<String>,
    /// Whether it is the very commit that the clone means.
    pub(crate) is_exact: bool,
}

impl Workspace {
    fn stored(&self, id: &str) -> bool {
        self.db.as_ref().is_some_and(|db| db.resolve(id, self.repo.as_deref()).is_ok())
    }

    /// The flags with which mining left files out.
    fn scope(&self) -> Option<String> {
        let repo = self.db.as_ref()?.repos_named(self.repo.as_deref()).ok()?.pop().filter(|_| self.repo.is_some())?;
        treering_mine::narrowing_flags(&repo)
    }

    /// The commits that blame is to pass over, with those that the clone lists now.
    pub fn ignore_revs(&self, is_off: bool) -> IgnoreRevs {
        if is_off {
            return IgnoreRevs::Off;
        }
        let mut commits = Vec::new();
        for file in self.clone.iter().flat_map(Checkout::ignore_revs_files) {
            match std::fs::read(&file) {
                Ok(list) => commits.extend(ignored_commits(&String::from_utf8_lossy(&list))),
                Err(error) => {
                    self.note(&format!("cannot read {}, which blame.ignoreRevsFile names: {error}", file.display()))
                }
            }
        }
        IgnoreRevs::Listed(commits)
    }

    /// Whether a word names a commit.
    pub fn knows(&self, revision: &str) -> bool {
        self.stored(revision) || self.clone.iter().chain(&self.here).any(|clone| clone.resolve(revision).is_some())
    }

    /// Whether the current folder is in the repository's work tree.
    pub fn is_inside(&self) -> bool {
        let top = self.clone.as_ref().and_then(|clone| clone.work_tree.as_ref());
        top.is_some_and(|top| dunce::canonicalize(".").is_ok_and(|here| here.starts_with(top)))
    }

    /// A path as given from here, as one from the top of the work tree.
    pub fn rooted(&self, path: &str) -> String {
        self.clone.as_ref().map_or(path.into(), |clone| clone.rooted(path))
    }

    /// The stored commit to answer for. If the real one is not stored it is the newest before it, and the user is told.
    pub fn nearest(&self, revision: Option<&str>) -> Result<Stored> {
        let name = revision.unwrap_or("HEAD");
        let Some((clone, id)) = self.clone.as_ref().and_then(|clone| Some((clone, clone.resolve(name)?))) else {
            anyhow::ensure!(!self.is_own, "`{name}` names no commit of this repository");
            return Ok(Stored { revision: revision.map(Into::into), repo: self.named.clone(), is_exact: false });
        };
        let newest = if self.stored(&id) { Some((id.clone(), 0)) } else { clone.newest(&id, |id| self.stored(id))? };
        let Some((stored, newer)) = newest else {
            if revision.is_some() {
                bail!("no commit up to {name} is stored; mine it first");
            }
            // Only other branches were mined, and the database says so itself.
            return Ok(Stored { revision: None, repo: self.repo.clone(), is_exact: false });
        };
        if newer > 0 {
            let commits = if newer == 1 { "commit" } else { "commits" };
            self.note(&format!(
                "{name} is not mined. This answers for {stored:.10}, and lacks at least {newer} later {commits}; `treering mine` adds them."
            ));
        }
        Ok(Stored { revision: Some(stored), repo: self.repo.clone(), is_exact: newer == 0 })
    }

    /// The very commit that a revision names, which must be stored.
    pub fn exact(&self, revision: &str) -> Result<CommitId> {
        let db = self.db()?;
        match self.clone.as_ref().and_then(|clone| clone.resolve(revision)) {
            Some(id) if !self.stored(&id) => bail!("`{revision}` is {id:.12}, which is not stored; mine it first"),
            Some(id) => Ok(db.resolve(&id, self.repo.as_deref())?),
            None if self.is_own => bail!("`{revision}` names no commit of this repository"),
            None => Ok(db.resolve(revision, self.named.as_deref())?),
        }
    }

    /// Where the repository was cloned from, or else where it is.
    pub fn location(&self) -> String {
        let stored = self
            .db
            .as_ref()
            .filter(|_| self.repo.is_some())
            .and_then(|db| db.repos_named(self.repo.as_deref()).ok()?.pop());
        let folder = || self.clone.as_ref().map(|clone| clone.folder.display().to_string());
        let remote = self.clone.as_ref().and_then(Checkout::remote_url).map(|url| treering_mine::without_secret(&url));
        remote.or(stored.map(|repo| repo.source)).or_else(folder).unwrap_or_default()
    }

    /// The ids of the commits in `A..B`, or of all up to one revision, newest first.
    pub fn range(&self, range: &str) -> Result<Vec<String>> {
        match (&self.clone, &self.db) {
            (Some(clone), _) => Ok(clone.range(range)?),
            (None, Some(db)) => Ok(db.range(range, self.named.as_deref())?),
            (None, None) => bail!("there is no database and no repository here"),
        }
    }

    /// The change of a commit that is given by its id, unless it is stored and has no refactoring.
    pub fn with_refactorings(&self, id: &str) -> Result<Option<Report>> {
        match (self.db.as_ref().filter(|_| self.stored(id)), &self.clone) {
            (Some(db), _) if db.lacks_refactorings(db.resolve(id, self.repo.as_deref())?)? => Ok(None),
            (Some(db), _) => Ok(Some(db.show(id, self.repo.as_deref(), None)?.into())),
            (None, Some(clone)) => Ok(Some(clone.show(id, &[], &DiffOptions::default())?.into())),
            (None, None) => bail!("{id:.12} is not stored; mine it first"),
        }
    }

    /// A commit's change, in the given paths or in all: the stored one, or else one that is computed now.
    pub fn show(&self, revision: &str, paths: &[String], matcher: Option<&str>) -> Result<Report> {
        let live = |clone: &Checkout, id: &str| -> Result<Changeset> {
            let options = DiffOptions {
                matching: matcher.map(str::parse).transpose()?.unwrap_or_default(),
                ..DiffOptions::default()
            };
            Ok(clone.show(id, &Vec::from_iter(paths.iter().map(OsString::from)), &options)?)
        };
        let id = self.clone.as_ref().and_then(|clone| clone.resolve(revision));
        let stored = match (&self.db, self.clone.as_ref().zip(id.as_deref())) {
            // The clone has the files that mining was told to leave out.
            (Some(db), Some((_, id))) if self.stored(id) && (paths.is_empty() || self.scope().is_none()) => {
                db.show(id, self.repo.as_deref(), matcher)
            }
            (_, Some((clone, id))) => return Ok(live(clone, id)?.into()),
            (Some(db), None) => db.show(revision, self.named.as_deref(), matcher),
            (None, None) => bail!("`{revision}` names no commit of this repository"),
        };
        let around = self.here.as_ref().filter(|_| self.named.is_none() && self.repo.is_some());
        let (change, judged) = match (stored, around) {
            (Err(error), Some(here)) => {
                return Ok(live(here, &here.resolve(revision).filter(|id| !self.stored(id)).ok_or(error)?)?.into());
            }
            (stored, _) => stored?,
        };
        if let Some(flags) = self.scope() {
            self.note(&format!("this shows only what was mined, with {flags}"));
        }
        if paths.is_empty() {
            return Ok((change, judged).into());
        }
        let filter = PathFilter::new(&Vec::from_iter(paths.iter().map(|path| self.rooted(path))), &[]);
        let report = Report::from(
            change.only(|path| filter.keeps(path), &matcher.map(str::parse).transpose()?.unwrap_or_default()),
        );
        Ok(if judged.is_empty() { report } else { report.with_semantics(Default::default()) })
    }
}
