use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use treering_change::Changeset;
use treering_files::{DiffOptions, Input};
use treering_syntax::Language;

use crate::flags::{self, MatchFlags, ParseFlags};
use crate::output::ReportFlags;

/// Diff two files or two folders
#[derive(clap::Args)]
#[command(
    override_usage = "treering diff [OPTIONS] OLD NEW",
    after_help = "Examples:
  treering diff Old.java New.java
  treering diff v1/ v2/ --format json
  git -c diff.external='treering diff' diff
  git difftool -y -x 'treering diff'"
)]
pub struct Diff {
    /// OLD and NEW, or the arguments that git gives an external diff
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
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
        let options =
            DiffOptions { language: self.lang, parsing: self.parsing.settings(), matching: self.matching.settings()? };
        let from_git = std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some();
        let change = match &self.paths[..] {
            [old, new] if self.trees => treering_files::diff_trees(old, new, &options.matching)?,
            // git would stop at the first file that is not source.
            [old, new] if from_git && !old.is_dir() => for_git([(new, old), (new, new)], &options)?,
            [old, new] => treering_files::diff_paths(old, new, &options)?,
            [path, old, _, _, new, _, _] => for_git([(path, old), (path, new)], &options)?,
            [old_path, old, _, _, new, _, _, new_path, _] => for_git([(old_path, old), (new_path, new)], &options)?,
            [path] if from_git => {
                return Ok(crate::output::print(|out| writeln!(out, "{} (unmerged)", path.display()))
                    .map(|()| ExitCode::SUCCESS)?);
            }
            _ => bail!("give two files or two folders: treering diff OLD NEW"),
        };
        self.report.print(&change.into())?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Each side is a name and the file that holds its content.
fn for_git(sides: [(&PathBuf, &PathBuf); 2], options: &DiffOptions) -> Result<Changeset> {
    // The difftool has the real name only in its environment.
    let name = |name: &PathBuf| {
        std::env::var("BASE").ok().filter(|_| sides[1].0 == sides[1].1).unwrap_or(name.display().to_string())
    };
    let [old, new] = sides.map(|(path, file)| Input::unless_null(file, name(path)));
    Ok(treering_files::diff_inputs(options.language, [old?, new?], options))
}
