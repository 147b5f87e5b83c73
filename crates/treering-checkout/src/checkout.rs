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

impl GitError {
    /// Whether it only says that no clone is there.
    pub fn is_absence(&self) -> bool {
        match self {
            Self::Said(words) => words.starts_with("not a git repository (or any"),
            Self::Run(error) => error.kind() == std::io::ErrorKind::NotFound,
            Self::File(_) => false,
        }
    }
}

/// The variables that point git to one clone, as they do in its hooks.
const CLONE_VARIABLES: [&str; 5] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY"];

/// The user's git, for another clone than the one that the environment may name.
pub fn users_git() -> Command {
    let mut command = Command::new("git");
    command.stdin(Stdio::null());
    for name in CLONE_VARIABLES {
        command.env_remove(name);
    }
    command
}

/// The work tree that holds a `.git` folder. Any other folder stands for itself.
pub fn main_folder(folder: &Path) -> &Path {
    folder.parent().filter(|_| folder.ends_with(".git")).unwrap_or(folder)
}

/// A clone, seen from one folder in it.
#[derive(Clone)]
pub struct Checkout {
    here: PathBuf,
    /// Whether `GIT_DIR` and its like count.
    obeys_variables: bool,
    /// The git folder of this work tree.
    pub git_dir: PathBuf,
    /// The one that all its work trees share.
    pub common_dir: PathBuf,
    /// Its main work tree, or its git folder if it is bare.
    pub folder: PathBuf,
    /// The work tree that holds the folder.
    pub work_tree: Option<PathBuf>,
    /// The way from there to the folder, with a closing slash unless it is empty.
    pub prefix: String,
}

impl Checkout {
    /// The clone that git would use in the current folder.
    pub fn here() -> Result<Self, GitError> {
        Self::find(Path::new("."), true)
    }

    /// The clone that holds a folder.
    pub fn at(folder: &Path) -> Result<Self, GitError> {
        Self::find(folder, false)
    }

    fn find(here: &Path, obeys_variables: bool) -> Result<Self, GitError> {
        let (here, [git_dir, common_dir, folder]) = (dunce::canonicalize(here)?, Default::default());
        let mut this =
            Self { here, obeys_variables, git_dir, common_dir, folder, work_tree: None, prefix: String::new() };
        let flags = ["rev-parse", "--is-inside-work-tree", "--git-dir", "--git-common-dir", "--show-prefix"];
        // Its words tell a refusal from an absence.
        let said = String::from_utf8_lossy(&output(this.git().env("LC_ALL", "C").args(flags))?).into_owned();
        let mut lines = said.lines();
        let is_in_work_tree = lines.next() == Some("true");
        this.git_dir = dunce::canonicalize(this.here.join(lines.next().unwrap_or_default()))?;
        this.common_dir = dunce::canonicalize(this.here.join(lines.next().unwrap_or_default()))?;
        this.folder = main_folder(&this.common_dir).into();
        this.prefix = lines.next().unwrap_or_default().into();
        this.work_tree =
            this.here.ancestors().nth(this.prefix.matches('/').count()).filter(|_| is_in_work_tree).map(Into::into);
        Ok(this)
    }

    /// Whether a stored repository's location is this clone.
    pub fn is_at(&self, location: &str) -> bool {
        self.folder == dunce::simplified(Path::new(location))
    }

    /// Whether it fetches objects when they are wanted.
    pub fn is_partial(&self) -> bool {
        let packs = self.common_dir.join("objects/pack").read_dir().into_iter().flatten().flatten();
        packs.map(|file| file.path()).any(|path| path.extension().is_some_and(|end| end == "promisor"))
    }

    pub(crate) fn git(&self) -> Command {
        let mut command = if self.obeys_variables { Command::new("git") } else { users_git() };
        command.current_dir(&self.here).stdin(Stdio::null()).args(["--no-pager", "-c", "log.showSignature=false"]);
        command
    }

    /// A path from the top of the work tree, as one from this folder.
    pub fn unrooted(&self, path: &str) -> String {
        format!("./{}{path}", "../".repeat(self.prefix.matches('/').count()))
    }

    pub(crate) fn bytes(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<Vec<u8>, GitError> {
        output(self.git().args(arguments))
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

    /// The best common ancestor of two commits.
    pub fn merge_base(&self, a: &str, b: &str) -> Option<String> {
        self.text(["merge-base", "--", a, b]).ok().map(|id| id.trim().into())
    }

    /// A path from this folder as one from the top of the work tree.
    pub fn rooted(&self, path: &str) -> String {
        let inside = self.work_tree.as_ref().and_then(|top| Path::new(path).strip_prefix(top).ok());
        let whole = inside.map_or_else(|| format!("{}{path}", self.prefix), |inside| inside.to_string_lossy().into());
        let mut parts = Vec::new();
        for part in whole.split(std::path::is_separator) {
            match part {
                "" | "." => {}
                ".." => drop(parts.pop()),
                part => parts.push(part),
            }
        }
        parts.join("/")
    }
}

/// What git prints, or else the first thing that it says against that.
pub(crate) fn output(git: &mut Command) -> Result<Vec<u8>, GitError> {
    let done = git.output()?;
    if done.status.success() {
        return Ok(done.stdout);
    }
    let said = String::from_utf8_lossy(&done.stderr);
    let first = said.lines().find(|line| !line.starts_with("warning: ")).unwrap_or("git failed");
    let hint = if said.contains("safe.directory") { "; git's setting safe.directory allows it" } else { "" };
    Err(GitError::Said(format!("{}{hint}", first.trim_start_matches("fatal: ").trim_start_matches("error: "))))
}
