//! The folders and hosts that jobs may reach.

use std::path::{Path, PathBuf};

use crate::ServeError;
use crate::error::{Failure, Result};

/// The folders and URL hosts that the operator allowed.
#[derive(Debug, Default)]
pub struct Allowed {
    folders: Vec<PathBuf>,
    hosts: Vec<String>,
}

fn is_host(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('-') && text.chars().all(|c| c.is_ascii_alphanumeric() || ".-:[]".contains(c))
}

fn without_user(rest: &str) -> &str {
    let is_plain =
        |user: &str| !user.starts_with('-') && user.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    rest.split_once('@').filter(|(user, _)| is_plain(user)).map_or(rest, |(_, rest)| rest)
}

/// The host and port of a URL. Only URLs that every parser reads alike have one.
fn host_of(url: &str) -> Option<&str> {
    let (host, path) = match url.split_once("://") {
        Some(("https" | "http" | "git", rest)) => rest.split_once('/')?,
        Some(("ssh", rest)) => without_user(rest).split_once('/')?,
        Some(_) => return None,
        None => {
            without_user(url).split_once(':').filter(|(host, path)| !host.contains('[') && !path.starts_with(':'))?
        }
    };
    let plain = !path.starts_with('-') && path.chars().all(|c| c.is_ascii_alphanumeric() || "/._-~+".contains(c));
    (is_host(host) && plain).then_some(host)
}

impl Allowed {
    /// Checks that each folder exists, and that each host is a bare name.
    pub fn new(folders: &[PathBuf], hosts: &[String]) -> Result<Self, ServeError> {
        if let Some(host) = hosts.iter().find(|host| !is_host(host)) {
            return Err(ServeError::Config(format!("--allow-host takes HOST or HOST:PORT, and `{host}` is neither")));
        }
        let real = |folder: &PathBuf| {
            dunce::canonicalize(folder)
                .map_err(|error| ServeError::Config(format!("cannot allow {}: {error}", folder.display())))
        };
        Ok(Self { folders: folders.iter().map(real).collect::<Result<_, _>>()?, hosts: hosts.into() })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.folders.is_empty() && self.hosts.is_empty()
    }

    fn holds(&self, path: &Path) -> bool {
        self.folders.iter().any(|folder| path.starts_with(folder))
    }

    /// What to mine for a path or URL, if it is allowed. A path comes back absolute, with its links resolved.
    pub(crate) fn check(&self, location: &str) -> Result<PathBuf> {
        let looks_remote =
            location.split_once(':').is_some_and(|(before, _)| before.len() > 1 && !before.contains(['/', '\\']));
        if looks_remote {
            let odd = "a URL must be https, http, ssh or git, with a plain path and no password";
            let host = host_of(location).ok_or_else(|| Failure::bad(odd))?;
            // A folder of that name would be mined in the URL's place.
            if self.hosts.iter().any(|allowed| allowed.eq_ignore_ascii_case(host)) && !Path::new(location).exists() {
                return Ok(location.into());
            }
            return Err(Failure::forbidden(format!(
                "jobs may not reach {host}; start the service with --allow-host {host}"
            )));
        }
        // What lies outside gets one answer, whether it exists or not.
        let outside = || {
            Failure::forbidden(format!("{location} is not in an allowed folder; start the service with --allow-dir"))
        };
        let whole = Path::new(".").join(location);
        let existing = whole.ancestors().find(|own| own.symlink_metadata().is_ok()).ok_or_else(outside)?;
        let path = dunce::canonicalize(existing).ok().filter(|path| self.holds(path)).ok_or_else(outside)?;
        if existing != whole {
            return Err(Failure::missing(format!("there is no {location}; only {} exists", path.display())));
        }
        let folder = treering_mine::repository_folder(&path).map_err(Failure::bad)?;
        if self.holds(&folder) { Ok(path) } else { Err(outside()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_urls_have_a_host() {
        for url in [
            "https://a.test/x/y.git",
            "ssh://git@a.test/x",
            "git@a.test:x/y",
            "git://a.test/x",
            "ssh://ci@a.test/x",
            "a.test:x",
        ] {
            assert_eq!(host_of(url), Some("a.test"), "{url}");
        }
        assert_eq!(host_of("http://a.test:81/x"), Some("a.test:81"));
        for url in [
            "https://a.test@b.test/x",
            "https://a.test\\@b.test/x",
            "https://a.test#@b.test/x",
            "https://a.test/x y",
            "ssh://-oOption/x",
            "git@a.test:-x",
            "ext::command",
            "file:///x",
        ] {
            assert_eq!(host_of(url), None, "{url}");
        }
    }
}
