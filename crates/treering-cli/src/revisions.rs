//! What a revision means now. The clone knows; the database knows only what it meant at the last run.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, bail};
use treering_change::{Changeset, ignored_commits};
use treering_checkout::Checkout;
use treering_db::CommitId;
use treering_files::DiffOptions;
use treering_query::{IgnoreRevs, Queries};
use treering_report::Report;
use treering_syntax::PathFilter;

use crate::db_flag::DbFlag;
use crate::output::{count, say};

/// Among more repositories than this, the one around us is known only by its location.
const FEW: usize = 20;

/// The database and the clone that a question is about. At least one is there.
pub struct Revisions {
    db: Option<Queries>,
    /// The stored repository, if it is clear which.
    repo: Option<String>,
    /// That repository's clone, or with no database the one around us.
    clone: Option<Checkout>,
    /// The clone around us, if it is another.
    here: Option<Checkout>,
    /// The repository that the user named.
    named: Option<String>,
}

/// A commit in the database.
pub struct Stored {
    pub revision: Option<String>,
    pub repo: Option<String>,
}

impl Revisions {
    pub fn new(flag: &DbFlag, named: Option<&str>) -> Result<Self> {
        let (here, named) = (Checkout::at(Path::new(".")).ok(), named.map(String::from));
        if flag.is_absent() && here.is_some() && named.is_none() {
            return Ok(Self { db: None, repo: None, clone: here, here: None, named });
        }
        let db = flag.open()?;
        let repos = db.repos_named(named.as_deref())?;
        let is_of = |clone: &Checkout, location: &str| clone.folder == Path::new(location);
        let mut own =
            Vec::from_iter(repos.iter().filter(|repo| here.as_ref().is_some_and(|here| is_of(here, &repo.location))));
        if let Some(here) = here.as_ref().filter(|_| own.is_empty() && repos.len() <= FEW) {
            // A clone that has moved, or another clone of the same history.
            own.extend(
                repos
                    .iter()
                    .filter(|repo| db.first_commit(repo).ok().flatten().is_some_and(|id| here.resolve(&id).is_some())),
            );
        }
        let (repo, clone, here) = match (&own[..], &repos[..]) {
            ([repo], _) => (Some(repo.name.clone()), here, None),
            ([], [repo]) => {
                let clone = Some(Path::new(&repo.source))
                    .filter(|path| path.is_absolute())
                    .and_then(|path| Checkout::at(path).ok());
                (Some(repo.name.clone()), clone.filter(|clone| is_of(clone, &repo.location)), here)
            }
            _ => (None, None, here),
        };
        Ok(Self { db: Some(db), repo, clone, here, named })
    }

    fn stored(&self, id: &str) -> bool {
        self.db.as_ref().is_some_and(|db| db.resolve(id, self.repo.as_deref()).is_ok())
    }

    /// The flags with which mining left files out.
    fn scope(&self) -> Option<String> {
        let repo = self.db.as_ref()?.repos_named(self.repo.as_deref()).ok()?.pop().filter(|_| self.repo.is_some())?;
        treering_mine::narrowing_flags(&repo)
    }

    /// Whether a file of the work tree around us is not as `HEAD` has it.
    pub fn is_edited(&self, path: &str) -> bool {
        self.is_inside() && self.clone.as_ref().is_some_and(|clone| clone.is_edited(path))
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
                    say(&format!("note: cannot read {}, which blame.ignoreRevsFile names: {error}", file.display()))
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
        top.is_some_and(|top| std::env::current_dir().is_ok_and(|here| here.starts_with(top)))
    }

    /// A target such as `PATH:LINE`, with a path that names a file here counted from the top of the clone.
    pub fn rooted_target(&self, target: &str) -> String {
        match target.split_once(':') {
            Some((path, rest)) if std::path::Path::new(path).is_file() && self.is_inside() => {
                format!("{}:{rest}", self.rooted(path))
            }
            _ => target.into(),
        }
    }

    /// A path as given from here, as one from the top of the work tree.
    pub fn rooted(&self, path: &str) -> String {
        self.clone.as_ref().map_or(path.into(), |clone| clone.rooted(path))
    }

    /// The stored commit to answer for. If the real one is not stored it is the newest before it, and the user is told.
    pub fn nearest(&self, revision: Option<&str>) -> Result<Stored> {
        let name = revision.unwrap_or("HEAD");
        let Some((clone, id)) = self.clone.as_ref().and_then(|clone| Some((clone, clone.resolve(name)?))) else {
            return Ok(Stored { revision: revision.map(Into::into), repo: self.named.clone() });
        };
        let newest = if self.stored(&id) { Some((id.clone(), 0)) } else { clone.newest(&id, |id| self.stored(id))? };
        let Some((stored, newer)) = newest else {
            if revision.is_some() {
                bail!("no commit up to {name} is stored; mine it first");
            }
            // Only other branches were mined, and the database says so itself.
            return Ok(Stored { revision: None, repo: self.repo.clone() });
        };
        if newer > 0 {
            say(&format!(
                "note: {name} is not mined. This answers for {stored:.10}, and lacks at least {}; `treering mine` adds them.",
                count(newer as u64, "later commit")
            ));
        }
        Ok(Stored { revision: Some(stored), repo: self.repo.clone() })
    }

    /// The very commit that a revision names, which must be stored.
    pub fn exact(&self, revision: &str) -> Result<CommitId> {
        let Some(db) = &self.db else { bail!("there is no database; make one with `treering mine`") };
        match self.clone.as_ref().and_then(|clone| clone.resolve(revision)) {
            Some(id) if !self.stored(&id) => bail!("`{revision}` is {id:.12}, which is not stored; mine it first"),
            Some(id) => Ok(db.resolve(&id, self.repo.as_deref())?),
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
            say(&format!("note: this shows only what was mined, with {flags}"));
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
