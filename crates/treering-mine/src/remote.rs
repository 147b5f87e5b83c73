//! URLs: cloned into a cache by the user's own git, which knows their credentials and proxies.

use std::path::{Path, PathBuf};

use crate::MineOptions;
use crate::error::{MineError, Result};
use crate::fetching::{git, run};

/// A repository's URL.
pub(crate) struct Remote<'a> {
    url: &'a str,
}

impl<'a> Remote<'a> {
    /// `scheme://...` or `host:path`, unless there is a folder of that name.
    pub(crate) fn parse(source: &'a Path) -> Option<Self> {
        let url = source.to_str().filter(|_| !source.exists())?;
        let (before, _) = url.split_once(':')?;
        // One letter is a drive.
        let is_url = before.len() > 1 && !before.contains(['/', '\\']);
        is_url.then_some(Self { url })
    }

    /// The URL without a password or token, and without endings that change nothing.
    pub(crate) fn location(&self) -> String {
        let url = self.url.trim_end_matches('/').trim_end_matches(".git").trim_end_matches('/');
        match url.split_once("://") {
            Some((scheme, rest)) => {
                let host = rest.find('/').unwrap_or(rest.len());
                format!("{scheme}://{}", &rest[rest[..host].rfind('@').map_or(0, |at| at + 1)..])
            }
            None => url.into(),
        }
    }

    /// The URL as it was given, but for a secret. Over HTTP even the user's name may be a token.
    pub(crate) fn without_secret(&self) -> String {
        let Some((scheme, rest)) = self.url.split_once("://") else { return self.url.into() };
        let Some(at) = rest[..rest.find('/').unwrap_or(rest.len())].rfind('@') else { return self.url.into() };
        match rest[..at].split(':').next() {
            Some(user) if scheme.contains("ssh") => format!("{scheme}://{user}{}", &rest[at..]),
            _ => format!("{scheme}://{}", &rest[at + 1..]),
        }
    }

    /// Clones or updates it in the cache, and returns the clone.
    pub(crate) fn fetch(&self, options: &MineOptions) -> Result<PathBuf> {
        let location = self.location();
        let failed =
            |cause: String| MineError::Fetch { url: location.clone(), cause: cause.replace(self.url, &location) };
        let cache = options.cache.clone().or_else(default_cache);
        let cache = cache.ok_or_else(|| failed("there is no cache folder; give --cache".into()))?;
        let id = gix::objs::compute_hash(gix::hash::Kind::Sha1, gix::objs::Kind::Blob, location.as_bytes());
        let last = location.rsplit(['/', ':']).next().unwrap_or_default();
        let name: String = last.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
        let clone =
            cache.join(format!("{name}-{}.git", id.map_err(|error| failed(error.to_string()))?.to_hex_with_len(12)));
        tracing::info!("fetching {location} into {}", clone.display());
        if clone.is_dir() { self.update(&clone, options) } else { self.clone_into(&cache, &clone, options) }
            .map_err(failed)?;
        Ok(clone)
    }

    fn update(&self, clone: &Path, options: &MineOptions) -> Result<(), String> {
        let in_clone = |arguments: &[&str]| run(git(options).arg("--git-dir").arg(clone).args(arguments), options);
        // A fetch leaves `HEAD` alone, though the default branch may be another by now. It is asked for first,
        // so that the fetch brings it.
        let listed = in_clone(&["ls-remote", "--symref", "--", self.url, "HEAD"])?;
        let mut heads = listed.lines().filter_map(|line| line.strip_suffix("\tHEAD"));
        let head =
            heads.next().map(|head| head.strip_prefix("ref: ").filter(|branch| branch.starts_with("refs/heads/")));
        // Only a pack that is kept reports its progress away from a terminal.
        let mut fetch = vec!["-c", "fetch.unpackLimit=1", "fetch", "--progress", "--prune", "--", self.url];
        fetch.extend((head == Some(None)).then_some("HEAD"));
        fetch.extend(["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"]);
        in_clone(&fetch)?;
        match head {
            Some(Some(branch)) => in_clone(&["symbolic-ref", "HEAD", branch]).map(drop),
            Some(None) => in_clone(&["update-ref", "--no-deref", "HEAD", "FETCH_HEAD"]).map(drop),
            None => Ok(()),
        }
    }

    /// A clone gets its name only when it is whole.
    fn clone_into(&self, cache: &Path, clone: &Path, options: &MineOptions) -> Result<(), String> {
        let unusable = |error: std::io::Error| format!("cannot use the cache {}: {error}", cache.display());
        std::fs::create_dir_all(cache).map_err(unusable)?;
        let partial = tempfile::Builder::new().prefix("partial-").tempdir_in(cache).map_err(unusable)?;
        run(git(options).args(["clone", "--progress", "--bare", "--", self.url]).arg(partial.path()), options)?;
        let set_url = ["config", "--", "remote.origin.url", &self.without_secret()];
        run(git(options).arg("--git-dir").arg(partial.path()).args(set_url), options)?;
        // Another process may have finished the same clone first.
        std::fs::rename(partial.path(), clone)
            .or_else(|error| if clone.is_dir() { Ok(()) } else { Err(unusable(error)) })
    }
}

fn default_cache() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".cache")));
    Some(base?.join("treering"))
}
