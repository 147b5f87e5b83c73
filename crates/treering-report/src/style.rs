//! How text looks in a terminal.

use std::borrow::Cow;

use anstyle::{AnsiColor, Style};
use treering_diff::Op;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// How [`Report::write_text`](crate::Report::write_text) prints.
#[derive(Clone, Copy, Debug)]
pub struct TextOptions {
    /// Whether to use ANSI colours.
    pub color: bool,
    /// The unchanged lines around each change.
    pub context: usize,
    /// The width in which to set the two versions side by side.
    pub columns: Option<usize>,
    /// Whether to count each file's edits instead of printing its lines.
    pub stat: bool,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self { color: false, context: 3, columns: None, stat: false }
    }
}

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();

pub(crate) fn style(op: Op) -> Style {
    match op {
        Op::Insert => AnsiColor::Green.on_default(),
        Op::Delete => AnsiColor::Red.on_default(),
        Op::Update => AnsiColor::Yellow.on_default().underline(),
        Op::Move => AnsiColor::Cyan.on_default(),
    }
}

/// Text that a terminal shows instead of obeying: control characters other than tab are escaped.
pub fn printable(text: &str) -> Cow<'_, str> {
    let hidden =
        |c: char| (c.is_control() && c != '\t') || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(hidden) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if hidden(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

pub(crate) fn paint(options: TextOptions, style: Style, text: &str) -> String {
    let style = if options.color { style } else { Style::new() };
    format!("{style}{}{style:#}", printable(text))
}

/// As much of a text as fits into some columns, with `…` if that is not all.
pub(crate) fn fitted(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.into();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used <= columns
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
