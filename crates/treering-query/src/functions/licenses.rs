//! `license_at(repo, sha)`: the licence that a repository had at one commit.

use std::cell::RefCell;

use hashbrown::HashMap;
use treering_change::{UNKNOWN_LICENSE, guess_license, is_license_path};
use treering_db::{CommitId, DbError, Result};

use super::code::text;
use crate::{Queries, Sandbox, Slice, Texts};

#[derive(Default)]
struct Licenses {
    /// By blob, for those whose text is stored.
    guessed: HashMap<String, Option<String>>,
    /// A recipe asks for each commit many times in a row.
    last: Option<(String, String, Option<String>)>,
}

/// The licence of a file whose text no mined commit changed, if it is still that of the last mined commit.
fn of_unchanged(db: &Queries, repo: &str, path: &str, blob: &str) -> Result<Option<String>> {
    let last = db.resolve_or_latest(None, Some(repo), &mut Vec::new())?;
    if !license_files(db, last)?.iter().any(|file| file.0 == path && file.1 == blob) {
        return Ok(None);
    }
    db.first("SELECT license FROM _licenses WHERE repo_id = ?1 AND path = ?2", (last.repo, path), |row| row.get(0))
}

/// Each one's path and blob. A commit whose tree was not whole has none.
fn license_files(db: &Queries, commit: CommitId) -> Result<Vec<(String, String)>> {
    match db.nodes(commit.repo).top_files(db, commit) {
        Ok(files) => Ok(files.into_iter().filter(|(path, _)| is_license_path(path)).collect()),
        Err(DbError::Lookup(_)) => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

impl Licenses {
    fn of_blob(&mut self, texts: &mut Texts, blob: &str) -> Result<Option<String>> {
        if let Some(known) = self.guessed.get(blob) {
            return Ok(known.clone());
        }
        let license =
            texts.text(&Slice { blob: blob.into(), start: 0, end: i64::MAX })?.map(|text| guess_license(&text));
        self.guessed.insert(blob.into(), license.clone());
        Ok(license)
    }

    /// Of several, the first in the alphabet. `None` if the commit is not stored.
    fn at(&mut self, texts: &mut Texts, repo: &str, sha: &str) -> Result<Option<String>> {
        let sql =
            "SELECT c.id, c.repo_id FROM _commits c JOIN _repos r ON r.id = c.repo_id WHERE c.sha = ?1 AND r.name = ?2";
        let commit = texts.db.first(sql, (sha, repo), |row| Ok(CommitId { id: row.get(0)?, repo: row.get(1)? }))?;
        let Some(commit) = commit else { return Ok(None) };
        let mut found = Vec::new();
        for (path, blob) in license_files(&texts.db, commit)? {
            match self.of_blob(texts, &blob)? {
                Some(license) => found.push(license),
                None => found.extend(of_unchanged(&texts.db, repo, &path, &blob)?),
            }
        }
        Ok(Some(found.into_iter().filter(|license| license != UNKNOWN_LICENSE).min().unwrap_or(UNKNOWN_LICENSE.into())))
    }
}

pub(super) fn add(sandbox: &Sandbox) -> Result<()> {
    let licenses = RefCell::new(Licenses::default());
    sandbox.add_function("license_at", 2, move |texts, context| {
        let Some((repo, sha)) = text(context, 0)?.zip(text(context, 1)?) else { return Ok(None) };
        let licenses = &mut *licenses.borrow_mut();
        if let Some((_, _, license)) = licenses.last.as_ref().filter(|last| last.0 == repo && last.1 == sha) {
            return Ok(license.clone());
        }
        let license = licenses.at(texts, &repo, &sha)?;
        licenses.last = Some((repo, sha, license.clone()));
        Ok(license)
    })?;
    let known = RefCell::new(Licenses::default());
    sandbox.add_function("license_of", 2, move |texts, context| {
        match text(context, 0)?.filter(|path| is_license_path(path)).and(text(context, 1)?) {
            Some(blob) => known.borrow_mut().of_blob(texts, &blob),
            None => Ok(None),
        }
    })
}
