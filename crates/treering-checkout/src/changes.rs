//! The changes that `git diff` and `git show` would print.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use treering_change::{Changeset, Commit, Problem, zone_minutes};
use treering_files::{Changed, DiffError, DiffOptions, Input, LINK, attributes_of, diff_many};
use treering_syntax::path_text;

use crate::raw::{self, Blobs, Entry, RAW, Side};
use crate::work_tree::file_path;
use crate::{Checkout, GitError};

impl Checkout {
    fn compared(&self, command: &[&str], words: &[OsString], paths: &[OsString]) -> Result<Vec<u8>, GitError> {
        let flags = command.iter().chain(&["--end-of-options"]).map(OsStr::new);
        // Without `--`, git tells revisions from paths by itself.
        let paths = (!paths.is_empty()).then_some(OsStr::new("--")).into_iter().chain(paths.iter().map(AsRef::as_ref));
        self.bytes(flags.chain(words.iter().map(AsRef::as_ref)).chain(paths))
    }

    fn entries(&self, command: &[&str], words: &[OsString], paths: &[OsString]) -> Result<Vec<Entry>, GitError> {
        Ok(raw::entries(&self.compared(&[command, &RAW].concat(), words, paths)?))
    }

    /// The same, once a partial clone has their blobs. To count lines git fetches all in one go. What it cannot is named later.
    fn fetched(&self, command: &[&str], words: &[OsString], paths: &[OsString]) -> Result<Vec<Entry>, GitError> {
        if self.is_partial() {
            let _ = self.compared(&[command, &["--shortstat", "--no-renames", "--no-relative"]].concat(), words, paths);
        }
        self.entries(command, words, paths)
    }

    /// What `git diff [--staged] WORDS -- PATHS` compares.
    pub fn diff(
        &self,
        staged: bool,
        words: &[OsString],
        paths: &[OsString],
        options: &DiffOptions,
    ) -> Result<Changeset, GitError> {
        let command: &[&str] = match (staged, words) {
            (true, _) => &["diff", "--staged"],
            // A file with a conflict is then compared with our side.
            (false, []) => &["diff", "--ours"],
            (false, _) => &["diff"],
        };
        let mut entries = self.fetched(command, words, paths).map_err(|error| {
            let remote = words
                .iter()
                .map(|word| format!("origin/{}", word.to_string_lossy()))
                .find(|name| self.resolve(name).is_some());
            let hint = remote.map(|name| GitError::Said(format!("{error} There is `{name}`.")));
            hint.unwrap_or(error)
        })?;
        let unmerged: BTreeSet<_> =
            entries.extract_if(.., |entry| entry.is_unmerged).map(|entry| path_text(&entry.path)).collect();
        let problems = unmerged
            .iter()
            .map(|path| Problem::new(Some(path), "unmerged: it has a conflict that is not resolved"))
            .collect();
        self.compare(entries, problems, options)
    }

    /// A commit against its first parent. Of a merge, only the files that differ from every parent.
    pub fn show(&self, id: &str, paths: &[OsString], options: &DiffOptions) -> Result<Changeset, GitError> {
        let commit = self.log("-1", id)?.pop().ok_or_else(|| GitError::Said(format!("{id} is no commit")))?;
        let ends: Vec<OsString> = commit.parents.iter().take(1).map(Into::into).chain([id.into()]).collect();
        let command = ["diff-tree", "-r", "--root", "--no-commit-id"];
        // With no path, `diff-tree` would keep to the current folder.
        let all = [self.unrooted("").into()];
        let paths = if paths.is_empty() && self.work_tree.is_some() { &all } else { paths };
        let mut entries = self.fetched(&command, &ends, paths)?;
        if commit.parents.len() > 1 {
            let own = self.entries(&[&command[..], &["-c"]].concat(), &ends[1..], paths)?;
            let own: BTreeSet<_> = own.into_iter().map(|entry| entry.path).collect();
            entries.retain(|entry| own.contains(&entry.path));
        }
        let is_boundary = commit.parents.is_empty()
            && self.text(["cat-file", "commit", id])?.lines().nth(1).is_some_and(|line| line.starts_with("parent "));
        let boundary = is_boundary.then(|| {
            Problem::new(None, "shallow boundary: its parents are not in this clone, so its files count as added")
        });
        Ok(self.compare(entries, Vec::from_iter(boundary), options)?.with_commit(commit))
    }

