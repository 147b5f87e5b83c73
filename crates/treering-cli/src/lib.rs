//! The command line: parses, dispatches, and turns errors into exit codes.
//!
//! It is a library so that the Python package can hold the command without a second copy of all that is behind it.

mod bars;
mod chart;
mod commands;
mod dates;
mod db_flag;
mod external;
mod filters;
mod flags;
mod groups;
mod memory;
mod output;
mod pager;
mod report_flags;
mod table;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, FromArgMatches, Parser};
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
    /// Print long output as it is, and not through git's pager or TREERING_PAGER
    #[arg(long, global = true, help_heading = "Output")]
    no_pager: bool,
}

/// Runs the command with these arguments, of which the first is its name. It takes over the process: its signals,
/// its log and sometimes its exit.
pub fn run(arguments: Vec<OsString>) -> ExitCode {
    memory::end_when_out();
    let matches = groups::grouped(Cli::command()).get_matches_from(external::guarded(arguments));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if cli.no_pager || external::is_from_git() {
        pager::turn_off();
    }
    output::set_color(cli.color);
    if cli.verbose > 0 {
        let level = if cli.verbose == 1 { Level::INFO } else { Level::DEBUG };
        let log = tracing_subscriber::fmt()
            .with_max_level(level)
            .with_writer(std::io::stderr)
            .with_target(false)
            .log_internal_errors(false);
        log.with_timer(tracing_subscriber::fmt::time::uptime()).init();
    }
    match cli.command.run(Cli::command) {
        Ok(code) => code,
        Err(error) => {
            output::say(&format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
