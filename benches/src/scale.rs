//! Does a history far larger than the memory limit stay within it, at a flat cost for each commit?

use anyhow::{Context, Result};
use treering::{MineOptions, Progress};
use treering_db::Database;

use crate::process::{peak_megabytes, processor_seconds};
use crate::synthetic::{Changes, path, repository};

/// The commits from which the distinct nodes of each are counted. They fit in one epoch, so no node is stored twice.
const SAMPLE: usize = 200;
/// The parts of the history whose costs are compared.
const PARTS: u64 = 5;

/// A class whose statements no other number gives. `version` changes one of them.
fn class(number: usize, version: usize) -> String {
    let statement = |index: usize| {
        let value = if index == 7 { version } else { index };
        format!("        x = mix(x * {number}{index:02} + {value}, y) - y;\n")
    };
    let method = |index: usize| {
        let body = String::from_iter((index * 20..index * 20 + 20).map(statement));
        format!("    int m{index}(int x, int y) {{\n{body}        return x;\n    }}\n")
    };
    format!("package p;\n\nclass C{number} {{\n{}}}\n", String::from_iter((0..4).map(method)))
}

/// Each commit adds a file, and changes one from anywhere in the past.
fn commits(count: usize) -> impl Iterator<Item = Changes> {
    (0..count).map(|number| {
        let earlier = (number.wrapping_mul(0x9E37_79B9) >> 7) % (number + 1);
        vec![(path(number), Some(class(number, 0))), (path(earlier), Some(class(earlier, number)))]
    })
}

/// Mines a history of this many commits, and returns the number of stored nodes.
fn mine(count: usize, progress: impl FnMut(Progress) + Send) -> Result<usize> {
    let folder = tempfile::tempdir()?;
    let (repo, db) = (folder.path().join("repo"), folder.path().join("bench.db"));
    repository(&repo, commits(count))?;
    treering::mine_observed(&repo, &db, &MineOptions::default(), progress)?;
    let db = Database::open(&db)?;
    Ok(db.node_count(db.repos()?.first().context("nothing was mined")?)? as usize)
}

pub fn run(nodes: usize) -> Result<()> {
    let per_commit = (mine(2 * SAMPLE, |_| {})? - mine(SAMPLE, |_| {})?) / SAMPLE;
    let count = nodes.div_ceil(per_commit);
    let mut marks = Vec::new();
    let stored = mine(count, |progress| {
        if let Progress::Mining { done, total } = progress
            && done * PARTS >= total * marks.len() as u64
        {
            marks.push((done, processor_seconds()));
        }
    })?;
    println!("{count} commits of {per_commit} distinct nodes each, stored as {stored} nodes");
    let mut first = None;
    for pair in marks.windows(2) {
        let cost = (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0) as f64;
        let ratio = cost / *first.get_or_insert(cost);
        println!("up to commit {:>6}: {:.2} ms of processor time each, ratio {ratio:.2}", pair[1].0, cost * 1e3);
    }
    println!("peak memory: {:.0} MiB", peak_megabytes()?);
    Ok(())
}
