use std::path::Path;
use std::process::ExitCode;

use treering_db::RevRange;
use treering_report::Report;

use crate::db_flag::DbFlag;
use crate::output::say;
use crate::report_flags::{Format, ReportFlags};

/// Print a commit with its diff, or each of a range, whether mined or not
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering show HEAD~2
  treering show main --stat -- src
  treering show main..HEAD --format markdown
  treering show 9835b6f --format json")]
pub struct Show {
    /// A revision, or a range such as A..B. Without the clone: a ref or the start of a commit id, with any ~n and ^n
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
        self.report.check()?;
        let mut workspace = self.db.workspace(self.repo.as_deref())?;
        if let Some(second) = self.paths.iter().find(|path| !Path::new(path).exists() && workspace.knows(path)) {
            anyhow::bail!(
                "`{second}` is a second revision; write a range as A..B, or compare two with `treering diff`"
            );
        }
        let (mut rev, mut paths) = (self.rev, [self.paths, self.more_paths].concat());
        // As in git, a lone path stands for that path at `HEAD`.
        if Path::new(&rev).exists() && !workspace.knows(&rev) {
            paths.push(std::mem::replace(&mut rev, "HEAD".into()));
        }
        if RevRange::parse(&rev).from.is_none() || workspace.knows(&rev) {
            let report = workspace.show(&rev, &paths, self.matcher.as_deref())?;
            let commits = Vec::from_iter(report.change().commit().cloned());
            let parent = commits.first().and_then(|commit| commit.parents.first().cloned());
            return self
                .report
                .print(report, |report| workspace.review(report, [parent.as_deref(), Some(&rev)], commits));
        }
        let commits = workspace.range(&rev)?;
        if commits.is_empty() {
            say(&format!("note: {rev} holds no commit; a range is written OLDER..NEWER"));
        }
        if self.report.format == Format::Markdown {
            let (report, [old, new]) = workspace.combined(&rev, &paths)?;
            let commits = workspace.commits(&rev)?;
            return self.report.print(report, |report| workspace.review(report, [Some(&old), Some(&new)], commits));
        }
        let reports = commits.iter().map(|id| workspace.show(id, &paths, self.matcher.as_deref()));
        // As in git, paths also choose the commits.
        let is_wanted = |report: &anyhow::Result<Report>| {
            paths.is_empty() || report.as_ref().map_or(true, |own| !own.change().files().is_empty())
        };
        self.report.print_each(reports.filter(is_wanted))
    }
}
