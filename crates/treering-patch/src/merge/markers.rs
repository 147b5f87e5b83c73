//! Writes conflicts between git's markers.

use std::ops::Range;

use super::lines::{Region, hunks, lines, regions};
use super::sides::{BASE, OURS, Outcome, THEIRS};
use super::{ConflictStyle, MergeOptions};

/// An outcome as what is settled and, in turn with that, a conflict that has only the lines in which the sides differ.
pub(super) fn parts(outcome: &Outcome) -> Vec<Region> {
    let [ours, theirs] = [lines(&outcome[OURS]), lines(&outcome[THEIRS])];
    let mut conflicts: Vec<[Range<usize>; 2]> = Vec::new();
    for [a, b] in hunks(&outcome[OURS], &outcome[THEIRS]) {
        // A brace or a blank line that both happen to have is no reason to part a conflict.
        let has_words = |lines: &[&str]| lines.iter().any(|line| line.contains(char::is_alphanumeric));
        match conflicts.last_mut() {
            Some(last) if !has_words(&ours[last[0].end..a.start]) => (last[0].end, last[1].end) = (a.end, b.end),
            _ => conflicts.push([a, b]),
        }
    }
    let (mut parts, mut done) = (Vec::new(), 0);
    for [a, b] in conflicts {
        let settled = common(ours[done..a.start].concat());
        done = a.end;
        parts.extend([settled, Region([String::new(), ours[a].concat(), theirs[b].concat()])]);
    }
    parts.push(common(ours[done..].concat()));
    parts
}

fn common(text: String) -> Region {
    Region([text.clone(), text.clone(), text])
}

/// The same with each conflict whole, and with what the base has there.
fn parts_with_base(outcome: &Outcome) -> Vec<Region> {
    let all = regions([&outcome[OURS], &outcome[BASE], &outcome[THEIRS]].map(String::as_str));
    all.into_iter().map(|Region([ours, base, theirs])| Region([base, ours, theirs])).collect()
}

/// Takes the lines that both sides of a conflict start and end with out of it.
fn trimmed(Region([base, ours, theirs]): Region) -> [Region; 3] {
    let [ours, theirs] = [lines(&ours), lines(&theirs)];
    let head = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
    let tail = ours[head..].iter().rev().zip(theirs[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let inner = |all: &[&str]| all[head..all.len() - tail].concat();
    [
        common(ours[..head].concat()),
        Region([base, inner(&ours), inner(&theirs)]),
        common(ours[ours.len() - tail..].concat()),
    ]
}

/// One text with markers, and the number of its conflicts.
pub(super) fn write(outcome: &Outcome, options: &MergeOptions) -> (String, usize) {
    let parts = match options.style {
        ConflictStyle::Merge => parts(outcome),
        ConflictStyle::Diff3 => parts_with_base(outcome),
        ConflictStyle::Zdiff3 => parts_with_base(outcome).into_iter().flat_map(trimmed).collect(),
    };
    let (mut text, mut conflicts) = (String::new(), 0);
    for Region([base, ours, theirs]) in &parts {
        if ours == theirs {
            text += ours;
            continue;
        }
        let base = (options.style != ConflictStyle::Merge).then_some(("|", "base", &**base));
        let sections = [
            Some(("<", &*options.labels[0], &**ours)),
            base,
            Some(("=", "", theirs)),
            Some((">", &options.labels[1], "")),
        ];
        for (sign, label, lines) in sections.into_iter().flatten() {
            text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
            text +=
                format!("{} {}", sign.repeat(options.marker_size.into()), label.replace(['\n', '\r'], " ")).trim_end();
            text.push('\n');
            text += lines;
        }
        conflicts += 1;
    }
    (text, conflicts)
}
