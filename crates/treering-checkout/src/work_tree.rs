//! The files of the work tree, as the editor has them and as git would store them.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::checkout::{Checkout, output};

/// The most paths in one command.
const PATHS: usize = 100;

#[cfg(unix)]
pub(crate) fn file_path(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
pub(crate) fn file_path(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

impl Checkout {
    /// The bytes of the plain file at a path from the top. No link leads it out of the work tree.
    pub fn read(&self, path: &str) -> Option<Vec<u8>> {
        let top = self.work_tree.as_ref()?;
        let file = top.join(path);
        let is_plain = file.symlink_metadata().ok()?.is_file() && dunce::canonicalize(&file).ok()?.starts_with(top);
        std::fs::read(Some(file).filter(|_| is_plain)?).ok()
    }

    /// If the index has a path that `HEAD` lacks: the path that it was renamed from, if any.
    pub fn staged(&self, path: &str) -> Option<Option<String>> {
        let listed = self
            .text([
                "diff",
                "--staged",
                "--name-status",
                "-z",
                "-M",
                "--no-relative",
                "--ita-visible-in-index",
                "--diff-filter=AR",
            ])
            .ok()?;
        let mut words = listed.split('\0');
        loop {
            let former = if words.next()?.starts_with('R') { words.next() } else { None };
            if words.next()? == path {
                return Some(former.map(Into::into));
            }
        }
    }

    /// What `git add` would store of some files: with its line ends, encodings and filters. Those that it fails on are left out.
    pub(crate) fn cleaned(&self, files: &[PathBuf]) -> HashMap<PathBuf, Vec<u8>> {
        let mut all = HashMap::new();
        let Some(scratch) = tempfile::tempdir().ok().filter(|_| !files.is_empty()) else { return all };
        let git = || {
            let mut git = self.git();
            git.env("GIT_OBJECT_DIRECTORY", scratch.path()).args(["-c", "core.safecrlf=false"]);
            git.args(["-c", "core.looseCompression=0"]);
            git
        };
        for part in files.chunks(PATHS) {
            let ids = output(git().args(["hash-object", "-w", "--"]).args(part));
            let ids = String::from_utf8_lossy(&ids.unwrap_or_default()).into_owned();
            let ids = Vec::from_iter(ids.lines());
            let blobs = crate::raw::blobs(git, &ids, u64::MAX).unwrap_or_default();
            all.extend(part.iter().zip(ids).filter_map(|(file, id)| Some((file.clone(), blobs.get(id)?.clone()?))));
        }
        all
    }
}
