use std::process::ExitCode;

use crate::flags::DbFlag;
use crate::output::ReportFlags;

/// Print one stored commit with its diff
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering show HEAD~2
  treering show 9835b6f --format json")]
pub struct Show {
    /// A ref or the start of a commit id, with any ~n and ^n
    #[arg(default_value = "HEAD")]
    rev: String,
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
        self.report.print(&self.db.open()?.show(&self.rev, self.repo.as_deref(), self.matcher.as_deref())?.into())?;
        Ok(ExitCode::SUCCESS)
    }
}
