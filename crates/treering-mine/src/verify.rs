//! Checks a database against itself and against git's ids.

use rayon::prelude::*;
use treering_dag::Dag;
use treering_db::{Database, DbError, NodeCache, Repo, StoredSource};
use treering_files::in_parallel;
use treering_syntax::{ParseSettings, Parser, Source};

use crate::error::{MineError, Result};

/// The files, or the commits, that are checked side by side. Between two batches nodes may leave memory.
const BATCH: usize = 256;

/// What [`verify`] checked, and what it found.
#[derive(Clone, Debug, Default)]
pub struct Verification {
    /// The stored files that it printed.
    pub files: u64,
    /// The stored scripts that it replayed.
    pub scripts: u64,
    /// The files that were not parsed afresh, because another release's table made their trees.
    pub not_reparsed: u64,
    /// What is wrong. The database is sound if this is empty.
    pub faults: Vec<String>,
}

/// Replays every stored script, and prints every stored file to compare it with its blob id.
/// With `reparse`, each file is also parsed afresh, and must give the stored tree.
pub fn verify(db: &Database, reparse: bool) -> Result<Verification, MineError> {
    let mut found = Verification::default();
    let checked = db.transaction(|| {
        found.faults = db.structural_faults()?;
        db.repos()?.iter().try_for_each(|repo| verify_repo(db, repo, reparse, &mut found))
    });
    match checked {
        Err(DbError::Damaged(fault)) => found.faults.push(fault),
        other => other?,
    }
    Ok(found)
}

fn has_id(dag: &Dag, source: &Source, blob: &str) -> bool {
    gix::ObjectId::from_hex(blob.as_bytes()).is_ok_and(|id| {
        gix::objs::compute_hash(id.kind(), gix::objs::Kind::Blob, &source.bytes(dag)).is_ok_and(|found| found == id)
    })
}

fn verify_repo(db: &Database, repo: &Repo, reparse: bool, found: &mut Verification) -> Result<(), DbError> {
    db.for_each_record(repo, |_| Ok(()))?;
    let cache = NodeCache::default();
    for batch in db.sources_in(repo)?.chunks(BATCH) {
        let nodes = cache.nodes(repo.id);
        let sources = batch.iter().map(|stored| Ok((stored, nodes.stored(db, stored)?)));
        let sources = sources.collect::<Result<Vec<_>, DbError>>()?;
        in_parallel(|| check_files(repo, &nodes.dag, &sources, reparse, found));
    }
    replay(db, repo, &cache, found)
}

fn check_files(repo: &Repo, dag: &Dag, sources: &[(&StoredSource, Source)], reparse: bool, found: &mut Verification) {
    found.files += sources.len() as u64;
    let wrong = sources.par_iter().filter(|(stored, source)| !has_id(dag, source, &stored.blob));
    found.faults.par_extend(
        wrong.map(|(stored, _)| format!("{}: blob {} prints other bytes than git has", repo.name, stored.blob)),
    );
    if reparse {
        found.not_reparsed += sources.iter().filter(|(stored, _)| !stored.is_current).count() as u64;
        let differs = |parser: &mut Parser<'_>, (stored, source): &(&StoredSource, Source)| {
            // The text is parsed as UTF-8, for its encoding is no part of its tree.
            let fresh = parser.parse(stored.language.filter(|_| stored.is_current)?, source.text(dag).as_bytes());
            (!fresh.is_ok_and(|fresh| fresh.root == source.root))
                .then(|| format!("{}: blob {} parses as another tree", repo.name, stored.blob))
        };
        let parser = || Parser::new(dag, ParseSettings::unlimited()).unreduced();
        found.faults.par_extend(sources.par_iter().map_init(parser, differs).flatten());
    }
}

fn replay(db: &Database, repo: &Repo, cache: &NodeCache, found: &mut Verification) -> Result<(), DbError> {
    let mut commits: Vec<_> = db.stored_commits(repo)?.into_iter().collect();
    commits.sort_by_key(|(_, stored)| stored.id);
    for batch in commits.chunks(BATCH) {
        let nodes = cache.nodes(repo.id);
        for (_, stored) in batch.iter().filter(|(_, stored)| stored.has_root) {
            nodes.root(db, stored.id)?;
        }
        let dag = &*nodes.dag;
        let source = |blob: &str, language, reading| nodes.source(db, blob, language, reading);
        let batch = batch.iter().map(|(sha, stored)| Ok((sha, db.stored_commit(stored.id, None, source)?)));
        let batch: Vec<_> = batch.collect::<Result<_, DbError>>()?;
        found.scripts += batch.iter().map(|(_, commit)| commit.diffs.len() as u64).sum::<u64>();
        let faults = batch.par_iter().flat_map_iter(|(sha, commit)| {
            let faults = commit
                .diffs
                .iter()
                .filter_map(|diff| Some(format!("{}: {}", diff.matcher, diff.check(dag, &commit.files).err()?)));
            let lost = commit.diffs.is_empty().then(|| "it has no diff".to_owned());
            faults.chain(lost).map(move |fault| format!("{}: commit {sha}: {fault}", repo.name))
        });
        in_parallel(|| found.faults.par_extend(faults));
    }
    Ok(())
}
