//! Opens the two, and brings a clone's own database up to date.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use treering_checkout::Checkout;
use treering_db::DbError;
use treering_mine::{MineError, Progress};
use treering_query::Queries;

use crate::locate::{Choice, FILE_NAME, own_file};

/// Among more repositories than this, the one around us is known only by its location.
const FEW: usize = 20;

/// Is told what a user should know beside the answer.
pub trait Listener: Send + Sync {
    /// What an answer lacks, or how the question was taken.
    fn note(&self, text: &str);
    /// How far the clone's own database has come. `None` ends that.
    fn progress(&self, progress: Option<Progress>);
}

/// The database and the clone that a question is about. At least one is there.
pub struct Workspace {
    pub(crate) db: Option<Queries>,
    /// Whether that is the clone's own.
    pub(crate) is_own: bool,
    /// The stored repository, if it is clear which.
    pub(crate) repo: Option<String>,
    /// That repository's clone, or with no database the one around us.
    pub(crate) clone: Option<Checkout>,
    /// The clone around us, if it is another.
    pub(crate) here: Option<Checkout>,
    /// The repository that the user named.
    pub(crate) named: Option<String>,
    pub(crate) listener: Arc<dyn Listener>,
}

/// Makes a clone's own database hold `HEAD` and some revisions, and returns its path.
fn catch_up(clone: &Checkout, revisions: &[&str], listener: &dyn Listener) -> Result<PathBuf> {
    let others = revisions.iter().filter(|name| **name != "HEAD");
    let commits = Vec::from_iter(["HEAD"].iter().chain(others).filter_map(|name| clone.resolve(name)));
    anyhow::ensure!(!commits.is_empty(), "HEAD of {} has no commits yet", clone.folder.display());
    let path = own_file(clone)?;
    let done = treering_mine::follow(&clone.git_dir, &path, commits, |progress| listener.progress(Some(progress)));
    listener.progress(None);
    match done {
        Err(
            MineError::Database(DbError::Foreign(_) | DbError::Damaged(_) | DbError::Newer { .. })
            | MineError::Scope { .. },
        ) => {
            bail!(
                "{} is damaged or comes from another build of treering; delete it, and it is made again",
                path.display()
            )
        }
        done => done.map(|_| path).map_err(Into::into),
    }
}

impl Workspace {
    /// For a question that the clone alone can answer. It makes no database.
    pub fn open(choice: Choice<'_>, named: Option<&str>, listener: Arc<dyn Listener>) -> Result<Self> {
        Self::new(choice, named, None, listener)
    }

    /// For a question that needs a database. A clone's own first gets `HEAD` and these revisions.
    pub fn current(
        choice: Choice<'_>,
        named: Option<&str>,
        revisions: &[&str],
        listener: Arc<dyn Listener>,
    ) -> Result<Self> {
        Self::new(choice, named, Some(revisions), listener)
    }

    fn empty(named: Option<&str>, listener: Arc<dyn Listener>) -> Self {
        Self { db: None, is_own: false, repo: None, clone: None, here: None, named: named.map(Into::into), listener }
    }

    fn new(
        choice: Choice<'_>,
        named: Option<&str>,
        revisions: Option<&[&str]>,
        listener: Arc<dyn Listener>,
    ) -> Result<Self> {
        let (here, mut this) = (Checkout::here(), Self::empty(named, listener));
        let file = choice.file(|| !here.as_ref().is_err_and(|error| error.is_absence()));
        match (file, here) {
            (Some(path), here) => {
                this.here = this.unless_refused(here);
                this.attach(Queries::open(path)?)?;
            }
            (None, Ok(clone)) => {
                this.clone = Some(clone);
                if revisions.is_some() || this.named.is_some() {
                    this.follow(revisions.unwrap_or_default())?;
                }
            }
            (None, Err(error)) if error.is_absence() && matches!(choice, Choice::Nearest) => {
                bail!("{}, or ask inside a clone", DbError::NotFound(FILE_NAME.into()))
            }
            (None, Err(error)) => bail!("git cannot use a clone here: {error}"),
        }
        Ok(this)
    }

    fn unless_refused(&self, clone: Result<Checkout, treering_checkout::GitError>) -> Option<Checkout> {
        if let Some(error) = clone.as_ref().err().filter(|error| !error.is_absence()) {
            self.note(&format!("revisions mean what they did at the last run, since git refuses the clone: {error}"));
        }
        clone.ok()
    }

