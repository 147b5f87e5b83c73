use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use treering_mine::{MineOptions, Outcome, Summary};
use treering_report::printable;
use treering_syntax::Language;

use crate::bars::Bars;
use crate::db_flag::DbFlag;
use crate::filters::{DateFlags, PathFlags};
use crate::flags::{self, MatchFlags, ParseFlags};
use crate::output::{count, print, print_json, say};

/// Diff a history into the database; a second run does only the new commits
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering mine
  treering mine https://github.com/google/gson --db gson.db
  treering mine --list repos.csv --db many.db
  treering mine ../netty --rev netty-4.1.0.Final..HEAD --lang java --path codec-http")]
pub struct Mine {
    /// Work trees, bare repositories or URLs [default: .]
    #[arg(value_name = "REPO")]
    repos: Vec<PathBuf>,
    /// A file with a path or URL on each line, and maybe a commit after it
    #[arg(long, value_name = "FILE")]
    list: Option<PathBuf>,
    /// Only print the list's repositories, commits and names, as JSON
    #[arg(long, requires = "list")]
    dry_run: bool,
    #[command(flatten)]
    db: DbFlag,
    /// Threads that parse and diff, for each repository; one more writes [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    jobs: Option<u16>,
    /// About the most memory to take, such as 250M or 2G; less is slower, and gives the same rows [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = flags::memory)]
    max_memory: Option<u64>,
    /// The repository's name in the database [default: from its path or URL]
    #[arg(long)]
    name: Option<String>,
    /// Also tell textual from semantic changes of Java methods, in stored commits too
    #[arg(long)]
    semantic: bool,
    /// Also store the commits that brought in what each fix repairs
    #[arg(long)]
    origins: bool,
    /// Count as a bot each author with this text in `name <address>`; may be repeated, and is kept for later runs
    #[arg(long, value_name = "TEXT")]
    bot: Vec<String>,
    /// First remove all that is stored of the repository, its scope too
    #[arg(long)]
    fresh: bool,
    /// Redo in place all stored commits that an earlier release read or diffed otherwise, whatever --rev says
    #[arg(long, conflicts_with = "fresh")]
    refresh: bool,
    /// The same as --refresh
    #[arg(long, conflicts_with = "fresh")]
    reread: bool,
    /// Remove stored commits that no ref reaches any more
    #[arg(long)]
    prune: bool,
    /// Wait for another writer, or a long query, instead of failing
    #[arg(long)]
    wait: bool,
    /// Where URLs are cloned [default: ~/.cache/treering]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Give up on a remote that says nothing for this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds)]
    fetch_timeout: Option<Duration>,
    /// Print no progress and no summary
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    matching: MatchFlags,
    #[command(flatten)]
    parsing: ParseFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What to mine")]
struct Selection {
    /// A revision or range, such as main or v1..v2; may be repeated [default: HEAD]
    #[arg(long, value_name = "RANGE")]
    rev: Vec<String>,
    /// Every branch and tag
    #[arg(long)]
    all: bool,
    /// Follow only first parents, and diff each merge in full
    #[arg(long)]
    first_parent: bool,
    #[command(flatten)]
    dates: DateFlags,
    #[command(flatten)]
    files: PathFlags,
    /// Only read files of these languages [default: every file]
    #[arg(long, value_parser = flags::language(), value_delimiter = ',', ignore_case = true)]
    lang: Vec<&'static Language>,
    /// The same as --path
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<String>,
}

/// The exit status of a process that a signal interrupted.
const INTERRUPTED: u8 = 130;
const STOPPED: &str = "Stopped. What was stored is kept; run the command again to go on.";

impl Mine {
    fn refreshes(&self) -> bool {
        self.refresh || self.reread
    }

    fn options(&self) -> anyhow::Result<MineOptions> {
        let select = &self.selection;
        Ok(MineOptions {
            revisions: select.rev.clone(),
            all: select.all,
            first_parent: select.first_parent,
            since: select.dates.since,
            until: select.dates.until,
            paths: [&select.files.path[..], &select.paths].concat(),
            exclude: select.files.exclude.clone(),
            languages: select.lang.clone(),
            parsing: self.parsing.settings(),
            exact_scope: self.parsing.has_limits(),
            matching: self.matching.settings()?,
            semantic: self.semantic,
            origins: self.origins,
            bots: self.bot.clone(),
            name: self.name.clone(),
            fresh: self.fresh,
            reread: self.refreshes(),
            prune: self.prune,
            wait: self.wait,
            jobs: self.jobs.unwrap_or(0).into(),
            max_memory: self.max_memory,
            cache: self.cache.clone(),
            fetch_timeout: self.fetch_timeout,
            ..MineOptions::default()
        })
    }

