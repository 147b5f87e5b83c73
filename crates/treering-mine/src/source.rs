//! From a path or URL to an open repository.

use std::path::{Path, PathBuf};

use treering_db::{Database, Repo};

use crate::budget::Budget;
use crate::error::{MineError, Result};
use crate::git::{History, Reader, Repository};
use crate::remote::Remote;
use crate::{MineOptions, Progress, identity};

/// A repository on this machine, and the commits that a run selects of it.
pub(crate) struct Source {
    pub repo: Repository,
    pub reader: Reader,
    pub history: History,
    /// The path or URL by which the database knows it.
    pub location: String,
    /// What to mine for its new commits.
    pub again: String,
    folder: PathBuf,
}

pub(crate) fn open_folder(folder: &Path, label: String, options: &MineOptions) -> Result<Repository> {
    // Unpacking a delta takes twice its larger side, and trees and commits must fit as well.
    Repository::open(folder, label, options.parsing.max_file_size.min(1 << 30).saturating_mul(4).max(128 << 20))
}

fn label_of(path: &Path) -> String {
    dunce::canonicalize(path).unwrap_or_else(|_| path.into()).display().to_string()
}

impl Source {
    /// Opens a path, or clones or updates a URL.
    pub(crate) fn open(
        given: &Path,
        options: &MineOptions,
        budget: Budget,
        progress: &mut impl FnMut(Progress),
    ) -> Result<Self> {
        let url = Remote::parse(given).inspect(|_| progress(Progress::Fetching));
        let folder = url.as_ref().map_or(Ok(given.into()), |url| url.fetch(options))?;
        progress(Progress::Preparing);
        let (url, again) = url.map(|url| (url.location(), url.without_secret())).unzip();
        let repo = open_folder(&folder, url.clone().unwrap_or_else(|| label_of(given)), options)?;
        let location = url.unwrap_or_else(|| repo.folder.display().to_string());
        let again = again.unwrap_or_else(|| repo.work_tree.as_ref().unwrap_or(&repo.folder).display().to_string());
        // The walk ends at the commits that are mined first, and leaves them in the cache.
        Self::listed(repo.caching(budget.objects()), location, again, folder, options)
    }

    /// The same repository under other options. It fetches nothing.
    pub(crate) fn reopen(self, options: &MineOptions, budget: Budget) -> Result<Self> {
        Self::listed(
            open_folder(&self.folder, self.repo.label, options)?.caching(budget.objects()),
            self.location,
            self.again,
            self.folder,
            options,
        )
    }

    fn listed(
        repo: Repository,
        location: String,
        again: String,
        folder: PathBuf,
        options: &MineOptions,
    ) -> Result<Self> {
        let history = repo.history(&repo.reader(), options)?;
        // The pages that the walk touched need not stay for the whole run.
        let repo = repo.remapped();
        let reader = repo.reader();
        tracing::info!(commits = history.steps.len(), "listed the history of {location}");
        Ok(Self { repo, reader, history, location, again, folder })
    }
}

/// The folder that holds the repository at or above `path`. For a linked work tree it is the main one.
pub fn repository_folder(path: &Path) -> Result<PathBuf, MineError> {
    Ok(Repository::open(path, path.display().to_string(), 1 << 20)?.folder)
}

/// The stored repository that mining this path or URL would extend. It fetches nothing.
pub fn stored_repository(db: &Database, source: &Path, options: &MineOptions) -> Result<Option<Repo>, MineError> {
    let name = options.name.as_deref();
    if let Some(remote) = Remote::parse(source) {
        return identity::find(db, None, &remote.location(), name);
    }
    let repo = open_folder(source, label_of(source), options)?;
    identity::find(db, Some(&repo.reader()), &repo.folder.display().to_string(), name)
}

/// A URL without any password. A path stays as it is.
pub fn without_secret(source: &str) -> String {
    Remote::parse(Path::new(source)).map_or(source.into(), |remote| remote.without_secret())
}

/// A path or URL as it was given, without any password.
pub(crate) fn given_name(source: &Path) -> String {
    Remote::parse(source).map_or(source.display().to_string(), |remote| remote.location())
}
