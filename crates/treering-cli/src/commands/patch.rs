use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use treering_files::ApplyError;
use treering_patch::{FilePatch, PatchOptions};
use treering_syntax::Language;

use crate::db_flag::DbFlag;
use crate::flags;
use crate::output::{count, print, say};

/// Make and apply patches with holes, which still fit after other edits
#[derive(clap::Args)]
#[command(after_help = "Example:
  treering patch make Old.java New.java > fix.patch
  treering patch apply fix.patch Other.java")]
pub struct Patch {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Make(Make),
    Apply(Apply),
}

/// Print the patch between two files or two folders, or that of a commit
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering patch make Old.java New.java > fix.patch
  treering patch make v1/ v2/ > upgrade.patch
  treering patch make 9835b6f --db gson.db > commit.patch")]
struct Make {
    /// The old file or folder, or a commit
    old: PathBuf,
    /// The new file or folder
    new: Option<PathBuf>,
    /// The language, whatever the files' names
    #[arg(long, value_parser = flags::language(), ignore_case = true)]
    lang: Option<&'static Language>,
    /// Common subtrees from this height on become holes; a token has height 0
    #[arg(long, value_name = "N", default_value_t = PatchOptions::default().min_height)]
    min_height: u32,
    #[command(flatten)]
    db: DbFlag,
    /// The repository, if several have this revision
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
}

/// Print a patched file, or patch a folder in place; exit 1 and write nothing if it does not fit
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering patch apply fix.patch Cart.java --in-place
  treering patch make 9835b6f | treering patch apply - ../fork")]
struct Apply {
    /// The patch, or - for standard input
    patch: PathBuf,
    /// The file or folder
    #[arg(value_name = "FILE")]
    target: PathBuf,
    /// Write the result to the file instead of printing it
    #[arg(short, long)]
    in_place: bool,
    /// Only find out whether it fits
    #[arg(long, conflicts_with = "in_place")]
    check: bool,
}

impl Patch {
    pub fn run(self) -> Result<ExitCode> {
        match self.action {
            Action::Make(make) => make.run().map(|()| ExitCode::SUCCESS),
            Action::Apply(apply) => apply.run().map(|()| ExitCode::SUCCESS).or_else(|error| {
                let Some(misfit @ ApplyError::Misfit { .. }) = error.downcast_ref() else { return Err(error) };
                say(&misfit.to_string());
                Ok(ExitCode::FAILURE)
            }),
        }
    }
}

impl Make {
    fn run(self) -> Result<()> {
        let options = PatchOptions { language: self.lang, min_height: self.min_height };
        let patch = match &self.new {
            Some(new) => treering_files::patch_paths(&self.old, new, &options)?,
            None if self.old.exists() => bail!("give two files or two folders, or one commit"),
            None => {
                let commit = self.db.workspace(self.repo.as_deref())?.show(&self.old.to_string_lossy(), &[], None)?;
                let (patch, left_out) = treering_files::patch_commit(commit.change(), &options);
                for path in left_out {
                    say(&format!("note: {path} is left out, as it was not parsed"));
                }
                patch
            }
        };
        Ok(print(|out| write!(out, "{patch}"))?)
    }
}

/// The only file of a patch, or the one whose path ends most like `target`.
fn file_for<'p>(patch: &'p treering_patch::Patch, target: &Path) -> Result<&'p FilePatch> {
    let likeness = |file: &FilePatch| {
        let path = Path::new(file.old_path().or(file.new_path()).unwrap_or_default());
        path.iter().rev().zip(target.iter().rev()).take_while(|(a, b)| a == b).count()
    };
    let most = patch.files.iter().map(likeness).max();
    match Vec::from_iter(patch.files.iter().filter(|file| Some(likeness(file)) == most))[..] {
        [file] => Ok(file),
        _ => bail!(
            "the patch has {}, and none is clearly {}; give their folder",
            count(patch.files.len() as u64, "file"),
            target.display()
        ),
    }
}

impl Apply {
    fn run(self) -> Result<()> {
        let (name, mut bytes) = (self.patch.display(), Vec::new());
        match self.patch.to_str() {
            Some("-") => std::io::stdin().read_to_end(&mut bytes),
            _ => std::fs::File::open(&self.patch).and_then(|mut file| file.read_to_end(&mut bytes)),
        }
        .with_context(|| format!("cannot read {name}"))?;
        let text =
            treering_syntax::decode_text(&bytes).with_context(|| format!("{name} is not text, so it is no patch"))?;
        let patch: treering_patch::Patch = text.parse().with_context(|| format!("cannot read the patch {name}"))?;
        if self.target.is_dir() {
            treering_files::apply_patch(&patch, &self.target, self.check)?;
            let done = if self.check { "The patch fits" } else { "Patched" };
            return Ok(print(|out| writeln!(out, "{done} {}.", count(patch.files.len() as u64, "file")))?);
        }
        let bytes = std::fs::read(&self.target).with_context(|| format!("cannot read {}", self.target.display()))?;
        let patched = file_for(&patch, &self.target)?.apply(&bytes);
        let patched =
            patched.map_err(|cause| ApplyError::Misfit { path: self.target.clone(), cause: cause.to_string() })?;
        match (self.in_place, self.check) {
            (true, _) => Ok(treering_files::replace_file(&self.target, &patched)?),
            (_, true) => Ok(print(|out| writeln!(out, "The patch fits."))?),
            _ => Ok(print(|out| out.write_all(&patched))?),
        }
    }
}
