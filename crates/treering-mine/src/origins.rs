//! Stores the origins of fixes. They follow from the database alone.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use treering_change::is_fix;
use treering_db::{CommitId, Database, NodeCache, Repo, Result, StoredOrigin};
use treering_files::in_parallel;
use treering_query::{IgnoreRevs, Origin, Queries};

use crate::Progress;

/// Fixes in a transaction.
const BATCH: usize = 128;

fn store(
    db: &mut Database,
    fixes: &[CommitId],
    cache: &NodeCache,
    cancel: &AtomicBool,
    progress: &mut impl FnMut(Progress),
) -> Result<u64> {
    let (path, mut done) = (db.path().to_owned(), 0);
    for batch in fixes.chunks(BATCH).take_while(|_| !cancel.load(Ordering::Relaxed)) {
        let find = |part: &[CommitId]| {
            let reader = Queries::sharing(&path, cache)?;
            part.iter()
                .map(|&fix| Ok((fix, reader.transaction(|| reader.origins_of(fix, &IgnoreRevs::default()))?)))
                .collect::<Result<Vec<_>>>()
        };
        let found: Vec<_> = in_parallel(|| batch.par_chunks(BATCH / 8).map(find).collect::<Result<_>>())?;
        let row = |Origin { sha, score, path, blob, line, start, end, .. }| StoredOrigin {
            sha,
            score,
            path,
            blob,
            place: [line, start, end],
        };
        db.transaction(|| {
            found
                .into_iter()
                .flatten()
                .try_for_each(|(fix, origins)| db.set_origins(fix, &Vec::from_iter(origins.into_iter().map(row))))
        })?;
        done += batch.len() as u64;
        progress(Progress::Mining { done, total: fixes.len() as u64 });
    }
    Ok(done)
}

/// Stores the origins that may no longer hold, and with `with_new` those of the fixes that have not been looked into.
/// It counts the fixes.
pub(crate) fn store_missing(
    db: &mut Database,
    repo: &Repo,
    with_new: bool,
    cache: &NodeCache,
    cancel: &AtomicBool,
    progress: &mut impl FnMut(Progress),
) -> Result<u64> {
    let sql = "SELECT id FROM _fixes CROSS JOIN _commits ON id = commit_id WHERE is_stale AND repo_id = ?1";
    let mut fixes: Vec<i64> = db.all(sql, [repo.id], |row| row.get(0))?;
    if with_new {
        let sql = "SELECT id, message FROM _commits WHERE repo_id = ?1 AND NOT is_merge AND id NOT IN (SELECT commit_id FROM _fixes)";
        let new: Vec<_> =
            db.all(sql, [repo.id], |row| Ok(is_fix(row.get_ref(1)?.as_str()?).then_some(row.get::<_, i64>(0)?)))?;
        fixes.extend(new.into_iter().flatten());
    }
    fixes.sort_unstable();
    store(db, &Vec::from_iter(fixes.into_iter().map(|id| CommitId { id, repo: repo.id })), cache, cancel, progress)
}

/// Stores the origins of these commits, or with none of all fixes that have not been looked into. It counts the fixes.
pub fn store_origins(database: &Path, fixes: &[CommitId], repo: Option<&str>) -> Result<u64> {
    let (mut db, cancel) = (Database::open_to_write(database)?, AtomicBool::new(false));
    let cache = NodeCache::default();
    let mut count = store(&mut db, fixes, &cache, &cancel, &mut |_| {})?;
    for repo in db.repos_named(repo)?.iter().filter(|_| fixes.is_empty()) {
        count += store_missing(&mut db, repo, true, &cache, &cancel, &mut |_| {})?;
    }
    db.make_whole().map(|_| count)
}
