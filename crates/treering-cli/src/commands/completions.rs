use std::process::ExitCode;

use crate::output::print;

/// Print the completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering completions bash > ~/.local/share/bash-completion/completions/treering
  treering completions fish > ~/.config/fish/completions/treering.fish")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut command: clap::Command) -> anyhow::Result<ExitCode> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "treering", &mut script);
        print(|out| out.write_all(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}
