use std::process::ExitCode;

use anyhow::Result;
use treering_report::printable;

use crate::db_flag::DbFlag;
use crate::output::{self, TextOrJson, count, day};

/// Find the commits that probably brought in what a fix repairs (SZZ)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering origins 9835b6f
  treering origins --store
  treering origins --store $(cat fixes.txt)")]
pub struct Origins {
    /// The fix [default: HEAD; with --store, each commit whose message says that it fixes something]
    #[arg(value_name = "REV")]
    revs: Vec<String>,
    /// Put them into the table `origins`, and print only a count
    #[arg(long, conflicts_with = "format")]
    store: bool,
    /// Do not pass over the commits in .git-blame-ignore-revs and in git's blame.ignoreRevsFile
    #[arg(long, conflicts_with = "store")]
    no_ignore_revs: bool,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several are stored
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: TextOrJson,
}

impl Origins {
    pub fn run(self) -> Result<ExitCode> {
        anyhow::ensure!(
            self.store || self.revs.len() <= 1,
            "name one fix, or store the origins of several with --store"
        );
        let workspace = self.db.current(self.repo.as_deref(), self.revs.iter().map(String::as_str))?;
        let db = workspace.db()?;
        if self.store {
            let fixes: Vec<_> = self.revs.iter().map(|revision| workspace.exact(revision)).collect::<Result<_>>()?;
            let path = db.path().to_owned();
            drop(workspace);
            let stored = treering_mine::store_origins(&path, &fixes, self.repo.as_deref())?;
            output::print(|out| writeln!(out, "Stored the `origins` of {}.", count(stored, "fixing commit")))?;
            return Ok(ExitCode::SUCCESS);
        }
        let fix = workspace.exact(self.revs.first().map_or("HEAD", |revision| revision))?;
        let origins = db.transaction(|| db.origins_of(fix, &workspace.ignore_revs(self.no_ignore_revs)))?;
        if let TextOrJson::Json = self.format {
            output::print_json(&origins)?;
            return Ok(ExitCode::SUCCESS);
        }
        output::page(|out| {
            for origin in &origins {
                let about = format!("{} ({})", origin.subject, origin.author_name);
                writeln!(
                    out,
                    "{:.10} {} {:3.0}%  {}",
                    origin.sha,
                    day(origin.commit_time),
                    100.0 * origin.score,
                    printable(&about)
                )?;
                writeln!(out, "{:28}{}:{}", "", printable(&origin.path), origin.line)?;
            }
            let none =
                "No origin: it changed no code that a mined commit brought in, beyond layout, comments and names.";
            if origins.is_empty() { writeln!(out, "{none}") } else { Ok(()) }
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
