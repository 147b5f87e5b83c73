use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use treering_change::Changeset;
use treering_checkout::Checkout;
use treering_db::RevRange;
use treering_files::{DiffOptions, Input};
use treering_report::{Report, Review, printable};
use treering_syntax::Language;
use treering_workspace::{Choice, Workspace};

use crate::db_flag::terminal;
use crate::external;
use crate::flags::{self, MatchFlags, ParseFlags};
use crate::output::{print, say};
use crate::report_flags::ReportFlags;

/// Diff the work tree or two commits as git would, or two files or two folders
#[derive(clap::Args)]
#[command(
    override_usage = "treering diff [OPTIONS] [--staged] [REV [REV]] [-- PATH...]\n       treering diff [OPTIONS] OLD NEW",
    after_help = "Examples:
  treering diff
  treering diff main...HEAD -- src
  treering diff Old.java New.java
  treering diff v1/ v2/ --format json
  git -c diff.external='treering diff' diff
  git difftool -y -x 'treering diff'"
)]
pub struct Diff {
    /// Revisions, or two paths that exist; - is standard input
    #[arg(value_name = "REV|PATH")]
    words: Vec<PathBuf>,
    /// Only these folders, files or patterns
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Diff the index against HEAD, or against REV
    #[arg(long, visible_alias = "cached", conflicts_with = "trees")]
    staged: bool,
    /// Read both as trees in GumTree's JSON format
    #[arg(long)]
    trees: bool,
    /// The language, whatever the files' names
    #[arg(long, value_parser = flags::language(), ignore_case = true)]
    lang: Option<&'static Language>,
    #[command(flatten)]
    matching: MatchFlags,
    #[command(flatten)]
    parsing: ParseFlags,
    #[command(flatten)]
    report: ReportFlags,
}

impl Diff {
    pub fn run(self) -> Result<ExitCode> {
        self.report.check()?;
        let options =
            DiffOptions { language: self.lang, parsing: self.parsing.settings(), matching: self.matching.settings()? };
        let all = [&self.words[..], &self.paths].concat();
        let mut is_of_clone = false;
        let change = match &all[..] {
            [old, new] if self.trees => treering_files::diff_trees(old, new, &options.matching)?,
            _ if self.trees => bail!("give two files: treering diff --trees OLD NEW"),
            words if external::is_call(words) => external::diff(words, &options)?,
            [old, new] if external::is_from_git() && !old.is_dir() => external::difftool(old, new, &options)?,
            [path] if external::is_from_git() => {
                print(|out| writeln!(out, "{} (unmerged)", printable(&path.to_string_lossy())))?;
                return Ok(ExitCode::SUCCESS);
            }
            [old, new] if is_input(old) || is_input(new) => with_input([old, new], &options)?,
            [old, new] if !self.staged && old.exists() && (new.exists() || self.paths.is_empty()) => {
                treering_files::diff_paths(old, new, &options)?
            }
            _ => self.as_git(&options).inspect(|_| is_of_clone = true)?,
        };
        if self.words.is_empty()
            && self.paths.len() == 2
            && !self.staged
            && Checkout::here().is_ok()
            && self.paths.iter().all(|path| path.exists())
        {
            say(
                "note: two paths that exist are compared with each other; for their changes, name a revision before `--`",
            );
        }
        let apart =
            || Review { notes: vec!["callers and tests are looked for only in a clone".into()], ..Review::default() };
        self.report.print(change.into(), |report| if is_of_clone { self.review(report) } else { Ok(apart()) })
    }

    /// What a change in the clone reaches, at its new side.
    fn review(&self, report: &Report) -> Result<Review> {
        let mut workspace = Workspace::open(Choice::Own, None, terminal())?;
        let words = Vec::from_iter(self.words.iter().map(|word| word.to_string_lossy()));
        let range = match &words[..] {
            [from, to, ..] if workspace.knows(from) && workspace.knows(to) => {
                Some(RevRange { from: Some(from), to, is_symmetric: false })
            }
            [word, ..] if !Path::new(&**word).exists() => {
                Some(RevRange::parse(word)).filter(|range| range.from.is_some())
            }
            _ => None,
        };
        let Some(range) = range else {
            let old = words.first().filter(|word| workspace.knows(word)).map_or("HEAD", |word| word);
            return workspace.review(report, [Some(old), None], Vec::new());
        };
        let [from, to] = [range.from.filter(|from| !from.is_empty()), range.end()].map(|end| end.unwrap_or("HEAD"));
        let base = workspace.checkout().filter(|_| range.is_symmetric).and_then(|clone| clone.merge_base(from, to));
        let commits = workspace.commits(&range.to_string())?;
        workspace.review(report, [Some(base.as_deref().unwrap_or(from)), Some(to)], commits)
    }

    fn as_git(&self, options: &DiffOptions) -> Result<Changeset> {
        let [words, paths] = [&self.words, &self.paths].map(|list| Vec::from_iter(list.iter().map(Into::into)));
        let clone = match (Checkout::here(), &self.words[..]) {
            (Err(_), [old, new]) => return Ok(treering_files::diff_paths(old, new, options)?),
            (clone, _) => clone.context("give two files or two folders, or run it in a repository")?,
        };
        Ok(clone.diff(self.staged, &words, &paths, options)?)
    }
}

fn is_input(path: &Path) -> bool {
    path == Path::new("-") && !path.exists()
}

/// Standard input has the language of the other side.
fn with_input(paths: [&PathBuf; 2], options: &DiffOptions) -> Result<Changeset> {
    ensure!(paths[0] != paths[1], "only one side can be standard input");
    let [old, new] = paths.map(|path| {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        if !is_input(path) {
            return Ok(Input::unless_null(path, name)?);
        }
        std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
        anyhow::Ok(Some(Input { name, bytes, mode: None }))
    });
    Ok(treering_files::diff_inputs(options.language, [old?, new?], options))
}
