//! What git keeps of a merge that it could not finish.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::checkout::{Checkout, GitError};

/// git's `merge.conflictStyle` for the current folder, which need not be in a clone.
pub fn conflict_style() -> Option<String> {
    let done =
        Command::new("git").args(["config", "--get", "merge.conflictStyle"]).stdin(Stdio::null()).output().ok()?;
    done.status.success().then(|| String::from_utf8_lossy(&done.stdout).trim().into())
}

impl Checkout {
    /// The base, our version and theirs of a file in this folder, as the index has them and as a checkout would write them.
    pub fn stages(&self, name: &Path) -> Result<[Option<Vec<u8>>; 3], GitError> {
        let options = ["--literal-pathspecs", "ls-files", "--unmerged", "-z", "--"].map(OsStr::new);
        let (listed, mut stages) = (self.text(options.into_iter().chain([name.as_os_str()]))?, [None, None, None]);
        for (entry, _) in
            listed.split('\0').filter_map(|entry| entry.split_once('\t')).filter(|entry| !entry.1.contains('/'))
        {
            let [mode, id, number] = Vec::from_iter(entry.split(' '))[..] else { continue };
            let Some(stage) = ["1", "2", "3"].iter().position(|own| *own == number) else { continue };
            if !mode.starts_with("100") {
                return Err(GitError::Said("it is a link or a submodule, and only files are merged".into()));
            }
            let mut path = OsString::from(format!("--path={}", self.prefix));
            path.push(name);
            stages[stage] =
                Some(self.bytes([OsStr::new("cat-file"), OsStr::new("--filters"), &path, OsStr::new(id)])?);
        }
        Ok(stages)
    }
}
