use std::process::ExitCode;

use treering_query::PatternFilter;
use treering_report::printable;
use treering_syntax::Language;

use crate::db_flag::DbFlag;
use crate::flags;
use crate::output::{TextOrJson, brief, count, print, print_json, quoted};

/// Rank the small changes that recur, with examples
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering patterns --db netty.db
  treering patterns isEmpty --examples 5")]
pub struct Patterns {
    /// Only patterns whose code has this text, or the one with this hash
    text: Option<String>,
    /// The most patterns
    #[arg(short = 'n', long, value_name = "N", default_value_t = 20)]
    limit: u32,
    /// The most examples of each, from its latest commits
    #[arg(long, value_name = "N", default_value_t = 1)]
    examples: u32,
    /// Count the uses in generated and vendored files too
    #[arg(long)]
    generated: bool,
    /// Only this language
    #[arg(long, value_parser = flags::language(), ignore_case = true)]
    lang: Option<&'static Language>,
    #[command(flatten)]
    db: DbFlag,
    /// Only this repository [default: all together]
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: TextOrJson,
}

impl Patterns {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let Self { text, limit, examples, repo, generated, .. } = self;
        let filter = PatternFilter { repo, language: self.lang.map(Language::name), text, generated, limit, examples };
        let patterns = self.db.for_query("")?.db()?.patterns(&filter)?;
        match self.format {
            TextOrJson::Json => print_json(&patterns)?,
            TextOrJson::Text if patterns.is_empty() => print(|out| writeln!(out, "No pattern was found."))?,
            TextOrJson::Text => crate::output::page(|out| {
                for (rank, found) in (1..).zip(&patterns) {
                    writeln!(out, "{rank:3}. {}", printable(&found.code))?;
                    let (commits, uses) = (count(found.commits.into(), "commit"), count(found.uses.into(), "use"));
                    writeln!(out, "     {commits}, {uses}; {} {}", found.language, found.pattern)?;
                    let (from, to, db) = (quoted(&found.from), quoted(&found.to), self.db.as_argument());
                    let search = format!("treering search {from} --to {to} --lang {}{db}", found.language);
                    writeln!(out, "     {}", printable(&search))?;
                    for example in &found.examples {
                        writeln!(out, "     {:.10} {}:{}", example.sha, printable(&example.path), example.line)?;
                        writeln!(out, "       - {}", printable(&brief(&example.before)))?;
                        writeln!(out, "       + {}", printable(&brief(&example.after)))?;
                    }
                    writeln!(out)?;
                }
                std::io::Result::Ok(())
            })?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
