//! Which files a search is about.

use hashbrown::{HashMap, HashSet};
use treering_db::{Database, Result};
use treering_syntax::{PathFilter, is_generated_path, is_test_path};

use super::options::SearchOptions;

pub(super) struct Wanted {
    pub paths: PathFilter,
    pub tests: Option<bool>,
    /// The paths that were generated at some time, if those are left out. Each has the blobs that were not.
    generated: HashMap<String, HashSet<String>>,
    /// What the filters said of each path so far.
    judged: HashMap<String, bool>,
}

impl Wanted {
    pub(super) fn new(db: &Database, repo: i64, paths: PathFilter, options: &SearchOptions) -> Result<Self> {
        let generated = if options.no_generated { generated(db, repo)? } else { HashMap::new() };
        Ok(Self { paths, tests: options.tests, generated, judged: HashMap::new() })
    }

    pub(super) fn has(&mut self, path: &str, blob: &str) -> bool {
        let judge = || self.paths.keeps(path) && (self.tests != Some(false) || !is_test_path(path));
        *self.judged.entry_ref(path).or_insert_with(judge)
            && self.generated.get(path).is_none_or(|written| written.contains(blob))
    }
}

fn generated(db: &Database, repo: i64) -> Result<HashMap<String, HashSet<String>>> {
    let sql = "SELECT p.path, coalesce(f.new_blob, f.old_blob), f.is_generated FROM _commits c
               CROSS JOIN _files f ON f.commit_id = c.id CROSS JOIN _paths p ON p.id = coalesce(f.new_path, f.old_path)
               WHERE c.repo_id = ?1";
    let files: Vec<(String, String, Option<bool>)> = db.all(sql, [repo], |row| row.try_into())?;
    // Earlier formats did not store it.
    let (generated, written): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|(path, _, stored)| stored.unwrap_or_else(|| is_generated_path(path)));
    let mut paths: HashMap<_, _> = generated.into_iter().map(|(path, ..)| (path, HashSet::new())).collect();
    for (path, blob, _) in written {
        if let Some(blobs) = paths.get_mut(&path) {
            blobs.insert(blob);
        }
    }
    Ok(paths)
}
