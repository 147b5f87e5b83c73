use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use treering_checkout::{Checkout, conflict_style};
use treering_patch::{ConflictStyle, MergeOptions};
use treering_syntax::Language;

use crate::flags;
use crate::output::{count, print};

/// Merge two versions of a file by their syntax; exit 1 if conflicts are left
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering merge Base.java Ours.java Theirs.java > Merged.java
  treering merge --in-place src/Cart.java    # a file that git has left in conflict

As git's merge driver:
  git config merge.treering.driver 'treering merge --in-place --path %P --marker-size %L %O %A %B'
  echo '*.java merge=treering' >> .gitattributes")]
pub struct Merge {
    /// The version that both sides started from or, alone, a file that git has left in conflict
    base: PathBuf,
    /// Our version
    #[arg(requires = "theirs")]
    ours: Option<PathBuf>,
    /// Their version
    theirs: Option<PathBuf>,
    /// Write the result to OURS, or to the file in conflict, instead of printing it
    #[arg(short, long)]
    in_place: bool,
    /// Also merge inside a function or a statement where git's lines conflict
    #[arg(long)]
    fine: bool,
    /// The file's real name, which tells its language
    #[arg(long, allow_hyphen_values = true)]
    path: Option<PathBuf>,
    /// The language, whatever the files' names
    #[arg(long, value_parser = flags::language(), ignore_case = true)]
    lang: Option<&'static Language>,
    /// The length of a conflict marker
    #[arg(long, value_name = "N", default_value_t = MergeOptions::default().marker_size)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..))]
    marker_size: u8,
    /// What the markers call our side and theirs
    #[arg(long, num_args = 2, value_names = ["OURS", "THEIRS"], default_values_t = MergeOptions::default().labels)]
    labels: Vec<String>,
}

/// The three versions of a file that git has left in conflict. If both sides added it, the base is empty.
fn from_index(path: &Path) -> Result<[Vec<u8>; 3]> {
    let (shown, folder) = (path.display(), path.parent().filter(|folder| !folder.as_os_str().is_empty()));
    let name = path.file_name().with_context(|| format!("{shown} is no file"))?;
    let stages = Checkout::at(folder.unwrap_or(Path::new("."))).and_then(|clone| clone.stages(name.as_ref()));
    match stages.with_context(|| format!("cannot read {shown} from git's index"))? {
        [base, Some(ours), Some(theirs)] => Ok([base.unwrap_or_default(), ours, theirs]),
        [None, None, None] => bail!("git has no conflict in {shown}; to merge three files, give BASE OURS THEIRS"),
        [_, None, _] => bail!("our side has no {shown}, so there is nothing to merge; keep or remove it with git"),
        [_, _, None] => bail!("their side has no {shown}, so there is nothing to merge; keep or remove it with git"),
    }
}

/// Whether a file that git left in conflict has lost its markers, or has gained a line that none of its versions has.
fn is_edited(text: &[u8], versions: [&[u8]; 3]) -> bool {
    let lines = |text| <[u8]>::split(text, |&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let known = HashSet::<_>::from_iter(versions.into_iter().flat_map(lines));
    let is_marker = |line: &[u8]| [b"<<<", b"|||", b"===", b">>>"].iter().any(|signs| line.starts_with(*signs));
    !lines(text).any(is_marker) || lines(text).any(|line| !is_marker(line) && !line.is_empty() && !known.contains(line))
}

impl Merge {
    pub fn run(self) -> Result<ExitCode> {
        let target = self.ours.as_ref().unwrap_or(&self.base);
        let files = [&self.base, target, self.theirs.as_ref().unwrap_or(target)];
        let read = |path: &PathBuf| std::fs::read(path).with_context(|| format!("cannot read {}", path.display()));
        let [base, ours, theirs] = if self.ours.is_some() { files.map(read) } else { from_index(target)?.map(Ok) };
        let [base, ours, theirs] = [base?, ours?, theirs?];
        if self.in_place && self.ours.is_none() && is_edited(&read(target)?, [&base, &ours, &theirs]) {
            bail!(
                "{0} was edited since git left it in conflict; to start again, run `git checkout --merge {0}`",
                target.display()
            );
        }
        let style = match conflict_style().as_deref() {
            Some("diff3") => ConflictStyle::Diff3,
            Some("zdiff3") => ConflictStyle::Zdiff3,
            _ => ConflictStyle::Merge,
        };
        let mut options = MergeOptions { style, fine: self.fine, ..MergeOptions::default() };
        let by_name = || self.path.iter().chain(files).find_map(|path| Language::of_path(&path.to_string_lossy()));
        (options.language, options.marker_size) = (self.lang.or_else(by_name), self.marker_size);
        for (label, given) in options.labels.iter_mut().zip(&self.labels) {
            label.clone_from(given);
        }

        let name = self.path.as_ref().unwrap_or(target).to_string_lossy();
        let say = |text: &str| crate::output::say(&format!("{name}: {text}"));
        let merged = match treering_patch::merge(&base, &ours, &theirs, &options) {
            Ok(merged) => merged,
            Err(binary) => {
                say(&binary.to_string());
                return Ok(ExitCode::FAILURE);
            }
        };
        match self.in_place {
            true => treering_files::replace_file(target, &merged.bytes)?,
            false => print(|out| out.write_all(&merged.bytes))?,
        }
        merged.note.iter().flat_map(|note| note.lines()).for_each(say);
        if merged.conflicts > 0 {
            say(&count(merged.conflicts as u64, "conflict"));
        }
        Ok(ExitCode::from(u8::from(merged.conflicts > 0)))
    }
}
