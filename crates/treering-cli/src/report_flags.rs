//! The formats of a diff.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use treering_report::{Report, Review, TextOptions};

use crate::output::{page, terminal_width, text_options};

/// The columns where there is no terminal to ask.
const WIDTH: u16 = 160;
/// A terminal of this many columns has room for both versions.
const WIDE: u16 = 200;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Changed lines, for people
    Text,
    /// Edits with their spans
    Json,
    /// A pull request's summary: refactorings, changed declarations, and the callers and tests that they reach
    Markdown,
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
    pub format: Format,
    /// Add every mapped pair of nodes to the JSON
    #[arg(long)]
    mappings: bool,
    /// Unchanged lines around each change
    #[arg(short = 'U', long, value_name = "N", default_value_t = TextOptions::default().context)]
    context: usize,
    /// Set the two versions side by side, in this many columns [default: the terminal's, and on from 200]
    #[arg(short = 'y', long, value_name = "N", num_args = 0..=1, require_equals = true)]
    side_by_side: Option<Option<u16>>,
    /// Keep to one column in a wide terminal too
    #[arg(long, conflicts_with = "side_by_side")]
    inline: bool,
    /// Only list the changed declarations, and count each file's edited nodes and lines; in text or JSON
    #[arg(long, conflicts_with = "side_by_side")]
    stat: bool,
    /// List the refactorings, and show only the edits that neither they nor formatting explain
    #[arg(long)]
    hide_refactorings: bool,
    /// Exit 1 if more than layout changed, or with --hide-refactorings more than that hides
    #[arg(long)]
    exit_code: bool,
}

impl ReportFlags {
    /// Refuses the flags that do not fit the format.
    pub fn check(&self) -> Result<()> {
        ensure!(
            !self.hide_refactorings || self.format != Format::GumtreeJson,
            "GumTree's format holds a whole script, so --hide-refactorings needs another"
        );
        ensure!(!self.stat || matches!(self.format, Format::Text | Format::Json), "--stat is printed as text or JSON");
        Ok(())
    }

    fn shown(&self, report: Report) -> Report {
        if self.hide_refactorings { report.hiding_refactorings() } else { report }
    }

    fn columns(&self) -> Option<usize> {
        let is_wide = |width: &u16| *width >= WIDE && io::stdout().is_terminal() && !self.inline;
        let asked = self.side_by_side.map(|given| given.or_else(terminal_width).unwrap_or(WIDTH));
        asked.or_else(|| terminal_width().filter(is_wide)).map(Into::into)
    }

    fn write(&self, out: &mut dyn Write, report: &Report, review: &Review) -> io::Result<()> {
        match self.format {
            Format::Text => report.write_text(
                out,
                TextOptions { columns: self.columns(), stat: self.stat, ..text_options(self.context) },
            ),
            Format::Json if self.stat => report.write_json_stat(out),
            Format::Json => report.write_json(out, self.mappings),
            Format::Markdown => report.write_markdown(out, review),
            Format::GumtreeJson => report.write_gumtree_json(out),
            Format::Html => report.write_html(out),
        }
    }

    fn status(&self, has_changes: bool) -> ExitCode {
        ExitCode::from(u8::from(self.exit_code && has_changes))
    }

    /// Prints one change. `review` is asked only for Markdown.
    pub fn print(&self, report: Report, review: impl FnOnce(&Report) -> Result<Review>) -> Result<ExitCode> {
        let report = self.shown(report);
        let review = if self.format == Format::Markdown { review(&report)? } else { Review::default() };
        page(|out| self.write(out, &report, &review))?;
        Ok(self.status(report.has_changes()))
    }

    /// Prints commits one after another, as text or as a list in JSON.
    pub fn print_each(&self, reports: impl Iterator<Item = Result<Report>>) -> Result<ExitCode> {
        ensure!(
            matches!(self.format, Format::Text | Format::Json),
            "this format holds one change; `treering diff A...B` gives a range as one"
        );
        let ([start, between, end], mut has_changes) =
            (if self.format == Format::Json { ["[", ",", "]\n"] } else { ["", "\n", ""] }, false);
        page(|out| {
            write!(out, "{start}")?;
            for (at, report) in reports.enumerate() {
                let report = self.shown(report?);
                has_changes |= report.has_changes();
                write!(out, "{}", if at > 0 { between } else { "" })?;
                self.write(out, &report, &Review::default())?;
                out.flush()?;
            }
            anyhow::Ok(write!(out, "{end}")?)
        })?;
        Ok(self.status(has_changes))
    }
}
