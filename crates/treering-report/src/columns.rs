//! Sets two lines of a terminal side by side.

use anstyle::Style;
use unicode_width::UnicodeWidthChar;

/// Text in one style.
pub(crate) type Run = (Style, String);

const TAB: usize = 4;

/// Breaks a line into some that are `width` columns wide each.
pub(crate) fn wrapped(runs: &[Run], width: usize) -> Vec<Vec<Run>> {
    let (mut lines, mut line, mut used) = (Vec::new(), Vec::<Run>::new(), 0);
    for (style, text) in runs {
        for character in text.replace('\t', &" ".repeat(TAB)).chars() {
            let columns = character.width().unwrap_or(0);
            if used + columns > width {
                line.push((Style::new(), " ".repeat(width - used)));
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            match line.last_mut() {
                Some(last) if last.0 == *style => last.1.push(character),
                _ => line.push((*style, character.into())),
            }
            used += columns;
        }
    }
    line.push((Style::new(), " ".repeat(width - used)));
    lines.push(line);
    lines
}
