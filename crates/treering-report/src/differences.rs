//! How two versions of a file differ where no edit says so: in line ends and modes, and in the words of plain lines.

use std::ops::Range;

use treering_change::FileChange;

use crate::marks::Painted;
use crate::rows::Row;
use crate::{Report, words};

/// What changed in a file, beside its lines.
pub(crate) fn remarks(report: &Report, file: &FileChange) -> Vec<String> {
    let mut remarks = Vec::from_iter(file.mode_change().map(|(old, new)| format!("mode {old:06o} → {new:06o}")));
    let [Some(old), Some(new)] = [&file.old, &file.new].map(|side| side.as_ref()?.content()) else { return remarks };
    let texts = [old, new].map(|source| source.text(report.change.dag()));
    let ends = |text: &String| {
        let (both, feeds, returns) =
            (text.matches("\r\n").count(), text.matches('\n').count(), text.matches('\r').count());
        let kinds = [("LF", feeds > both), ("CRLF", both > 0), ("CR", returns > both)];
        Vec::from_iter(kinds.iter().filter(|own| own.1).map(|own| own.0)).join(" and ")
    };
    let [before, after] = texts.each_ref().map(ends);
    remarks.extend(
        (before != after && !before.is_empty() && !after.is_empty()).then(|| format!("line ends {before} → {after}")),
    );
    let has_last_end: fn(&str) -> bool = |text| text.is_empty() || text.ends_with(['\n', '\r']);
    for (what, has) in [("last line end", has_last_end), ("byte order mark", |text| text.starts_with('\u{FEFF}'))] {
        remarks.extend(
            (has(&texts[0]) != has(&texts[1]))
                .then(|| format!("{what} {}", if has(&texts[1]) { "added" } else { "removed" })),
        );
    }
    remarks.extend((old.encoding != new.encoding).then(|| "another encoding".into()));
    remarks
}

/// The rows that a change touches, the others that differ, and on each side the bytes in which plain lines differ.
pub(crate) fn differences(sides: &[Painted; 2], rows: &[Row]) -> (Vec<usize>, Vec<usize>, [Vec<Range<usize>>; 2]) {
    let (mut changed, mut differing, mut bytes) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
    for (at, row) in rows.iter().enumerate() {
        let lines = [row.old, row.new];
        let ranges = [0, 1].map(|side| lines[side].map(|line| sides[side].lines[line].clone()));
        let texts = [0, 1].map(|side| ranges[side].clone().map(|range| &sides[side].text[range]));
        let is_touched = (0..2).any(|side| lines[side].is_some_and(|line| sides[side].is_touched(line)));
        if texts[0] != texts[1] {
            if sides[0].is_plain || is_touched { changed.push(at) } else { differing.push(at) }
        }
        if let (true, [Some(old), Some(new)]) = (sides[0].is_plain && texts[0] != texts[1], texts) {
            for (side, found) in words::differing([old, new]).into_iter().enumerate() {
                let start = ranges[side].as_ref().map_or(0, |range| range.start);
                bytes[side].extend(found.into_iter().map(|range| start + range.start..start + range.end));
            }
        }
    }
    (changed, differing, bytes)
}
