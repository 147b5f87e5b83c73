//! Standard output: its colours, and the words that all commands share.

use std::io::{self, BufWriter, Write};

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};
use clap::ValueEnum;
use treering_change::Problem;
use treering_report::{TextOptions, printable};

use crate::pager::Pager;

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

/// Notes whether the reader has gone.
struct Watched<W> {
    out: W,
    is_closed: bool,
}

impl<W> Watched<W> {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.out.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.out.flush();
        self.watch(result)
    }
}

/// A closed pipe ends `write` and is no error, so the command goes on and has its usual exit status.
fn write_to<E: From<io::Error>>(out: impl Write, write: impl FnOnce(&mut dyn Write) -> Result<(), E>) -> Result<(), E> {
    let mut out = BufWriter::with_capacity(1 << 16, Watched { out, is_closed: false });
    let written = write(&mut out).and_then(|()| Ok(out.flush()?));
    if out.get_ref().is_closed { Ok(()) } else { written }
}

/// Runs `write` on buffered standard output.
pub fn print<E: From<io::Error>>(write: impl FnOnce(&mut dyn Write) -> Result<(), E>) -> Result<(), E> {
    write_to(io::stdout().lock(), write)
}

/// The same for an answer that may be long.
pub fn page<E: From<io::Error>>(write: impl FnOnce(&mut dyn Write) -> Result<(), E>) -> Result<(), E> {
    let mut pager = Pager::start()?;
    let written = write_to(&mut pager, write);
    match pager.finish() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => written,
    }
}

/// Writes a line to standard error. That nobody reads it changes nothing.
pub fn say(text: &str) {
    let lines: Vec<_> = text.lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

/// Says what kept a file or a commit from being diffed in full.
pub fn note_problem(problem: &Problem) {
    let note = format!("note: {}: {}", problem.path.as_deref().unwrap_or("the diff"), problem.reason);
    say(&printable(&note));
}

pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    page(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

/// The date of a Unix time in UTC, or as many spaces.
pub fn day(time: i64) -> String {
    jiff::Timestamp::from_second(time).map_or(" ".repeat(10), |time| time.strftime("%F").to_string())
}

/// `1,234 commits`
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(number), if number == 1 { "" } else { "s" })
}

/// The start of some code, on one line.
pub fn brief(code: &str) -> String {
    let line = code.split_whitespace().collect::<Vec<_>>().join(" ");
    line.char_indices().nth(100).map_or(line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

/// A word of a suggested command, quoted for a shell.
pub fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

pub fn text_options(context: usize) -> TextOptions {
    TextOptions {
        color: anstream::AutoStream::choice(&io::stdout()) != ColorChoice::Never,
        context,
        ..TextOptions::default()
    }
}

/// The style of text in this colour, or none if standard output takes no colours.
pub fn colored(color: AnsiColor) -> Style {
    if text_options(0).color { color.on_default() } else { Style::new() }
}

pub fn terminal_width() -> Option<u16> {
    std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok())
        .or_else(|| Some(terminal_size::terminal_size()?.0.0))
}
