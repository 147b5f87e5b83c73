//! Keeps a clone's own database up to date, at a cost that follows what is new in the clone.

use std::path::Path;

use gix::ObjectId;
use hashbrown::{HashMap, HashSet};
use treering_db::{Database, Repo};

use crate::budget::Budget;
use crate::error::Result;
use crate::git::{Reader, Refs};
use crate::mine::{RULES, run_once};
use crate::scope::Scope;
use crate::source::{Source, open_folder};
use crate::{MineOptions, Progress, Summary};

/// What such a database lacks.
enum Lack {
    Nothing,
    /// Only the commits after these stored ones, and the refs.
    After(Vec<String>),
    /// Commits may have been rewritten or tagged, objects may have come, or a release may read them better.
    Unknown,
}

/// The commits that some tips lead to and that are not stored, each with its time, and the stored ones at which that ends.
fn news(db: &Database, repo: &Repo, reader: &Reader, tips: &[String]) -> Result<(HashMap<ObjectId, i64>, Vec<String>)> {
    let mut pending = Vec::from_iter(tips.iter().filter_map(|tip| ObjectId::from_hex(tip.as_bytes()).ok()));
    let (mut new, mut ends, mut seen) = (HashMap::new(), Vec::new(), HashSet::new());
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        if db.has_commit(repo, &id.to_string())? {
            ends.push(id.to_string());
        } else if let Ok(commit) = reader.commit(id) {
            new.insert(id, commit.time());
            pending.extend(commit.parents);
        }
    }
    Ok((new, ends))
}

fn lack(db: &Database, reader: &Reader, refs: &Refs, options: &MineOptions) -> Result<Lack> {
    let [repo] = &db.repos()?[..] else { return Ok(Lack::Unknown) };
    let before = db.refs(repo)?;
    if before.is_empty()
        || repo.scope != Scope::of(options).to_json()
        || !db.has_only_rules(repo, RULES)?
        || db.missing_objects(repo)?.iter().any(|object| reader.has(object))
    {
        return Ok(Lack::Unknown);
    }
    let now = HashMap::<_, _>::from_iter(refs.named.iter().map(|(name, id)| (name.clone(), id.to_string())));
    let (new, ends) = news(db, repo, reader, &options.revisions)?;
    if new.is_empty() && now == before {
        return Ok(Lack::Nothing);
    }
    let is_tag = |name: &str| name.starts_with("refs/tags/");
    let kept = HashSet::<_>::from_iter(now.values().chain(&ends));
    for (name, id) in &before {
        if (is_tag(name) && now.get(name) != Some(id)) || (!kept.contains(id) && db.has_commit(repo, id)?) {
            return Ok(Lack::Unknown);
        }
    }
    drop(kept);
    let earliest = new.values().min();
    for (name, id) in refs.named.iter().filter(|(name, _)| is_tag(name)) {
        let may_hold_new = || earliest.is_some_and(|&time| reader.commit(*id).is_ok_and(|own| own.time() >= time));
        if !before.contains_key(name) || (!db.has_commit(repo, &now[name])? && may_hold_new()) {
            return Ok(Lack::Unknown);
        }
    }
    Ok(Lack::After(ends))
}

/// Makes a database hold the histories of some commits of one clone, as this release reads them, and no commit that was
/// rewritten. It waits for any other writer. It returns `None` if there was nothing to do.
pub fn follow(
    clone: &Path,
    database: &Path,
    commits: Vec<String>,
    mut progress: impl FnMut(Progress) + Send,
) -> Result<Option<Summary>> {
    let mut options = MineOptions {
        revisions: commits,
        reread: true,
        prune: true,
        wait: true,
        exact_scope: true,
        follows: true,
        ..MineOptions::default()
    };
    if let Ok(db) = Database::open(database) {
        let repository = open_folder(clone, clone.display().to_string(), &options)?;
        let reader = repository.reader();
        // A clone that has moved keeps its repository.
        let stored = db.repos()?.pop();
        options.name = stored.as_ref().map(|repo| repo.name.clone());
        let is_there = stored.is_some_and(|repo| Path::new(&repo.location) == repository.folder);
        if let Some(refs) = reader.refs().ok().filter(|_| is_there) {
            match db.transaction(|| lack(&db, &reader, &refs, &options))? {
                Lack::Nothing => return Ok(None),
                Lack::After(ends) => options.after = Some(ends),
                Lack::Unknown => {}
            }
        }
    }
    run_once(Source::open(clone, &options, Budget::of(&options), &mut progress)?, clone, database, &options, progress)
        .map(Some)
}
