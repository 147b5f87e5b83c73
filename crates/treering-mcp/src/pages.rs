//! Cuts an answer into pages.

use anyhow::{Result, ensure};

/// The most bytes of an answer in one page, which are about 4,000 tokens.
const PAGE: usize = 12_000;
/// The most bytes in one line.
const LINE: usize = 1_000;

/// A line with its end. One that is cut says so, and is then short enough.
pub(crate) fn bounded(line: &str) -> String {
    const ROOM_FOR_COUNT: usize = 40;
    let end = if line.len() > LINE { line.floor_char_boundary(LINE - ROOM_FOR_COUNT) } else { line.len() };
    if end == line.len() {
        format!("{line}\n")
    } else {
        format!("{}… [{} more bytes cut]\n", &line[..end], line.len() - end)
    }
}

/// One page of an answer, from 1, with the notes on all of it and the way to the rest.
pub(crate) fn page(answer: &str, notes: &[String], number: usize) -> Result<String> {
    let mut pages = vec![String::new()];
    for line in answer.lines().map(bounded) {
        match pages.last_mut().filter(|last| last.len() + line.len() <= PAGE) {
            Some(last) => *last += &line,
            None => pages.push(line),
        }
    }
    let count = pages.len();
    ensure!((1..=count).contains(&number), "there is no page {number}; this answer has pages 1 to {count}");
    let mut text = pages.swap_remove(number - 1);
    text.extend(notes.iter().map(|note| bounded(&format!("note: {note}"))));
    if number < count {
        text += &format!(
            "[Page {number} of {count}. Ask again with \"page\": {} for more, or narrow the question.]",
            number + 1
        );
    } else if count > 1 {
        text += &format!("[Page {number} of {count}, the last.]");
    }
    Ok(text)
}

/// An error in at most one page, with the tools' arguments in place of the command line's flags.
pub(crate) fn error(error: &anyhow::Error) -> String {
    let text = format!("{error:#}").replace("--at ", "with `at` ").replace("--lang", "`lang`");
    let end = text.floor_char_boundary(PAGE);
    if end < text.len() { format!("{}… [{} more bytes cut]", &text[..end], text.len() - end) } else { text }
}
