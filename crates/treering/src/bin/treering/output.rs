//! Standard output: its colours, and the formats of a diff.

use std::io::{self, BufWriter, Write};

use anstream::ColorChoice;
use clap::{Args, ValueEnum};
use treering_report::{Report, TextOptions};

pub fn set_color(choice: clap::ColorChoice) {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    match choice {
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
        // As git's external diff we write into a pipe, but its pager shows colours.
        clap::ColorChoice::Auto if set("GIT_PAGER_IN_USE") && !set("NO_COLOR") => ColorChoice::Always,
        clap::ColorChoice::Auto => ColorChoice::Auto,
    }
    .write_global();
}

/// Runs `write` on buffered standard output.
pub fn print<E: From<io::Error>>(write: impl FnOnce(&mut dyn Write) -> Result<(), E>) -> Result<(), E> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush()?)
}

pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    print(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

/// `1,234 commits`
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(number), if number == 1 { "" } else { "s" })
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Changed lines, for people
    Text,
    /// Edits with their spans
    Json,
    /// The shape of GumTree's `textdiff -f JSON`
    GumtreeJson,
    /// One standalone page, side by side
    Html,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ReportFlags {
    /// How to print the diff
    #[arg(long, default_value = "text")]
    format: Format,
    /// Add every mapped pair of nodes to the JSON
    #[arg(long)]
    mappings: bool,
    /// Unchanged lines around each change
    #[arg(short = 'U', long, value_name = "N", default_value_t = TextOptions::default().context)]
    context: usize,
}

impl ReportFlags {
    pub fn print(&self, report: &Report) -> io::Result<()> {
        print(|out| match self.format {
            Format::Text => report.write_text(out, text_options(self.context)),
            Format::Json => report.write_json(out, self.mappings),
            Format::GumtreeJson => report.write_gumtree_json(out),
            Format::Html => report.write_html(out),
        })
    }
}

pub fn text_options(context: usize) -> TextOptions {
    TextOptions { color: anstream::AutoStream::choice(&io::stdout()) != ColorChoice::Never, context }
}
