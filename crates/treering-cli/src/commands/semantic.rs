use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use treering_files::DiffOptions;
use treering_report::Report;
use treering_semantic::Correspondence;
use treering_syntax::Language;

use crate::flags::ParseFlags;
use crate::output::{TextOrJson, note_problem, page, print_json, text_options};

/// Tell changes of behaviour from changes of text, in Java methods
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering semantic Old.java New.java
  treering semantic v1/ v2/ --format json")]
pub struct Semantic {
    /// The old file or folder
    old: PathBuf,
    /// The new file or folder
    new: PathBuf,
    /// How statements are paired; it does not change a method's verdict
    #[arg(long, default_value = "tree")]
    correspondence: Pairing,
    /// How to print the verdicts
    #[arg(long, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    parsing: ParseFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Pairing {
    /// As the matcher pairs their syntax
    Tree,
    /// Among those that behave alike, equal text first
    Greedy,
    /// The fewest changes and new dependences, by a bounded search
    Search,
}

impl Semantic {
    pub fn run(self) -> Result<ExitCode> {
        let java = Language::named("java").context("this build of treering has no Java")?;
        let language = Language::of_path(&self.new.to_string_lossy()).filter(|_| self.new.is_file()).unwrap_or(java);
        ensure!(language == java, "{} is {}, and only Java methods can be judged", self.new.display(), language.name());
        let options = DiffOptions { language: Some(java), parsing: self.parsing.settings(), ..DiffOptions::default() };
        let report = Report::from(treering_files::diff_paths(&self.old, &self.new, &options)?).with_semantics(
            match self.correspondence {
                Pairing::Tree => Correspondence::Tree,
                Pairing::Greedy => Correspondence::Greedy,
                Pairing::Search => Correspondence::Search,
            },
        );
        for problem in report.change().problems() {
            note_problem(problem);
        }
        ensure!(
            self.new.is_dir() || report.change().files().iter().all(|file| file.is_parsed()),
            "a file could not be parsed, so nothing was judged"
        );
        match self.format {
            TextOrJson::Text => page(|out| report.write_verdicts(out, text_options(0)))?,
            TextOrJson::Json => print_json(&report.verdicts())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
