use std::path::Path;
use std::process::ExitCode;

use crate::db_flag::DbFlag;
use crate::output::ReportFlags;
use crate::revisions::Revisions;

/// Print one commit with its diff, whether it was mined or not
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering show HEAD~2
  treering show main --stat -- src
  treering show 9835b6f --format json")]
pub struct Show {
    /// A revision. Without the clone: a ref or the start of a commit id, with any ~n and ^n
    #[arg(default_value = "HEAD")]
    rev: String,
    /// Only these folders, files or patterns
    #[arg(value_name = "PATH")]
    paths: Vec<String>,
    #[arg(last = true, hide = true)]
    more_paths: Vec<String>,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several have this revision
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// The matcher, if several are stored
    #[arg(long)]
    matcher: Option<String>,
    #[command(flatten)]
    report: ReportFlags,
}

impl Show {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let revisions = Revisions::new(&self.db, self.repo.as_deref())?;
        if let Some(second) = self.paths.iter().find(|path| !Path::new(path).exists() && revisions.knows(path)) {
            anyhow::bail!("`{second}` is a second revision; show one at a time, or compare two with `treering diff`");
        }
        let (mut rev, mut paths) = (self.rev, [self.paths, self.more_paths].concat());
        // As in git, a lone path stands for that path at `HEAD`.
        if Path::new(&rev).exists() && !revisions.knows(&rev) {
            paths.push(std::mem::replace(&mut rev, "HEAD".into()));
        }
        self.report.print(revisions.show(&rev, &paths, self.matcher.as_deref())?)?;
        Ok(ExitCode::SUCCESS)
    }
}
