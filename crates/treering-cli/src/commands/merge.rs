use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use treering_patch::MergeOptions;
use treering_syntax::Language;

use crate::flags;
use crate::output::{count, print};

/// Merge two versions of a file by their syntax; exit 1 if conflicts are left
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering merge Base.java Ours.java Theirs.java > Merged.java

As git's merge driver:
  git config merge.treering.driver 'treering merge --in-place --path %P --marker-size %L %O %A %B'
  echo '*.java merge=treering' >> .gitattributes")]
pub struct Merge {
    /// The version that both sides started from
    base: PathBuf,
    /// Our version
    ours: PathBuf,
    /// Their version
    theirs: PathBuf,
    /// Write the result to OURS instead of printing it
    #[arg(short, long)]
    in_place: bool,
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

impl Merge {
    pub fn run(self) -> Result<ExitCode> {
        let files = [&self.base, &self.ours, &self.theirs];
        let [base, ours, theirs] =
            files.map(|path| std::fs::read(path).with_context(|| format!("cannot read {}", path.display())));
        let mut options = MergeOptions::default();
        let by_name = || self.path.iter().chain(files).find_map(|path| Language::of_path(&path.to_string_lossy()));
        (options.language, options.marker_size) = (self.lang.or_else(by_name), self.marker_size);
        for (label, given) in options.labels.iter_mut().zip(&self.labels) {
            label.clone_from(given);
        }

        let name = self.path.as_ref().unwrap_or(&self.ours).to_string_lossy();
        let say = |text: &str| crate::output::say(&format!("{name}: {text}"));
        let merged = match treering_patch::merge(&base?, &ours?, &theirs?, &options) {
            Ok(merged) => merged,
            Err(binary) => {
                say(&binary.to_string());
                return Ok(ExitCode::FAILURE);
            }
        };
        match self.in_place {
            true => treering_files::replace_file(&self.ours, &merged.bytes)?,
            false => print(|out| out.write_all(&merged.bytes))?,
        }
        if let Some(note) = &merged.note {
            say(note);
        }
        if merged.conflicts > 0 {
            say(&count(merged.conflicts as u64, "conflict"));
        }
        Ok(ExitCode::from(u8::from(merged.conflicts > 0)))
    }
}