    /// The commits that `git log` lists for a revision or a range.
    fn log(&self, flag: &str, revision: &str) -> Result<Vec<Commit>, GitError> {
        const FORMAT: &str = "--format=tformat:%H%x00%P%x00%aN%x00%aE%x00%at%x00%ct%x00%cN%x00%cE%x00%ai%x00%ci%x00%B";
        let said = self.text(["log", flag, "-z", "--encoding=UTF-8", FORMAT, "--end-of-options", revision, "--"])?;
        let commit = |fields: &[&str; 11]| {
            let mut fields = fields.iter().copied();
            let mut next = || fields.next().unwrap_or_default().to_owned();
            Commit {
                sha: next(),
                parents: next().split_whitespace().map(Into::into).collect(),
                author_name: next(),
                author_email: next(),
                author_time: next().parse().unwrap_or(0),
                commit_time: next().parse().unwrap_or(0),
                committer_name: Some(next()),
                committer_email: Some(next()),
                author_offset: next().rsplit(' ').next().and_then(zone_minutes),
                commit_offset: next().rsplit(' ').next().and_then(zone_minutes),
                message: next(),
            }
        };
        Ok(Vec::from_iter(said.split('\0')).as_chunks().0.iter().map(commit).collect())
    }

    /// The commits of a range, oldest first.
    pub fn commits(&self, range: &str) -> Result<Vec<Commit>, GitError> {
        self.log("--reverse", range)
    }

    fn compare(
        &self,
        mut entries: Vec<Entry>,
        mut problems: Vec<Problem>,
        options: &DiffOptions,
    ) -> Result<Changeset, GitError> {
        let most = options.parsing.max_file_size;
        let sides = entries.iter().flat_map(|entry| entry.sides.iter().flatten()).filter(|side| !side.is_submodule());
        let blobs = raw::blobs(|| self.git(), &Vec::from_iter(sides.filter_map(|side| side.id.as_deref())), most)?;
        entries.retain(|entry| {
            let reason = entry.sides.iter().flatten().filter(|side| !side.is_submodule()).find_map(|side| {
                let is_large = || self.file(entry).symlink_metadata().is_ok_and(|file| file.len() > most);
                match side.id.as_ref().map(|id| (id, blobs.get(id))) {
                    Some((id, None)) => Some(format!("missing object: blob {id} is not in this clone")),
                    Some((_, Some(Some(_)))) => None,
                    None if !is_large() => None,
                    _ => {
                        Some(format!("too large: it changed, and has over {most} bytes (--max-file-size allows more)"))
                    }
                }
            });
            reason.map(|reason| problems.push(Problem::new(Some(&path_text(&entry.path)), reason))).is_none()
        });
        let is_edited = |side: &Side| side.id.is_none() && side.mode != LINK && !side.is_submodule();
        let edited = entries.iter().filter(|entry| entry.sides.iter().flatten().any(is_edited));
        let cleaned = self.cleaned(&Vec::from_iter(edited.map(|entry| self.file(entry))));
        let read = |entry: Entry| {
            // git leaves the line ends of a file that was stored with CRLF.
            let stored = entry.sides.iter().flatten().find_map(|side| blobs.get(side.id.as_ref()?)?.as_ref());
            let has_crlf = stored.is_some_and(|bytes| bytes.windows(2).any(|pair| pair == b"\r\n"));
            let cleaned = cleaned.get(&self.file(&entry)).filter(|_| !has_crlf);
            let input = |side: &Side| self.input(&entry, side, &blobs, cleaned);
            let [old, new] = entry.sides.each_ref().map(|side| side.as_ref().map(input).transpose());
            let attributes =
                self.work_tree.as_ref().map(|top| attributes_of(top, &path_text(&entry.path))).unwrap_or_default();
            let inputs = [old?, new?];
            let is_same = matches!(&inputs, [Some(old), Some(new)] if (old.mode, &old.bytes) == (new.mode, &new.bytes));
            Ok((!is_same).then_some(Changed { inputs, attributes }))
        };
        Ok(diff_many(entries, read, problems, options)?)
    }

    fn file(&self, entry: &Entry) -> PathBuf {
        self.work_tree.as_ref().unwrap_or(&self.folder).join(file_path(&entry.path))
    }

    /// A submodule's commit, with `-dirty` after it if its files differ from that.
    fn submodule_state(&self, entry: &Entry) -> String {
        let state = Self::at(&self.file(entry))
            .and_then(|inner| inner.text(["describe", "--always", "--dirty", "--no-abbrev", "--exclude=*"]));
        state.map_or("unknown".into(), |state| state.trim().into())
    }

    fn input(&self, entry: &Entry, side: &Side, blobs: &Blobs, cleaned: Option<&Vec<u8>>) -> Result<Input, DiffError> {
        let bytes = match &side.id {
            id if side.is_submodule() => {
                let state = id.clone().unwrap_or_else(|| self.submodule_state(entry));
                Ok(format!("Subproject commit {state}\n").into())
            }
            Some(id) => Ok(blobs.get(id).cloned().flatten().unwrap_or_default()),
            None if side.mode == LINK && self.file(entry).is_symlink() => {
                self.file(entry).read_link().map(|target| target.into_os_string().into_encoded_bytes())
            }
            None => cleaned.cloned().map_or_else(|| std::fs::read(self.file(entry)), Ok),
        };
        let bytes = bytes.map_err(|error| DiffError::Read { path: self.file(entry), cause: error.to_string() })?;
        Ok(Input { name: path_text(&entry.path), bytes, mode: Some(side.mode) })
    }
}
