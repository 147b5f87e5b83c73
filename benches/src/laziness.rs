//! HyperDiff's experiment: the same matcher on views that are opened at once, after the top-down
//! phase, or only where it looks. All three see only each commit's changed files.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use treering_change::trees_of;
use treering_dag::Dag;
use treering_db::{Database, StoredDag};
use treering_diff::{Diff, Matcher, Phase};

/// Each mode, with the phase that starts by opening both views.
const MODES: [(&str, Option<Phase>); 3] =
    [("eager", Some(Phase::TopDown)), ("lazy top-down", Some(Phase::BottomUp)), ("lazy", None)];

#[derive(Clone, Copy, Default)]
struct Totals {
    seconds: [f64; 3],
    filled: u64,
}

pub fn run(db: &Path, matcher: Matcher) -> Result<()> {
    let db = Database::open(db)?;
    let mut totals = [Totals::default(); 3];
    for repo in db.repos()? {
        let dag = Dag::default();
        let sources = StoredDag::load(&db, &repo, &dag)?.sources.into_iter();
        let sources: std::collections::HashMap<_, _> =
            sources.map(|(stored, source)| ((stored.blob, stored.language, stored.reading), source)).collect();
        for (turn, (sha, stored)) in db.stored_commits(&repo)?.into_iter().enumerate() {
            let files = db
                .stored_commit(stored.id, Some(""), |blob, language, reading| {
                    Ok(sources.get(&(blob.to_owned(), language, reading)).copied())
                })?
                .files;
            let mut scripts = Vec::new();
            // The first mode warms the cache for the others, so they take turns.
            for mode in (0..3).map(|mode| (mode + turn) % 3) {
                let mut starts = Vec::new();
                let diff = Diff::compute_observed(trees_of(&dag, &files), &matcher.into(), |phase, trees| {
                    starts.push(Instant::now());
                    if MODES[mode].1 == Some(phase) {
                        trees.old.open_descendants(trees.old.root());
                        trees.new.open_descendants(trees.new.root());
                    }
                });
                starts.push(Instant::now());
                for (total, times) in totals[mode].seconds.iter_mut().zip(starts.windows(2)) {
                    *total += (times[1] - times[0]).as_secs_f64();
                }
                totals[mode].filled += u64::from(diff.trees().old.filled() + diff.trees().new.filled());
                scripts.push(diff.edits().to_vec());
            }
            ensure!(scripts.iter().all(|script| *script == scripts[0]), "the modes disagree on {sha}");
        }
    }
    println!(
        "{:14} {:>9} {:>9} {:>9} {:>12} {:>13}",
        "views", "top-down", "bottom-up", "script", "against lazy", "nodes opened"
    );
    for ((name, _), Totals { seconds: [down, up, script], filled }) in MODES.into_iter().zip(totals) {
        let (ratio, share) = (
            (down + up + script) / totals[2].seconds.iter().sum::<f64>(),
            100.0 * filled as f64 / totals[0].filled as f64,
        );
        println!("{name:14} {down:7.2} s {up:7.2} s {script:7.2} s {ratio:12.2} {share:12.1}%");
    }
    println!("All three gave the same scripts.");
    Ok(())
}
