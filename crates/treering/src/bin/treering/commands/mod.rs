//! One file for each subcommand.

mod compare;
mod completions;
mod diff;
mod export;
mod history;
mod man;
mod merge;
mod mine;
mod patch;
mod patterns;
mod semantic;
mod serve;
mod show;
mod sql;
mod verify;

use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Command {
    Mine(Box<mine::Mine>),
    Diff(diff::Diff),
    Show(show::Show),
    History(history::History),
    Sql(sql::Sql),
    Export(export::Export),
    Semantic(semantic::Semantic),
    Patterns(patterns::Patterns),
    Patch(patch::Patch),
    Merge(merge::Merge),
    Compare(compare::Compare),
    Serve(serve::Serve),
    Verify(verify::Verify),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Mine(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::History(command) => command.run(),
            Self::Sql(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Semantic(command) => command.run(),
            Self::Patterns(command) => command.run(),
            Self::Patch(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
