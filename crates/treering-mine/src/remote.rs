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
        let clone = cache.join(cache_name(&location) + ".git");
        tracing::info!("fetching {location} into {}", clone.display());
        if clone.is_dir() { self.update(&clone, options) } else { self.clone_into(&cache, &clone, options) }
            .map_err(failed)?;
        Ok(clone)
    }

    /// The URL is given to each command and never to the clone's settings, so that its password reaches no file.
    fn update(&self, clone: &Path, options: &MineOptions) -> Result<(), String> {
        let in_clone = |arguments: &[&str]| run(git(options).arg("--git-dir").arg(clone).args(arguments), options);
        // An earlier release left the password in a remote that the user's git gave another name.
        let remotes = in_clone(&["config", "--local", "--get-regexp", r"^remote\..*\.url$"]).unwrap_or_default();
        for (key, _) in remotes.lines().filter_map(|line| line.split_once(' ')) {
            in_clone(&["config", "--replace-all", "--", key, &self.without_secret()])?;
        }
        self.bring(clone, &in_clone(&["ls-remote", "--symref", "--", self.url, "HEAD"])?, &[], options)
    }

    /// Fetches all branches and tags. A fetch leaves `HEAD` alone, so that is set to what the remote `listed`.
    fn bring(&self, clone: &Path, listed: &str, settings: &[&str], options: &MineOptions) -> Result<(), String> {
        let in_clone = |arguments: &[&str]| run(git(options).arg("--git-dir").arg(clone).args(arguments), options);
        let mut heads = listed.lines().filter_map(|line| line.strip_suffix("\tHEAD"));
        let head =
            heads.next().map(|head| head.strip_prefix("ref: ").filter(|branch| branch.starts_with("refs/heads/")));
        // Only a pack that is kept reports its progress away from a terminal.
        let mut fetch = [settings, &["-c", "fetch.unpackLimit=1"]].concat();
        fetch.extend(["fetch", "--progress", "--prune", "--update-shallow", "--", self.url]);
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
        const SHA256_DIGITS: usize = 64;
        let unusable = |error: std::io::Error| format!("cannot use the cache {}: {error}", cache.display());
        std::fs::create_dir_all(cache).map_err(unusable)?;
        let partial = tempfile::Builder::new().prefix("partial-").tempdir_in(cache).map_err(unusable)?;
        let in_clone =
            |arguments: &[&str]| run(git(options).arg("--git-dir").arg(partial.path()).args(arguments), options);
        let listed = in_clone(&["ls-remote", "--symref", "--", self.url, "HEAD", "refs/heads/*"])?;
        let is_sha256 = listed.lines().any(|line| !line.starts_with("ref: ") && line.find('\t') == Some(SHA256_DIGITS));
        let hash = if is_sha256 { "sha256" } else { "sha1" };
        run(git(options).env("GIT_DEFAULT_HASH", hash).args(["init", "--bare", "--"]).arg(partial.path()), options)?;
        in_clone(&["config", "--", "remote.origin.url", &self.without_secret()])?;
        // No housekeeping may go on in a folder that is about to be renamed.
        self.bring(partial.path(), &listed, &["-c", "gc.auto=0", "-c", "maintenance.auto=false"], options)?;
        // Another process may have finished the same clone first.
        std::fs::rename(partial.path(), clone)
            .or_else(|error| if clone.is_dir() { Ok(()) } else { Err(unusable(error)) })
    }
}

/// The name in a cache for what belongs to a URL or a path: its end, and a hash of it all.
pub fn cache_name(location: &str) -> String {
    let id = gix::objs::compute_hash(gix::hash::Kind::Sha1, gix::objs::Kind::Blob, location.as_bytes());
    let last = location.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    let name: String = last.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
    format!("{name}-{}", id.unwrap_or(gix::hash::Kind::Sha1.null()).to_hex_with_len(12))
}

/// `treering` in the user's cache folder.
pub fn default_cache() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".cache")));
    Some(base?.join("treering"))
}
