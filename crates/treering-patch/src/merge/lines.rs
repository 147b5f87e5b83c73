//! The merge by lines, and conflict markers.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};

use super::sides::{Outcome, touching};

/// The differing runs of lines, before and after.
fn hunks(old: &str, new: &str) -> Vec<[Range<usize>; 2]> {
    let input = InternedInput::new(old, new);
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);
    diff.hunks().map(|hunk| [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize)).collect()
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

/// Merges as git does: changes conflict if they differ and touch. So does any for which `doubtful` holds.
pub(super) fn merge(texts: [&str; 3], doubtful: impl Fn(&str) -> bool) -> Outcome {
    let [base, sides @ ..] = texts.map(lines);
    let of_side = |side: usize| hunks(texts[0], texts[side + 1]).into_iter().map(move |hunk| (side, hunk));
    let (mut merged, mut done, mut ends) = (Outcome::default(), 0, [(0, 0); 2]);
    for (range, group) in touching(of_side(0).chain(of_side(1)).collect(), |(_, hunk)| hunk[0].clone()) {
        // Past the end of a side's last hunk, its lines are the base's.
        let in_side = |(base_end, side_end): (usize, usize), line: usize| side_end + line - base_end;
        let starts = ends.map(|end| in_side(end, range.start));
        group.iter().for_each(|(side, [old, new])| ends[*side] = (old.end, new.end));
        let [ours, theirs] = [0, 1].map(|side| sides[side][starts[side]..in_side(ends[side], range.end)].concat());
        let original = base[range.clone()].concat();
        let versions = match () {
            () if doubtful(&ours) || doubtful(&theirs) || doubtful(&original) => [&ours, &theirs],
            () if ours == original => [&theirs; 2],
            () if theirs == original => [&ours; 2],
            () => [&ours, &theirs],
        };
        for (merged, version) in merged.iter_mut().zip(versions) {
            merged.extend(base[done..range.start].iter().copied().chain([&**version]));
        }
        done = range.end;
    }
    merged.map(|text| text + &base[done..].concat())
}

/// One text with markers around the lines in which the two differ, and the number of those places.
pub(super) fn with_markers(outcome: &Outcome, labels: &[String; 2], marker_size: u8) -> (String, usize) {
    let [ours, theirs] = [lines(&outcome[0]), lines(&outcome[1])];
    let mut conflicts: Vec<[Range<usize>; 2]> = Vec::new();
    for [a, b] in hunks(&outcome[0], &outcome[1]) {
        // A brace or a blank line that both happen to have is no reason to part a conflict.
        let has_words = |lines: &[&str]| lines.iter().any(|line| line.contains(char::is_alphanumeric));
        match conflicts.last_mut() {
            Some(last) if !has_words(&ours[last[0].end..a.start]) => (last[0].end, last[1].end) = (a.end, b.end),
            _ => conflicts.push([a, b]),
        }
    }
    let (mut text, mut done) = (String::new(), 0);
    for [a, b] in &conflicts {
        let parts = [
            (&ours[done..a.start], "<", &*labels[0]),
            (&ours[a.clone()], "=", ""),
            (&theirs[b.clone()], ">", &labels[1]),
        ];
        for (lines, sign, label) in parts {
            text.extend(lines.iter().copied());
            text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
            text += format!("{} {}", sign.repeat(marker_size.into()), label.replace(['\n', '\r'], " ")).trim_end();
            text.push('\n');
        }
        done = a.end;
    }
    (text + &ours[done..].concat(), conflicts.len())
}
