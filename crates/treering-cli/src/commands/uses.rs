use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use serde::Serialize;
use treering_change::Users;
use treering_query::{Use, UseChange};
use treering_report::printable;

use crate::db_flag::DbFlag;
use crate::output;

/// List the code that uses a function, type, field or variable
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering uses Cart.total
  treering uses src/cart.py:42 --history")]
pub struct Uses {
    /// PATH:LINE, a name such as package.Class.method, or PATH:name; the end of a path is enough
    target: String,
    /// The commit at which to look [default: HEAD, with the target's line as in the work tree]
    #[arg(long, value_name = "REV")]
    at: Option<String>,
    /// List the commits in which each user began or ceased to use it
    #[arg(long)]
    history: bool,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several are stored
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: output::TextOrJson,
}

impl Uses {
    pub fn run(self) -> Result<ExitCode> {
        let workspace = self.db.current(self.repo.as_deref(), self.at.as_deref())?;
        let (db, at) = (workspace.db()?, workspace.nearest(self.at.as_deref())?);
        let target = workspace.target(&self.target, self.at.as_deref(), &at)?;
        let (revision, repo) = (at.revision.as_deref(), at.repo.as_deref());
        if self.history {
            self.print(
                db.uses_history(&target, revision, repo, None)?,
                "No mined commit began or ceased to use it.",
                write_changes,
            )
        } else {
            self.print(db.uses(&target, revision, repo)?, "No use of it was found.", write_uses)
        }
    }

    fn print<T: Serialize>(
        &self,
        found: treering_query::Uses<T>,
        none: &str,
        write: fn(&mut dyn Write, &[T]) -> std::io::Result<()>,
    ) -> Result<ExitCode> {
        for note in &found.notes {
            output::say(&format!("note: {note}"));
        }
        match self.format {
            output::TextOrJson::Json => output::print_json(&found.rows)?,
            output::TextOrJson::Text => output::page(|out| {
                writeln!(out, "{}\n", printable(&format!("{} in {}", found.target_name, found.target_path)))?;
                if found.rows.is_empty() { writeln!(out, "{none}") } else { write(out, &found.rows) }?;
                anyhow::Ok(())
            })?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn write_uses(out: &mut dyn Write, all: &[Use]) -> std::io::Result<()> {
    let (magenta, green) = (output::colored(anstyle::AnsiColor::Magenta), output::colored(anstyle::AnsiColor::Green));
    let files = all.chunk_by(|a, b| a.path == b.path);
    for file in files.clone() {
        writeln!(out, "{magenta}{}{magenta:#}", printable(&file[0].path))?;
        for user in file.chunk_by(|a, b| a.declaration_name == b.declaration_name) {
            writeln!(out, "  {}", printable(user[0].declaration_name.as_deref().unwrap_or(Users::TOP_LEVEL)))?;
            for used in user {
                let doubt = if used.certainty == "certain" { String::new() } else { format!("  ({})", used.certainty) };
                writeln!(
                    out,
                    "{green}{:>8}{green:#}  {:7}  {}{doubt}",
                    used.line,
                    used.relation,
                    printable(&used.text)
                )?;
            }
        }
    }
    writeln!(out, "\n{} in {}.", output::count(all.len() as u64, "use"), output::count(files.count() as u64, "file"))
}

fn write_changes(out: &mut dyn Write, all: &[UseChange]) -> std::io::Result<()> {
    let yellow = output::colored(anstyle::AnsiColor::Yellow);
    for commit in all.chunk_by(|a, b| a.sha == b.sha) {
        let UseChange { sha, commit_time, author_name, subject, .. } = &commit[0];
        writeln!(
            out,
            "{yellow}{sha:.10}{yellow:#} {} {}",
            output::day(*commit_time),
            printable(&format!("{subject} ({author_name})"))
        )?;
        for UseChange { change, first, .. } in commit {
            let user = first.declaration_name.as_deref().unwrap_or(Users::TOP_LEVEL);
            writeln!(out, "  {change:6}  {}", printable(&format!("{user}  {}:{}", first.path, first.line)))?;
        }
    }
    Ok(())
}
