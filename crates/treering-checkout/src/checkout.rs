//! Finds a clone, and runs git in it.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use thiserror::Error;
use treering_files::DiffError;

/// Why git gave no answer.
#[derive(Debug, Error)]
pub enum GitError {
    /// It could not be started, or its answer not read.
    #[error("cannot run git: {0}")]
    Run(#[from] std::io::Error),
    /// What it said.
    #[error("{0}")]
    Said(String),
    /// A file of the work tree cannot be read.
    #[error(transparent)]
    File(#[from] DiffError),
}

/// A clone, seen from one folder in it.
pub struct Checkout {
    here: PathBuf,
    /// Its main work tree, or its git folder if it is bare.
    pub folder: PathBuf,
    /// The work tree that holds the folder.
    pub work_tree: Option<PathBuf>,
    /// The way from there to the folder, with a closing slash unless it is empty.
    pub prefix: String,
}

impl Checkout {
    /// The clone that holds a folder.
    pub fn at(here: &Path) -> Result<Self, GitError> {
        let mut this =
            Self { here: here.canonicalize()?, folder: PathBuf::new(), work_tree: None, prefix: String::new() };
        let said = this.text(["rev-parse", "--is-inside-work-tree", "--git-common-dir", "--show-prefix"])?;
        let mut lines = said.lines();
        let is_in_work_tree = lines.next() == Some("true");
        let common = this.here.join(lines.next().unwrap_or_default()).canonicalize()?;
        this.folder = common.parent().filter(|_| common.ends_with(".git")).unwrap_or(&common).into();
        this.prefix = lines.next().unwrap_or_default().into();
        this.work_tree =
            this.here.ancestors().nth(this.prefix.matches('/').count()).filter(|_| is_in_work_tree).map(Into::into);
        Ok(this)
    }

    pub(crate) fn git(&self) -> Command {
        let mut command = Command::new("git");
        command.current_dir(&self.here).stdin(Stdio::null()).args(["--no-pager", "-c", "log.showSignature=false"]);
        command
    }

    pub(crate) fn bytes(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<Vec<u8>, GitError> {
        let done = self.git().args(arguments).output()?;
        if done.status.success() {
            return Ok(done.stdout);
        }
        let said = String::from_utf8_lossy(&done.stderr);
        let first = said.lines().find(|line| !line.starts_with("warning: ")).unwrap_or("git failed");
        Err(GitError::Said(first.trim_start_matches("fatal: ").trim_start_matches("error: ").into()))
    }

    pub(crate) fn text(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<String, GitError> {
        Ok(String::from_utf8_lossy(&self.bytes(arguments)?).into())
    }

    /// The URL of `origin`, or else of the first remote.
    pub fn remote_url(&self) -> Option<String> {
        let listed = self.text(["config", "--get-regexp", r"^remote\..*\.url$"]).ok()?;
        let all = listed.lines().filter_map(|line| line.split_once(' '));
        all.min_by_key(|(key, _)| *key != "remote.origin.url").map(|(_, url)| url.into())
    }

    /// The id of the commit that a revision names, if it names one.
    pub fn resolve(&self, revision: &str) -> Option<String> {
        let one =
            |name: &str| self.text(["rev-parse", "--quiet", "--verify", name]).ok().map(|id| id.trim().to_owned());
        // After `:/text`, a suffix would be part of the text.
        let found = if revision.starts_with(":/") { one(revision) } else { one(&format!("{revision}^{{commit}}")) };
        let is_branch = !revision.starts_with("origin/")
            && !revision.starts_with("HEAD")
            && revision.starts_with(char::is_alphanumeric);
        let found = found.or_else(|| is_branch.then(|| one(&format!("refs/remotes/origin/{revision}^{{commit}}")))?);
        found.filter(|id| !revision.starts_with('-') && !id.starts_with('^'))
    }

    /// Whether the file at a path from the top of the work tree is not as `HEAD` has it.
    pub fn is_edited(&self, path: &str) -> bool {
        self.text(["diff", "--name-only", "HEAD", "--", &format!(":(top,literal){path}")])
            .is_ok_and(|names| !names.is_empty())
    }

    /// The files that list commits for blame to pass over: the usual one if it is there, and those that git's settings name.
    pub fn ignore_revs_files(&self) -> Vec<PathBuf> {
        let top = self.work_tree.as_ref().unwrap_or(&self.folder);
        let named = self.text(["config", "--null", "--path", "--get-all", "blame.ignoreRevsFile"]).unwrap_or_default();
        let named = Vec::from_iter(named.split_terminator('\0'));
        // As in git, an empty name drops those before it.
        let named = named.rsplit(|name| name.is_empty()).next().unwrap_or_default().iter();
        let is_there = |path: &PathBuf| path.is_file();
        let files = named.filter_map(|name| match name.strip_prefix(":(optional)") {
            Some(name) => Some(top.join(name)).filter(is_there),
            None => Some(top.join(name)),
        });
        files.chain(Some(top.join(treering_change::IGNORE_REVS_FILE)).filter(is_there)).collect()
    }

    /// The newest ancestor of a commit that passes `test`, and how many newer ones do not.
    pub fn newest(
        &self,
        commit: &str,
        mut test: impl FnMut(&str) -> bool,
    ) -> Result<Option<(String, usize)>, GitError> {
        let mut child =
            self.git().args(["rev-list", commit, "--"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let ids = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines().map_while(Result::ok));
        let found = ids.zip(0..).find(|(id, _)| test(id));
        child.wait()?;
        Ok(found)
    }

    /// The ids of the commits that `git rev-list` gives for a range, newest first.
    pub fn range(&self, range: &str) -> Result<Vec<String>, GitError> {
        Ok(self.text(["rev-list", "--end-of-options", range, "--"])?.lines().map(Into::into).collect())
    }

    /// A path from this folder as one from the top of the work tree.
    pub fn rooted(&self, path: &str) -> String {
        let inside = self.work_tree.as_ref().and_then(|top| Path::new(path).strip_prefix(top).ok());
        let whole = inside.map_or_else(|| format!("{}{path}", self.prefix), |inside| inside.to_string_lossy().into());
        let mut parts = Vec::new();
        for part in whole.split('/') {
            match part {
                "" | "." => {}
                ".." => drop(parts.pop()),
                part => parts.push(part),
            }
        }
        parts.join("/")
    }
}
