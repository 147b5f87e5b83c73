use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::process::ExitCode;

use anyhow::Result;
use treering_report::printable;
use unicode_width::UnicodeWidthStr;

use crate::db_flag::DbFlag;
use crate::output::{self, TextOrJson, day};

/// Show which commits introduced and last changed each statement of a file
#[derive(clap::Args)]
#[command(after_help = "Layout, comments and what formatters do change no statement, nor does a move or an extraction.

Examples:
  treering blame src/Cart.java
  treering blame Cart.java --at v1.0 -L 40,60 --introduced")]
pub struct Blame {
    /// The file; the end of its path is enough
    path: String,
    /// The commit at which to read it [default: the work tree, or outside one HEAD]
    #[arg(long, value_name = "REV")]
    at: Option<String>,
    /// Only these lines: 40,60 or 40,+21 or from 40 on
    #[arg(short = 'L', long, value_name = "FROM,TO", value_parser = lines)]
    lines: Option<RangeInclusive<u32>>,
    /// Name the commit that introduced each statement, and not the one that last changed it
    #[arg(long)]
    introduced: bool,
    /// Do not pass over the commits in .git-blame-ignore-revs and in git's blame.ignoreRevsFile
    #[arg(long)]
    no_ignore_revs: bool,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several are stored
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// How to print it; JSON lists the statements and declarations, with both commits
    #[arg(long, default_value = "text")]
    format: TextOrJson,
}

fn lines(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (from, to) = text.split_once(',').unwrap_or((text, ""));
    let number =
        |text: &str| text.parse::<u32>().ok().filter(|&number| number > 0).ok_or("give lines from 1, such as 40,60");
    let from = if from.is_empty() { 1 } else { number(from)? };
    let to = match to.strip_prefix('+') {
        Some(count) => from.saturating_add(number(count)? - 1),
        None if to.is_empty() => u32::MAX,
        None => number(to)?,
    };
    Ok(from.min(to)..=from.max(to))
}

impl Blame {
    pub fn run(self) -> Result<ExitCode> {
        let workspace = self.db.current(self.repo.as_deref(), self.at.as_deref())?;
        let mut blame = workspace.blame(&self.path, self.at.as_deref(), self.no_ignore_revs)?;
        let wanted = self.lines.clone().unwrap_or(1..=u32::MAX);
        anyhow::ensure!(
            *wanted.start() as usize <= blame.lines.len().max(1),
            "{} has only {}",
            blame.path,
            output::count(blame.lines.len() as u64, "line")
        );
        blame.parts.retain(|part| part.line <= *wanted.end() && part.end_line >= *wanted.start());
        match self.format {
            TextOrJson::Json => output::print_json(&blame.parts)?,
            TextOrJson::Text => output::page(|out| self.write(out, &blame, &wanted))?,
        }
        Ok(ExitCode::SUCCESS)
    }

    fn write(
        &self,
        out: &mut dyn Write,
        blame: &treering_query::Blame,
        wanted: &RangeInclusive<u32>,
    ) -> io::Result<()> {
        let yellow = output::colored(anstyle::AnsiColor::Yellow);
        let lines = (1..).zip(&blame.lines).filter(|(number, _)| wanted.contains(number));
        let lines = lines
            .map(|(number, line)| (number, &line.text, if self.introduced { &line.introduced } else { &line.changed }));
        let author = |sha: &String| printable(&blame.commits[sha].author_name);
        let names = lines.clone().filter_map(|line| Some(author(line.2.as_ref()?).width())).max().unwrap_or(0);
        let digits = blame.lines.len().to_string().len();
        for (number, text, sha) in lines {
            let about = match sha {
                Some(sha) => {
                    let padding = " ".repeat(names - author(sha).width());
                    format!(
                        "{yellow}{sha:.10}{yellow:#} ({}{padding} {}",
                        author(sha),
                        day(blame.commits[sha].author_time)
                    )
                }
                None => format!("{:11}({:width$}", "", "", width = names + 11),
            };
            writeln!(out, "{}", format!("{about} {number:>digits$}) {}", printable(text)).trim_end())?;
        }
        Ok(())
    }
}