    /// Gives a clone that has no other database its own, with `HEAD` and these revisions.
    pub fn follow(&mut self, revisions: &[&str]) -> Result<()> {
        let Some(clone) = self.clone.as_ref().filter(|_| self.is_own || self.db.is_none()) else { return Ok(()) };
        self.db = None;
        let db = Queries::open(catch_up(clone, revisions, &*self.listener)?)?;
        let repo = db.repos_named(self.named.as_deref())?.pop().context("the clone's database is empty")?;
        if clone.is_partial() && !db.missing_objects(&repo)?.is_empty() {
            self.note(
                "this partial clone lacks old versions of files, and answers may lack what changed in them; \
                       `git fetch --refetch --no-filter` gets them",
            );
        }
        if clone.common_dir.join("shallow").exists() {
            self.note("this clone is shallow, so its earliest commits seem to add all their code; `git fetch --unshallow` gets the rest");
        }
        (self.db, self.repo, self.is_own) = (Some(db), Some(repo.name), true);
        Ok(())
    }

    /// Finds out which of a database's repositories is meant, and where its clone is.
    fn attach(&mut self, db: Queries) -> Result<()> {
        let (repos, here) = (db.repos_named(self.named.as_deref())?, self.here.as_ref());
        let mut own = Vec::from_iter(repos.iter().filter(|repo| here.is_some_and(|here| here.is_at(&repo.location))));
        if let Some(here) = here.filter(|_| own.is_empty() && repos.len() <= FEW) {
            // A clone that has moved, or another clone of the same history. Any clone may have fetched its objects.
            let first = |repo| db.first_commit(repo).ok().flatten();
            own.extend(
                repos.iter().filter(|repo| first(repo).is_some_and(|id| here.merge_base(&id, "HEAD").is_some())),
            );
        }
        match (&own[..], &repos[..]) {
            ([repo], _) => (self.repo, self.clone) = (Some(repo.name.clone()), self.here.take()),
            ([], [repo]) => {
                // If we are in it, its refusal has been told.
                let is_around =
                    |path: &Path| here.is_none() && dunce::canonicalize(".").is_ok_and(|own| own.starts_with(path));
                let folder = Some(Path::new(&repo.source)).filter(|path| path.is_absolute() && !is_around(path));
                let clone = folder.and_then(|path| self.unless_refused(Checkout::at(path)));
                (self.repo, self.clone) = (Some(repo.name.clone()), clone.filter(|clone| clone.is_at(&repo.location)));
            }
            _ => {}
        }
        self.db = Some(db);
        Ok(())
    }

    pub(crate) fn note(&self, text: &str) {
        self.listener.note(text);
    }

    /// The database.
    pub fn db(&self) -> Result<&Queries> {
        self.db.as_ref().ok_or_else(|| anyhow!("there is no database; make one with `treering mine`"))
    }

    /// Whether that is the clone's own.
    pub fn is_own(&self) -> bool {
        self.is_own
    }

    /// The repository's clone.
    pub fn checkout(&self) -> Option<&Checkout> {
        self.clone.as_ref()
    }

    /// For a query over all that is stored. The clone's own database gets the revisions that it names, and a note tells
    /// if that also has other commits than `HEAD`'s. Any other database is asked with no look at a clone.
    pub fn for_query(choice: Choice<'_>, sql: &str, listener: Arc<dyn Listener>) -> Result<Self> {
        /// The most texts in a query that are tried as revisions.
        const TEXTS: usize = 8;
        if let Some(path) = choice.file(|| !Checkout::here().is_err_and(|error| error.is_absence())) {
            return Ok(Self { db: Some(Queries::open(path)?), ..Self::empty(None, listener) });
        }
        let texts = sql.split('\'').skip(1).step_by(2).filter(|text| !text.contains(char::is_whitespace));
        let named = Vec::from_iter(texts.take(TEXTS).filter(|_| sql.to_ascii_lowercase().contains("_at(")));
        let this = Self::current(choice, None, &named, listener)?;
        let (db, head) = (this.db()?, this.checkout().and_then(|clone| clone.resolve("HEAD")));
        let others = head.zip(db.repos()?.pop()).map(|(head, repo)| db.count_beside(&head, &repo)).transpose()?;
        if let Some(count @ 1..) = others {
            this.note(&format!("the tables also have commits that HEAD does not lead to, {count} in all, from other branches that were asked about"));
        }
        Ok(this)
    }
}
