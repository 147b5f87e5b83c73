//! Decides which stored repository a clone is, and what to call a new one.

use std::path::Path;

use treering_db::{Database, Repo};

use crate::error::Result;
use crate::git::Reader;

/// The stored repository that this clone continues: the one with the name that the user gave,
/// else the one mined from the same place, else one whose folder is gone and whose last commit is here.
pub(crate) fn find(db: &Database, reader: Option<&Reader>, location: &str, name: Option<&str>) -> Result<Option<Repo>> {
    let repos = db.repos()?;
    if let Some(name) = name {
        return Ok(repos.into_iter().find(|repo| repo.name == name));
    }
    // On Windows, an earlier release stored paths in their long form.
    let is_there = |repo: &&Repo| dunce::simplified(Path::new(&repo.location)).as_os_str() == location;
    if let Some(repo) = repos.iter().filter(is_there).min_by_key(|repo| repo.id) {
        return Ok(Some(repo.clone()));
    }
    for repo in repos {
        let folder = Path::new(&repo.location);
        if folder.is_absolute()
            && !folder.exists()
            && db.last_commit(&repo)?.is_some_and(|sha| reader.is_some_and(|reader| reader.has(&sha)))
        {
            return Ok(Some(repo));
        }
    }
    Ok(None)
}

/// The end of the location: a folder's name or a URL's `owner/name`, longer if that is taken.
pub(crate) fn new_name(location: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let parts: Vec<_> =
        location.trim_end_matches(".git").split(['/', '\\', ':']).filter(|part| !part.is_empty()).collect();
    let shortest = if Path::new(location).is_absolute() || location.starts_with("file:") { 1 } else { 2 };
    let endings = (shortest.min(parts.len().max(1))..=parts.len()).map(|count| parts[parts.len() - count..].join("/"));
    let numbered = (2..).map(|number| format!("{location} ({number})"));
    endings.chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
