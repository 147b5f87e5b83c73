//! Paths and lines as the editor has them: from the current folder, and in the work tree.

use std::path::Path;

use anyhow::{Result, bail};
use treering_query::{Blame, Edited};

use crate::{Stored, Workspace};

impl Workspace {
    /// A path that names a file here as one from the top of the clone. Any other may be the end of one.
    fn located(&self, path: &str) -> (String, bool) {
        let is_here = Path::new(path).is_file() && self.is_inside();
        (if is_here { self.rooted(path) } else { path.into() }, is_here)
    }

    /// The file as the work tree around us has it.
    fn edited(&self, given: &str, at: &Stored) -> Result<Option<Edited>> {
        let Some(clone) = self.checkout().filter(|_| self.is_inside()) else { return Ok(None) };
        let (path, is_here) = self.located(given);
        let stored = self.db()?.path_at(&path, at.revision.as_deref(), at.repo.as_deref());
        let (path, former) = match stored {
            Ok(stored) if !is_here || stored == path => (stored.clone(), Some(stored)),
            _ if is_here && at.is_exact => match clone.staged(&path) {
                Some(former) => (path, former),
                None => bail!("there is no file {path} in HEAD or in git's index"),
            },
            _ => return Ok(None),
        };
        let bytes = clone.read(&path);
        if bytes.is_none() && at.is_exact && clone.work_tree.as_ref().is_some_and(|top| !top.join(&path).exists()) {
            self.note(&format!("the work tree has no {path}, so it is read as in HEAD"));
        }
        Ok(bytes.map(|bytes| Edited { path, former, bytes }))
    }

    /// A declaration as the database knows it at a revision. With no revision, a line is one of the work tree.
    pub fn target(&self, target: &str, revision: Option<&str>, at: &Stored) -> Result<String> {
        let split = target.rsplit_once(':').filter(|(_, line)| line.parse::<u32>().is_ok()).or(target.split_once(':'));
        let Some((path, rest)) = split else { return Ok(target.into()) };
        let is_in_work_tree = revision.is_none() && (rest.parse::<u32>().is_ok() || self.located(path).1);
        let Some(file) = is_in_work_tree.then(|| self.edited(path, at)).transpose()?.flatten() else {
            return Ok(format!("{}:{rest}", self.located(path).0));
        };
        let Ok(line) = rest.parse() else { return Ok(format!("{}:{rest}", file.former.unwrap_or(file.path))) };
        let lines = |end: u8| file.bytes.split_inclusive(move |&byte| byte == end).count();
        let count = lines(b'\n').max(lines(b'\r').saturating_sub(1));
        anyhow::ensure!(line as usize <= count, "{} has only {count} lines", file.path);
        let found = self.db()?.committed_line(&file, line, at.revision.as_deref(), at.repo.as_deref())?;
        if found.is_changed && at.is_exact {
            self.note("it has changes that are not committed");
        }
        Ok(format!("{}:{}", file.former.unwrap_or(file.path), found.line))
    }

    /// The blame of a file at a revision, or with none in the work tree.
    pub fn blame(&self, path: &str, revision: Option<&str>, no_ignore_revs: bool) -> Result<Blame> {
        let (db, at, ignore) = (self.db()?, self.nearest(revision)?, self.ignore_revs(no_ignore_revs));
        let edited = if revision.is_none() && at.is_exact { self.edited(path, &at)? } else { None };
        let (revision, repo) = (at.revision.as_deref(), at.repo.as_deref());
        let blame = match edited {
            Some(file) => db.blame_edited(&file, revision, repo, &ignore)?,
            None => db.blame(&self.located(path).0, revision, repo, &ignore)?,
        };
        let is_merging = self.checkout().is_some_and(|clone| clone.git_dir.join("MERGE_HEAD").exists());
        if is_merging && blame.commits.keys().any(|id| id.bytes().all(|digit| digit == b'0')) {
            self.note(
                "a merge is under way, and what it brings counts as not committed; --at MERGE_HEAD blames that side",
            );
        }
        blame.note.iter().for_each(|note| self.note(note));
        Ok(blame)
    }
}
