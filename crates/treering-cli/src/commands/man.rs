use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use crate::output::print;

/// Print the manual page, or write one for each command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering man | man -l -
  treering man --out ~/.local/share/man/man1")]
pub struct Man {
    /// Write treering.1, treering-mine.1 and so on into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Man {
    pub fn run(self, command: clap::Command) -> anyhow::Result<ExitCode> {
        match self.out {
            None => print(|out| clap_mangen::Man::new(command).render(out))?,
            Some(folder) => std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(command, &folder))
                .with_context(|| format!("cannot write into {}", folder.display()))?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
