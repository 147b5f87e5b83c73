use std::process::ExitCode;

/// Answer a coding agent's questions about this clone, by the Model Context Protocol
#[derive(clap::Args)]
#[command(after_help = "It speaks on standard input and output, and its tools only read. Start it inside the clone.

Example, as a command and in a client's settings:
  treering mcp
  {\"mcpServers\": {\"treering\": {\"command\": \"treering\", \"args\": [\"mcp\"]}}}")]
pub struct Mcp {}

impl Mcp {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        treering_mcp::serve().map(|()| ExitCode::SUCCESS)
    }
}
