use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::Serialize;
use treering_change::Measurement;
use treering_db::NodeCache;
use treering_diff::{MatchSettings, Matcher};
use treering_files::{DiffOptions, in_parallel};
use treering_mine::MineOptions;
use treering_query::{Queries, Value};

use crate::flags::ParseFlags;
use crate::output::{TextOrJson, count, print, print_json};
use crate::table;

/// Compare matchers on each changed file of a history, or of two folders
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering compare ../gson --rev HEAD~200..HEAD
  treering compare v1/ v2/ --matcher mtdiff --matcher 'gumtree-classic --optimize all'")]
pub struct Compare {
    /// A repository or URL, or OLD and NEW
    #[arg(value_name = "PATH", default_value = ".", num_args = 1..=2)]
    paths: Vec<PathBuf>,
    /// A matcher with any of its flags; may be repeated [default: all but optimal]
    #[arg(long)]
    matcher: Vec<MatchSettings>,
    /// A revision or range of the repository; may be repeated [default: HEAD]
    #[arg(long, value_name = "RANGE")]
    rev: Vec<String>,
    /// How to print the results
    #[arg(long, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    parsing: ParseFlags,
}

/// One matcher over all files.
#[derive(Serialize)]
struct Totals {
    matcher: String,
    median: f64,
    total: u64,
    insert: u64,
    delete: u64,
    update: u64,
    r#move: u64,
    /// The files whose script has only moves.
    move_only: u64,
    /// The files on which it met its budget.
    over_budget: u64,
    seconds: f64,
    /// For each matcher in turn, the files on which this one's script is shorter.
    shorter_than: Vec<u64>,
}

fn totals(files: &[Vec<Measurement>], matchers: &[MatchSettings], at: usize) -> Totals {
    let sum = |part: fn(&Measurement) -> u64| files.iter().map(|file| part(&file[at])).sum();
    let mut sizes: Vec<_> = files.iter().map(|file| file[at].stats.total()).collect();
    sizes.sort_unstable();
    let shorter = |other: usize| files.iter().filter(|file| file[at].stats.total() < file[other].stats.total()).count();
    Totals {
        matcher: matchers[at].label(),
        median: (sizes[sizes.len() / 2] + sizes[(sizes.len() - 1) / 2]) as f64 / 2.0,
        total: sizes.iter().sum(),
        insert: sum(|one| one.stats.insert),
        delete: sum(|one| one.stats.delete),
        update: sum(|one| one.stats.update),
        r#move: sum(|one| one.stats.r#move),
        move_only: sum(|one| (one.stats.r#move == one.stats.total()).into()),
        over_budget: sum(|one| one.coarse.into()),
        seconds: files.iter().map(|file| file[at].time.as_secs_f64()).sum(),
        shorter_than: (0..matchers.len()).map(|other| shorter(other) as u64).collect(),
    }
}

fn write_tables(out: &mut dyn std::io::Write, files: usize, all: &[Totals]) -> std::io::Result<()> {
    let name = |at: usize| Value::Text(format!("{} {}", at + 1, all[at].matcher));
    let number = |count: &u64| Value::Integer(*count as i64);
    writeln!(out, "Actions in the scripts of {}:\n", count(files as u64, "changed file"))?;
    let columns =
        ["matcher", "median", "total", "insert", "delete", "update", "move", "move-only", "over budget", "ms"];
    let row = |(at, one): (usize, &Totals)| {
        let milliseconds = (one.seconds * 1000.0).round() as u64;
        let counts =
            [one.total, one.insert, one.delete, one.update, one.r#move, one.move_only, one.over_budget, milliseconds];
        [name(at), Value::Real(one.median)].into_iter().chain(counts.iter().map(number)).collect()
    };
    table::write(out, &columns.map(String::from), &Vec::from_iter(all.iter().enumerate().map(row)))?;
    writeln!(out, "\nFiles on which the row's script is shorter than the column's:\n")?;
    let columns = Vec::from_iter(["matcher".into()].into_iter().chain((1..=all.len()).map(|at| at.to_string())));
    let row = |(at, one): (usize, &Totals)| [name(at)].into_iter().chain(one.shorter_than.iter().map(number)).collect();
    table::write(out, &columns, &Vec::from_iter(all.iter().enumerate().map(row)))
}

impl Compare {
    /// Mines into a scratch database, which then supplies the trees.
    fn history(&self, repository: &Path, matchers: &[MatchSettings]) -> Result<Vec<Vec<Measurement>>> {
        let (folder, cache) = (tempfile::tempdir()?, NodeCache::default());
        let path = folder.path().join("compare.db");
        let options = MineOptions {
            revisions: self.rev.clone(),
            parsing: self.parsing.settings(),
            matching: Matcher::GumtreeSimple.into(),
            ..MineOptions::default()
        };
        treering_mine::mine(repository, &path, &options)?;
        let commits = Queries::open(&path)?.query("SELECT sha FROM diffs WHERE edits > 0")?;
        let bar = ProgressBar::new(commits.len() as u64);
        let measure = |commits: &[Vec<Value>]| {
            let (db, mut files) = (Queries::sharing(&path, &cache)?, Vec::new());
            for commit in commits {
                files.extend(db.show(&commit[0].to_string(), None, None)?.0.measure(matchers));
                bar.inc(1);
            }
            Ok(files)
        };
        let files: Result<Vec<_>> = in_parallel(|| commits.par_chunks(16).map(measure).collect());
        bar.finish_and_clear();
        Ok(files?.concat())
    }

    pub fn run(self) -> Result<ExitCode> {
        let usual = Matcher::ALL.iter().filter(|&&matcher| matcher != Matcher::Optimal).map(|&matcher| matcher.into());
        let matchers = if self.matcher.is_empty() { usual.collect() } else { self.matcher.clone() };
        let files = if let [old, new] = &self.paths[..] {
            anyhow::ensure!(self.rev.is_empty(), "--rev needs one repository, and two paths were given");
            let options = DiffOptions { parsing: self.parsing.settings(), ..DiffOptions::default() };
            treering_files::diff_paths(old, new, &options)?.measure(&matchers)
        } else {
            self.history(&self.paths[0], &matchers)?
        };
        anyhow::ensure!(!files.is_empty(), "no parsed file changed its syntax, so there is nothing to compare");
        let all: Vec<_> = (0..matchers.len()).map(|at| totals(&files, &matchers, at)).collect();
        match self.format {
            TextOrJson::Text => print(|out| write_tables(out, files.len(), &all))?,
            TextOrJson::Json => print_json(&serde_json::json!({"files": files.len(), "matchers": all}))?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
