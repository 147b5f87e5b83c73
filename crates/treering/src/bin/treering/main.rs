//! The command line: parses, dispatches, and turns errors into exit codes.

mod commands;
mod flags;
mod memory;
mod output;
mod table;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser};
use tracing::Level;

/// Mine a git history into syntax-level diffs, and query them with SQL.
#[derive(Parser)]
#[command(name = "treering", version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 for success, 1 for a negative answer, 2 for an error.")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Log to standard error; twice for every commit
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Output")]
    verbose: u8,
    /// When to use colours; `auto` honours NO_COLOR and pipes
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Output")]
    color: clap::ColorChoice,
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|io| io.kind() == ErrorKind::BrokenPipe)
}

fn main() -> ExitCode {
    memory::set_up();
    let cli = Cli::parse();
    output::set_color(cli.color);
    if cli.verbose > 0 {
        let level = if cli.verbose == 1 { Level::INFO } else { Level::DEBUG };
        let log = tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).with_target(false);
        log.with_timer(tracing_subscriber::fmt::time::uptime()).init();
    }
    match cli.command.run(Cli::command) {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::from(2)
        }
    }
}
