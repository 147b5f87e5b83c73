//! Benchmarks. Each prints ratios from one run, so that the machine's speed cancels out.

mod generated;
mod incremental;
mod laziness;
mod memory;
mod patches;
mod process;
mod scale;
mod synthetic;
mod untouched;

use std::path::PathBuf;
use std::time::Instant;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: treering::Allocator = treering::Allocator;

#[derive(Parser)]
enum Bench {
    /// The cost of a commit in a codebase of one and of ten times the size
    Untouched,
    /// Time and memory on generated code, at one and ten times the size
    Generated,
    #[command(hide = true)]
    MineOnce { repo: PathBuf },
    /// Peak memory and the cost of each commit, on a generated history far larger than the default limit
    Scale {
        /// Its distinct nodes
        #[arg(default_value_t = 15_000_000)]
        nodes: usize,
    },
    /// Bytes of memory for each distinct node of a mined database
    Memory { db: PathBuf },
    /// One new commit on a mined repository, against the first run
    Incremental { repo: PathBuf },
    /// Making a patch at one and ten times the size, and the round trip on each modified file of a mined database
    Patches { db: Option<PathBuf> },
    /// Eager, lazy top-down only, and lazy views, phase by phase, on a mined database
    Laziness {
        db: PathBuf,
        #[arg(long, default_value = "gumtree-simple")]
        matcher: treering_diff::Matcher,
    },
}

/// The result of `work`, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn main() -> anyhow::Result<()> {
    #[allow(unsafe_code)]
    // SAFETY: nothing has run yet.
    unsafe {
        treering::use_mimalloc_for_parsing();
    }
    match Bench::parse() {
        Bench::Untouched => untouched::run(),
        Bench::Generated => generated::run(),
        Bench::MineOnce { repo } => generated::mine_once(&repo),
        Bench::Scale { nodes } => scale::run(nodes),
        Bench::Memory { db } => memory::run(&db),
        Bench::Incremental { repo } => incremental::run(&repo),
        Bench::Patches { db } => patches::run(db.as_deref()),
        Bench::Laziness { db, matcher } => laziness::run(&db, matcher),
    }
}