    pub fn run(self) -> Result<ExitCode> {
        let listed = self.list.as_ref().map(treering_mine::read_list).transpose()?.unwrap_or_default();
        if self.dry_run {
            print_json(&listed)?;
            return Ok(ExitCode::SUCCESS);
        }
        let mut repos: Vec<_> = self.repos.iter().map(|repo| (repo.clone(), None)).collect();
        repos.extend(listed.into_iter().map(|entry| (entry.repository, entry.revision)));
        if repos.is_empty() {
            repos.push((".".into(), None));
        }
        // As for git, the variable says which repository is here.
        if let Some(named) = std::env::var_os("GIT_DIR").filter(|named| !named.is_empty()) {
            for (repo, _) in repos.iter_mut().filter(|(repo, _)| repo.as_os_str() == ".") {
                *repo = treering_checkout::Checkout::here()
                    .with_context(|| format!("GIT_DIR is {}", named.display()))?
                    .git_dir;
            }
        }
        anyhow::ensure!(repos.len() == 1 || self.name.is_none(), "--name fits only one repository");
        let options = self.options()?;
        let cancel = options.cancel.clone();
        ctrlc::set_handler(move || {
            cancel.store(true, Ordering::Relaxed);
            // One huge file or commit cannot be interrupted, but leaving mid-way loses no stored work.
            std::thread::sleep(Duration::from_millis(800));
            say(&format!("\n{STOPPED}"));
            std::process::exit(INTERRUPTED.into());
        })
        .context("cannot start a thread")?;

        // A summary that cannot be printed stops no work.
        let (mut failed, mut printed) = (0, Ok(()));
        let bars = Bars::new(self.quiet);
        let mut index = 0;
        let mut report = |Outcome { result, took }| {
            bars.remove(index);
            index += 1;
            bars.suspend(|| match result {
                Ok(summary) => {
                    if !self.quiet && printed.is_ok() {
                        printed = print(|out| self.summarize(out, &summary, took));
                    }
                    for warning in summary.warnings() {
                        say(&format!("warning: {warning}"));
                    }
                }
                Err(error) => {
                    failed += 1;
                    say(&format!("error: {error}"));
                }
            });
        };
        if let ([(repo, _)], None) = (&repos[..], &self.list) {
            let start = Instant::now();
            let summary = treering_mine::mine_observed(repo, self.db.path(), &options, |step| bars.show(0, step))?;
            report(Outcome { result: Ok(summary), took: start.elapsed() });
        } else {
            treering_mine::mine_many(&repos, self.db.path(), &options, |index, step| bars.show(index, step), report)?;
        }
        if options.cancel.load(Ordering::Relaxed) {
            return Ok(ExitCode::from(INTERRUPTED));
        }
        anyhow::ensure!(
            failed == 0,
            "{failed} of {} repositories could not be mined; the table `failed_repos` says why",
            repos.len()
        );
        printed.context("cannot print the summary")?;
        if !self.quiet {
            let matcher = options.matching.label();
            let query = format!(
                "SELECT op, kind, count(*) AS n FROM edits WHERE matcher = '{matcher}' GROUP BY 1, 2 ORDER BY n DESC LIMIT 10"
            );
            print(|out| writeln!(out, "\nTry: treering sql{} \"{query}\"", self.db.as_argument()))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn summarize(&self, out: &mut dyn Write, summary: &Summary, took: Duration) -> io::Result<()> {
        let (repo, db) = (printable(&summary.repo), self.db.path().display());
        let before = if summary.already_stored > 0 {
            format!(" ({} stored before)", count(summary.already_stored, "commit"))
        } else {
            String::new()
        };
        if summary.commits > 0 {
            writeln!(
                out,
                "Mined {} of {repo} into {db} in {:.1} s{before}.",
                count(summary.commits, "commit"),
                took.as_secs_f64()
            )?;
            let (files, parsed) = (count(summary.files, "file change"), indicatif::HumanCount(summary.parsed_files));
            writeln!(out, "  {files}, {parsed} of them parsed; {}", count(summary.edits, "edit"))?;
        } else if summary.amended + summary.reread > 0 || (self.refreshes() && summary.read_earlier > 0) {
            writeln!(out, "{repo} has no new commit for {db}{before}.")?;
        } else if summary.already_stored > 0 && !summary.cancelled {
            writeln!(out, "{repo} is up to date in {db}{before}.")?;
        } else if !summary.cancelled {
            writeln!(out, "No commit of {repo} is in that range.")?;
        }
        if let Some(flags) = &summary.adopted_scope {
            writeln!(out, "  Used its stored scope: {}", printable(flags))?;
        }
        if summary.reread > 0 {
            writeln!(out, "  Refreshed {} that an earlier release had stored.", count(summary.reread, "commit"))?;
        }
        if self.refreshes() && summary.read_earlier > 0 && !summary.cancelled {
            let left = count(summary.read_earlier, "commit");
            writeln!(out, "  Could not refresh {left}, since the clone lacks objects for that.")?;
        } else if self.refreshes() && summary.read_earlier > 0 {
            writeln!(out, "  {} left for --refresh.", count(summary.read_earlier, "commit"))?;
        } else if let Some(note) = summary.upgrade_note().filter(|_| !self.refreshes()) {
            writeln!(out, "  {note}")?;
        }
        if summary.amended > 0 {
            writeln!(out, "  Added the missing analyses or columns of {}.", count(summary.amended, "stored commit"))?;
        }
        if summary.fixes > 0 {
            writeln!(out, "  Stored the `origins` of {}.", count(summary.fixes, "fixing commit"))?;
        }
        if !summary.matchers.is_empty() {
            let all = summary.matchers.join(", ");
            writeln!(out, "  `edits` and `diffs` have rows for each of {all}; a query should choose one `matcher`.")?;
        }
        if !summary.problems.is_empty() {
            let kinds: Vec<_> = summary.problems.iter().map(|(kind, count)| format!("{kind} {count}")).collect();
            writeln!(out, "  {} in `problems`: {}", count(summary.problems.values().sum(), "row"), kinds.join(", "))?;
        }
        if let Some(first) = summary.shallow_boundary.first() {
            let more = if summary.shallow_boundary.len() > 1 { " and others" } else { "" };
            writeln!(
                out,
                "  The clone is shallow: history ends at {first:.12}{more}. After `git fetch --unshallow`, mine again to fill it in."
            )?;
        }
        if summary.unreachable > 0 {
            let fate = if self.prune { "removed" } else { "kept; --prune removes them" };
            writeln!(
                out,
                "  History was rewritten: {} that no ref reaches, {fate}.",
                count(summary.unreachable, "stored commit")
            )?;
        }
        if summary.cancelled {
            writeln!(out, "{STOPPED}")?;
        }
        Ok(())
    }
}
