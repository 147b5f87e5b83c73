//! A scratch git folder that gix can read, for a repository that it cannot.
//!
//! gix reads no reftable, and takes a relative alternate of an alternate from the wrong folder. The stand-in has
//! the refs as git lists them, and borrows the objects by absolute paths.

use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use treering_checkout::users_git;

/// What the user's git prints in a folder, or else what it says against that.
pub(super) fn ask(folder: &Path, arguments: &[&str]) -> io::Result<Vec<u8>> {
    let done = users_git().current_dir(folder).args(arguments).output();
    let done =
        done.map_err(|error| io::Error::other(format!("cannot run git, which is needed to read it: {error}")))?;
    if done.status.success() {
        return Ok(done.stdout);
    }
    Err(io::Error::other(String::from_utf8_lossy(&done.stderr).lines().next().unwrap_or("git failed").to_owned()))
}

/// A folder of objects and all that it borrows from, and whether any of those borrows by a relative path.
fn object_folders(own: PathBuf) -> (Vec<PathBuf>, bool) {
    let (mut all, mut is_nested, mut at) = (vec![own], false, 0);
    while let Some(folder) = all.get(at).cloned() {
        let listed = std::fs::read(folder.join("info/alternates")).unwrap_or_default();
        for path in gix::odb::alternate::parse(&listed).unwrap_or_default() {
            is_nested |= at > 0 && path.is_relative();
            all.extend(dunce::canonicalize(folder.join(path)).ok().filter(|path| !all.contains(path)));
        }
        at += 1;
    }
    (all, is_nested)
}

/// One for the repository with these git folders, if it needs one. `folder` is where git is asked.
pub(super) fn stand_in(folder: &Path, git_dir: &Path, common: &Path) -> io::Result<Option<TempDir>> {
    let (objects, is_nested) = object_folders(common.join("objects"));
    if !is_nested && !git_dir.join("reftable").is_dir() && !common.join("reftable").is_dir() {
        return Ok(None);
    }
    let scratch = tempfile::tempdir()?;
    let write = |path: &str, bytes: &[u8]| {
        let path = scratch.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap_or(scratch.path()))?;
        std::fs::write(path, bytes)
    };
    std::fs::create_dir(scratch.path().join("refs"))?;
    write("packed-refs", &ask(folder, &["for-each-ref", "--format=%(objectname) %(refname)"])?)?;
    let head = ask(folder, &["rev-parse", "--quiet", "--verify", "HEAD"]);
    write("HEAD", &head.unwrap_or_else(|_| b"ref: refs/heads/unborn\n".into()))?;
    let hash = ask(folder, &["rev-parse", "--show-object-format"])?;
    write(
        "config",
        &[b"[core]\nrepositoryformatversion = 1\nbare = true\n[extensions]\nobjectformat = ", &hash[..]].concat(),
    )?;
    let lines = objects.iter().flat_map(|path| [path.as_os_str().as_encoded_bytes(), b"\n"]);
    write("objects/info/alternates", &Vec::from_iter(lines).concat())?;
    if let Ok(shallow) = std::fs::read(common.join("shallow")) {
        write("shallow", &shallow)?;
    }
    // These keep commits from being pruned.
    let stashes = ask(folder, &["log", "--walk-reflogs", "--format=%H %H ", "refs/stash", "--"]).unwrap_or_default();
    write("logs/refs/stash", &stashes)?;
    let trees = ask(folder, &["worktree", "list", "--porcelain"])?;
    for (at, id) in trees.split(|&byte| byte == b'\n').filter_map(|line| line.strip_prefix(b"HEAD ")).enumerate() {
        if id.iter().any(|&digit| digit != b'0') {
            write(&format!("worktrees/{at}/HEAD"), id)?;
        }
    }
    Ok(Some(scratch))
}
