//! The summary above a diff's code, in so few rows that code is left on the first screen.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use crate::DeclarationChange;
use crate::style::fitted;

/// The first screen's columns.
const COLUMNS: usize = 100;
/// Its rows that a commit's head and the summary may fill.
const ROWS: usize = 26;
/// Those that the summary has, however long the message is.
const LEAST_ROWS: usize = 6;

/// The rows that some lines fill.
pub(crate) fn rows<'a>(lines: impl IntoIterator<Item = &'a String>) -> usize {
    lines.into_iter().map(|line| line.width().div_ceil(COLUMNS).max(1)).sum()
}

/// Changes by the path of their file, in the order of those.
pub(crate) fn by_file(all: &[DeclarationChange]) -> BTreeMap<&str, Vec<&DeclarationChange>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for change in all {
        files.entry(change.subject().map_or("", |name| &name.path)).or_default().push(change);
    }
    files
}

/// The shortest end of a path that none of the others has.
fn short_path<'p>(path: &'p str, others: impl Iterator<Item = &'p str> + Clone) -> &'p str {
    let mut ends = path.rmatch_indices('/').map(|(slash, _)| &path[slash..]);
    let end =
        ends.find(|end| others.clone().all(|other| other == path || !(other.ends_with(end) || other == &end[1..])));
    end.map_or(path, |end| &end[1..])
}

/// One file's changes in a line: the first names, and how many more there are.
fn file_line(path: &str, changes: &[&DeclarationChange]) -> String {
    const NAME: usize = 48;
    const ROOM_FOR_COUNT: usize = 10;
    let mut line = format!("{}:", fitted(path, NAME));
    for (at, change) in changes.iter().enumerate() {
        let item = format!("{} {}", if at == 0 { "" } else { "," }, change.brief(NAME));
        let room = COLUMNS - if at + 1 < changes.len() { ROOM_FOR_COUNT } else { 0 };
        if at > 0 && line.width() + item.width() > room {
            return format!("{}, {} more", fitted(&line, COLUMNS - ROOM_FOR_COUNT), changes.len() - at);
        }
        line += &item;
    }
    fitted(&line, COLUMNS)
}

/// Lines in at most `most` rows. The last may say how many were left out.
fn within(mut lines: Vec<String>, most: usize, noun: &str) -> Vec<String> {
    if rows(&lines) <= most {
        return lines;
    }
    if lines.len() > most {
        let rest = lines.split_off(most - 1).len();
        lines.push(format!("and {rest} more {noun}; --stat lists all"));
    }
    lines.iter().map(|line| fitted(line, COLUMNS)).collect()
}

/// The lines for a change's refactorings and declarations, below a head of so many rows. Those of one file need no path.
pub(crate) fn digest(
    mut refactorings: Vec<String>,
    declarations: &[DeclarationChange],
    files: usize,
    head: usize,
) -> Vec<String> {
    let (most, by_file) = (ROWS.saturating_sub(head).max(LEAST_ROWS), by_file(declarations));
    let line = |(path, changes): (&&str, &Vec<_>)| file_line(short_path(path, by_file.keys().copied()), changes);
    let (lines, noun) = match files {
        1 => (Vec::from_iter(declarations.iter().map(DeclarationChange::describe)), "declarations"),
        _ => (
            by_file.iter().enumerate().map(|(at, file)| if at < most { line(file) } else { String::new() }).collect(),
            "files",
        ),
    };
    // Overloads may have equal lines.
    refactorings.dedup();
    let mut all = within(refactorings, most.saturating_sub(rows(&lines)).max(most / 2), "refactorings");
    all.extend(within(lines, most - rows(&all), noun));
    all
}
