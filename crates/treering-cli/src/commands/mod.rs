//! One file for each subcommand.

mod api;
mod blame;
mod compare;
mod completions;
mod diff;
mod export;
mod history;
mod man;
mod mcp;
mod merge;
mod mine;
mod origins;
mod patch;
mod patterns;
mod refactorings;
mod search;
mod semantic;
mod serve;
mod show;
mod sql;
mod uses;
mod verify;

use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Command {
    Mine(Box<mine::Mine>),
    Diff(diff::Diff),
    Show(show::Show),
    History(history::History),
    Uses(uses::Uses),
    Blame(blame::Blame),
    Origins(origins::Origins),
    Refactorings(refactorings::Refactorings),
    Api(api::Api),
    Search(Box<search::Search>),
    Sql(sql::Sql),
    Export(export::Export),
    Semantic(semantic::Semantic),
    Patterns(patterns::Patterns),
    Patch(patch::Patch),
    Merge(merge::Merge),
    Compare(compare::Compare),
    Serve(serve::Serve),
    Mcp(mcp::Mcp),
    Verify(verify::Verify),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    /// `definition` gives that of the whole command line.
    pub fn run(self, definition: fn() -> clap::Command) -> anyhow::Result<ExitCode> {
        match self {
            Self::Mine(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Show(command) => command.run(),
            Self::History(command) => command.run(),
            Self::Uses(command) => command.run(),
            Self::Blame(command) => command.run(),
            Self::Origins(command) => command.run(),
            Self::Refactorings(command) => command.run(),
            Self::Api(command) => command.run(),
            Self::Search(command) => command.run(),
            Self::Sql(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Semantic(command) => command.run(),
            Self::Patterns(command) => command.run(),
            Self::Patch(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Mcp(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Completions(command) => command.run(definition()),
            Self::Man(command) => command.run(definition()),
        }
    }
}
