use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use serde::Serialize;
use treering_analyses::RefactoringType;
use treering_db::RevRange;
use treering_files::DiffOptions;
use treering_report::{MinerRefactoring, NamedRefactoring, Report, printable};
use treering_syntax::Language;

use crate::db_flag::DbFlag;
use crate::flags::{self, ParseFlags};
use crate::output::{note_problem, page, print_json, say};

/// List the refactorings of a commit, of a range, or between two files or folders
#[derive(clap::Args)]
#[command(
    override_usage = "treering refactorings [OPTIONS] [REV | REV..REV | --all]\n       treering refactorings [OPTIONS] OLD NEW",
    after_help = "Examples:
  treering refactorings HEAD~3
  treering refactorings v1.0..v2.0 --type 'Extract Method' --type rename
  treering refactorings v1/ v2/ --format json
  treering refactorings --all --format refactoringminer"
)]
pub struct Refactorings {
    /// A revision or a range, or the old file or folder [default: HEAD]
    #[arg(value_name = "REV|OLD")]
    first: Option<PathBuf>,
    /// The new file or folder
    new: Option<PathBuf>,
    /// Every commit up to REV
    #[arg(long, conflicts_with = "new")]
    all: bool,
    /// Only this type, or those with these words in their names
    #[arg(long = "type", value_name = "TYPE", value_parser = types)]
    types: Vec<Types>,
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several are stored
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// The language of two files, whatever their names
    #[arg(long, value_parser = flags::language(), ignore_case = true, requires = "new")]
    lang: Option<&'static Language>,
    #[command(flatten)]
    parsing: ParseFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One to a line, for people
    Text,
    /// A list, with the names and places of both ends
    Json,
    /// The shape of RefactoringMiner's `-json` output
    Refactoringminer,
}

#[derive(Clone)]
struct Types(Vec<RefactoringType>);

fn types(words: &str) -> Result<Types, String> {
    let all = || Vec::from_iter(RefactoringType::ALL.iter().map(|own| own.name())).join(", ");
    Some(Types(RefactoringType::matching(words)))
        .filter(|types| !types.0.is_empty())
        .ok_or_else(|| format!("the types are {}", all()))
}

#[derive(Serialize)]
struct Row {
    #[serde(skip_serializing_if = "Option::is_none")]
    sha: Option<String>,
    #[serde(flatten)]
    found: NamedRefactoring,
}

#[derive(Serialize)]
struct MinerCommit {
    repository: String,
    sha1: String,
    url: String,
    refactorings: Vec<MinerRefactoring>,
}

/// The page of a repository on the web, by the URL of its remote.
fn site(url: &str) -> Option<String> {
    let url = url.trim_end_matches('/').trim_end_matches(".git");
    if url.starts_with("http") {
        return Some(url.into());
    }
    let (host, path) = url.trim_start_matches("ssh://").strip_prefix("git@")?.split_once([':', '/'])?;
    Some(format!("https://{host}/{path}"))
}

/// A commit's id unless files are compared, and its change unless that is known to hold no refactoring.
type Subject = (Option<String>, Option<Report>);

impl Refactorings {
    pub fn run(self) -> Result<ExitCode> {
        let first = self.first.as_deref().unwrap_or(Path::new("HEAD"));
        if let Some(new) = &self.new {
            let options =
                DiffOptions { language: self.lang, parsing: self.parsing.settings(), ..DiffOptions::default() };
            if !first.exists() && !new.exists() {
                bail!(
                    "there is no {0}; for the commits between two revisions, write {0}..{1}",
                    first.display(),
                    new.display()
                );
            }
            let report = Report::from(treering_files::diff_paths(first, new, &options)?);
            return self.print("", [Ok((None, Some(report)))].into_iter());
        }
        let (workspace, word) = (self.db.workspace(self.repo.as_deref())?, first.to_string_lossy());
        if !self.all && RevRange::parse(&word).from.is_none() {
            let report = workspace.show(&word, &[], None)?;
            let sha = report.change().commit().map(|commit| commit.sha.clone());
            return self.print(&workspace.location(), [Ok((sha, Some(report)))].into_iter());
        }
        let subject = |sha: String| Ok((Some(sha.clone()), workspace.with_refactorings(&sha)?));
        let commits = workspace.range(&word)?;
        if commits.is_empty() {
            say(&format!("note: {word} holds no commit; a range is written OLDER..NEWER"));
        }
        self.print(&workspace.location(), commits.into_iter().map(subject))
    }

    fn is_wanted(&self, name: &str) -> bool {
        self.types.is_empty() || self.types.iter().flat_map(|types| &types.0).any(|own| own.name() == name)
    }

    fn named(&self, report: Option<&Report>) -> Vec<NamedRefactoring> {
        report.into_iter().flat_map(Report::refactorings).filter(|found| self.is_wanted(found.kind)).collect()
    }

    fn print(&self, location: &str, subjects: impl Iterator<Item = Result<Subject>>) -> Result<ExitCode> {
        let subjects = subjects.inspect(|subject| {
            let report = subject.iter().filter_map(|subject| subject.1.as_ref());
            for problem in report
                .flat_map(|report| report.change().problems())
                .filter(|problem| !problem.reason.starts_with("binary"))
            {
                note_problem(problem);
            }
        });
        match self.format {
            Format::Text => page(|out| self.write_text(out, subjects))?,
            Format::Json => {
                let mut rows = Vec::new();
                for subject in subjects {
                    let (sha, report) = subject?;
                    rows.extend(self.named(report.as_ref()).into_iter().map(|found| Row { sha: sha.clone(), found }));
                }
                print_json(&rows)?;
            }
            Format::Refactoringminer => {
                let commit = |(sha, report): Subject| {
                    let sha1 = sha.unwrap_or_default();
                    let found = report.iter().flat_map(Report::miner_refactorings);
                    MinerCommit {
                        url: site(location).map(|site| format!("{site}/commit/{sha1}")).unwrap_or_default(),
                        refactorings: found.filter(|found| self.is_wanted(found.kind)).collect(),
                        repository: location.into(),
                        sha1,
                    }
                };
                let commits: Vec<_> = subjects.map(|subject| subject.map(commit)).collect::<Result<_>>()?;
                print_json(&std::collections::BTreeMap::from([("commits", commits)]))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }

    fn write_text(&self, out: &mut dyn std::io::Write, subjects: impl Iterator<Item = Result<Subject>>) -> Result<()> {
        let mut is_empty = true;
        for subject in subjects {
            let report = subject?.1;
            let all = self.named(report.as_ref());
            let commit = report.as_ref().and_then(|report| report.change().commit()).filter(|_| !all.is_empty());
            if let Some(commit) = commit {
                let subject = commit.message.lines().next().unwrap_or_default();
                writeln!(out, "{}{:.10} {}", if is_empty { "" } else { "\n" }, commit.sha, printable(subject))?;
            }
            for found in &all {
                let line = format!("{}  ({}:{})", found.description, found.new.path, found.new.line);
                writeln!(out, "{}{}", if commit.is_some() { "  " } else { "" }, printable(&line))?;
            }
            is_empty &= all.is_empty();
        }
        if is_empty {
            writeln!(out, "No refactoring was found.")?;
        }
        Ok(())
    }
}
