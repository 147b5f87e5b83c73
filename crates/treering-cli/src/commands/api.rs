use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use treering_api::{ApiChange, Library};
use treering_files::{DiffOptions, interface_of};
use treering_query::{ApiChanges, Interfaces};
use treering_report::{NamedRefactoring, RefactoringEnd, Report, write_api_markdown, write_api_text};

use crate::db_flag::DbFlag;
use crate::filters::PathFlags;
use crate::output::{note_problem, page, print_json, say};

/// List the changes to the public interface between two revisions or folders
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering api v1.0 v2.0
  treering api v2.0 HEAD --breaking --exit-code
  treering api old/ new/ --path src/core --format markdown")]
pub struct Api {
    /// The old revision or folder
    old: PathBuf,
    /// The new one
    #[arg(default_value = "HEAD")]
    new: PathBuf,
    /// Only the changes that may break a client
    #[arg(long)]
    breaking: bool,
    /// Exit with 1 if any change may break a client
    #[arg(long)]
    exit_code: bool,
    /// How to print the changes
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    files: PathFlags,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several are stored
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// A list, with the declaration on each side
    Json,
    /// For release notes or a pull request
    Markdown,
}

fn refactoring_of(change: &ApiChange, all: &[NamedRefactoring]) -> Option<String> {
    fn names(end: &RefactoringEnd) -> [Option<&str>; 2] {
        [end.class.as_deref(), end.member.as_deref()]
    }
    let fitting = all.iter().filter(|own| change.may_come_from(own.kind, [names(&own.old), names(&own.new)]));
    change.likeliest(fitting.map(|own| own.description.clone()))
}

fn of_folders(old: &Path, new: &Path, library: &Library) -> Result<ApiChanges> {
    let options = DiffOptions::default();
    let ((before, mut problems), (after, more)) =
        (interface_of(old, library, options.parsing)?, interface_of(new, library, options.parsing)?);
    problems.extend(more.into_iter().filter(|problem| !problems.contains(problem)).collect::<Vec<_>>());
    problems.iter().for_each(note_problem);
    let mut changes = treering_api::compare(&before, &after);
    if !changes.is_empty() {
        let refactorings = Report::from(treering_files::diff_paths(old, new, &options)?).refactorings();
        changes.iter_mut().for_each(|change| change.refactoring = refactoring_of(change, &refactorings));
    }
    Ok(ApiChanges { changes, is_void: before.is_empty() && after.is_empty(), notes: Vec::new() })
}

impl Api {
    fn of_revisions(&self, revisions: [&str; 2], mut library: Library) -> Result<ApiChanges> {
        let workspace = self.db.current(self.repo.as_deref(), revisions)?;
        if let Some(folder) = revisions.iter().find(|name| !workspace.knows(name) && Path::new(name).exists()) {
            bail!("{folder} is no revision; give two revisions, or two folders");
        }
        library.paths.iter_mut().chain(&mut library.exclude).for_each(|path| *path = workspace.rooted(path));
        let commits = [workspace.exact(revisions[0])?, workspace.exact(revisions[1])?];
        Ok(workspace.db()?.api_changes(commits, &library, &Interfaces::default())?)
    }

    pub fn run(self) -> Result<ExitCode> {
        let library = Library { paths: self.files.path.clone(), exclude: self.files.exclude.clone() };
        let (old, new) = (self.old.to_string_lossy(), self.new.to_string_lossy());
        let names = match old.split_once("..").filter(|_| !self.old.exists() && new == "HEAD") {
            Some((old, new)) => {
                [old, new.trim_start_matches('.')].map(|name| if name.is_empty() { "HEAD" } else { name })
            }
            None => [&*old, &*new],
        };
        let ApiChanges { mut changes, is_void, notes } = match self.old.is_dir() && self.new.is_dir() {
            true => of_folders(&self.old, &self.new, &library)?,
            false => self.of_revisions(names, library)?,
        };
        notes.iter().for_each(|note| say(&format!("note: {note}")));
        if is_void {
            say(
                "note: neither side has a public interface; tests, examples and programs count only if --path names them",
            );
        }
        let is_broken = changes.iter().any(|change| change.breaking);
        let is_spared = self.breaking && !is_broken && !changes.is_empty();
        changes.retain(|change| change.breaking || !self.breaking);
        match self.format {
            Format::Json => print_json(&changes)?,
            _ if is_spared => page(|out| writeln!(out, "No change breaks a client."))?,
            Format::Text => page(|out| write_api_text(out, &changes))?,
            Format::Markdown => page(|out| write_api_markdown(out, names, &changes))?,
        }
        Ok(if self.exit_code && is_broken { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
