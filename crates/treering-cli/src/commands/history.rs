use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use treering_diff::Change;
use treering_query::HistoryEntry;
use treering_report::{Report, printable};

use crate::db_flag::DbFlag;
use crate::output::{self, text_options};

/// List the commits that changed a method, field or type, through renames and moves
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering history src/main/java/Cart.java:42
  treering history 'Cart.total(List<Item>)' -p")]
pub struct History {
    /// PATH:LINE, a name such as package.Class.method, even one that is gone, or PATH:name; the end of a path is enough
    target: String,
    /// The commit at which to look it up [default: HEAD, with lines as in the work tree]
    #[arg(long, value_name = "REV")]
    at: Option<String>,
    /// Print each commit's diff of the declaration
    #[arg(short, long)]
    patch: bool,
    /// Also list the commits that changed only the comments above it, such as Javadoc
    #[arg(long)]
    docs: bool,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several are stored
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: output::TextOrJson,
}

impl History {
    pub fn run(self) -> Result<ExitCode> {
        let workspace = self.db.current(self.repo.as_deref(), self.at.as_deref())?;
        let (db, at) = (workspace.db()?, workspace.nearest(self.at.as_deref())?);
        let target = workspace.target(&self.target, self.at.as_deref(), &at)?;
        let all = db.history(&target, at.revision.as_deref(), at.repo.as_deref())?;
        if let Some(note) = all.first().and_then(|newest| newest.note.as_ref()) {
            output::say(&format!("note: {note}"));
        }
        let (entries, hidden): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|entry| self.docs || !entry.only_documentation);
        if let output::TextOrJson::Json = self.format {
            output::print_json(&entries)?;
            return Ok(ExitCode::SUCCESS);
        }
        output::page(|out| {
            let yellow = output::colored(anstyle::AnsiColor::Yellow);
            match entries.first() {
                Some(last) => {
                    writeln!(out, "{}\n", printable(&format!("{}{} in {}", last.name, last.signature, last.path)))?
                }
                None => writeln!(out, "No mined commit changed it.")?,
            }
            let width = entries.iter().map(|entry| changes(entry).len()).max().unwrap_or(0);
            for entry in &entries {
                write_entry(out, entry, width, yellow)?;
                if self.patch {
                    let commit = Report::from(db.show(&entry.sha, Some(&entry.repo), None)?);
                    commit.focused(entry.old.clone(), entry.new.clone()).write_text(&mut *out, text_options(3))?;
                }
            }
            if !hidden.is_empty() {
                writeln!(
                    out,
                    "\n--docs adds {} that changed only its documentation.",
                    output::count(hidden.len() as u64, "commit")
                )?;
            }
            anyhow::Ok(())
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn changes(entry: &HistoryEntry) -> String {
    entry.changes.iter().map(|change| change.name()).collect::<Vec<_>>().join(", ")
}

fn write_entry(out: &mut dyn Write, entry: &HistoryEntry, width: usize, yellow: anstyle::Style) -> std::io::Result<()> {
    let day = output::day(entry.commit_time);
    let about = format!("{} ({})", entry.subject, entry.author_name);
    writeln!(out, "{yellow}{:.10}{yellow:#} {day} {:width$}  {}", entry.sha, changes(entry), printable(&about))?;
    for refactoring in &entry.refactorings {
        writeln!(out, "{:22}{}", "", printable(refactoring))?;
    }
    if let Some(removal) = &entry.restores {
        writeln!(out, "{:22}came back after {removal:.10} had removed it", "")?;
    }
    let Some(old) = &entry.old else { return Ok(()) };
    let word = if entry.changes.contains(&Change::Extracted) { "from" } else { "was" };
    match (old.name != entry.name || old.signature != entry.signature, old.path != entry.path) {
        (false, false) => Ok(()),
        (_, false) => writeln!(out, "{:22}{word} {}", "", printable(&old.to_string())),
        (_, true) => writeln!(out, "{:22}{word} {}", "", printable(&format!("{old} in {}", old.path))),
    }
}
