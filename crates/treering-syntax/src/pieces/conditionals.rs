//! Decides whether the branches of an `#if` hold whole items, and hides it from the grammar if not.
//!
//! Brackets are counted in each branch from the same start, and go on from the end of the first.
//! git's conflict markers are read as one more kind of conditional.

use std::ops::Range;

use super::brackets::Open;
use super::lines::{Body, Group, Line, Scan, Sort, trimmed};
use crate::literals::{first_word, is_among};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    If,
    Else,
    End,
}

/// The line that starts or ends a branch.
struct Fork {
    text: Range<usize>,
    /// Its index among the lines, and the number of bodies found before it.
    line: usize,
    bodies: usize,
    /// The brackets that were open before it.
    open: Vec<Open>,
}

/// The conditionals that have not ended yet.
#[derive(Default)]
pub(super) struct Conditionals(Vec<Vec<Fork>>);

/// Past this many open brackets a conditional is taken for plain lines, since each fork copies them.
const DEEPEST: usize = 200;

fn ends_item(text: &[u8], line: &Line) -> bool {
    line.sort != Sort::Code
        || line.text(text).last().is_some_and(|last| b";{}:".contains(last))
        || line.is_lone_macro(text)
}

fn goes_on(rest: &[u8]) -> bool {
    is_among(first_word(rest), &["else", "catch"]) || rest.first().is_some_and(|first| b"{,:=".contains(first))
}

impl Conditionals {
    /// Takes in the last of the scan's lines, which has this text.
    pub(super) fn step(&mut self, step: Step, own: Range<usize>, text: &[u8], scan: &mut Scan, open: &mut Vec<Open>) {
        if open.len() > DEEPEST {
            return;
        }
        let fork = Fork { text: own, line: scan.lines.len() - 1, bodies: scan.bodies.len(), open: open.clone() };
        if step == Step::If {
            return self.0.push(vec![fork]);
        }
        let Some(forks) = self.0.last_mut() else { return };
        open.clone_from(&forks[0].open);
        forks.push(fork);
        if let Some(forks) = self.0.pop_if(|_| step == Step::End) {
            settle(&forks, text, scan, open);
        }
    }
}

fn settle(forks: &[Fork], text: &[u8], scan: &mut Scan, open: &mut Vec<Open>) {
    let (first, last) = (&forks[0], &forks[forks.len() - 1]);
    let is_balanced = forks.iter().all(|fork| fork.open == first.open);
    let is_between_items = |fork: &Fork| {
        let next =
            scan.lines.get(fork.line + 1).map_or(text[fork.text.end..].trim_ascii_start(), |line| line.text(text));
        fork.line.checked_sub(1).is_none_or(|before| ends_item(text, &scan.lines[before])) && !goes_on(next)
    };
    let is_conflict = text[first.text.start] != b'#';
    let is_dead = scan.lines[first.line].text(text).iter().filter(|byte| !byte.is_ascii_whitespace()).eq(b"#if0");
    let is_whole = is_balanced && first.open.last().is_none_or(Open::is_block) && forks.iter().all(is_between_items);
    if is_whole && !is_conflict && !is_dead {
        scan.lines[first.line].sort = Sort::Conditional((last.line - first.line) as u32);
        let branches = forks.windows(2).map(|pair| trimmed(text, pair[0].text.end..pair[1].text.start));
        let body = |text| Body {
            text,
            depth: first.open.len() as u32,
            has_braces: false,
            is_closed: true,
            group: Group::None,
        };
        return scan.bodies.extend(branches.filter(|branch| !branch.is_empty()).map(body));
    }
    let kept = usize::from(is_dead);
    for (branch, fork) in forks.iter().enumerate().rev() {
        let hides_branch = branch != kept && !(is_conflict && is_balanced);
        match forks.get(branch + 1).filter(|_| hides_branch) {
            Some(next) => {
                scan.hidden.push(fork.text.start..next.text.start);
                scan.lines.drain(fork.line..next.line);
                scan.bodies.drain(fork.bodies..next.bodies);
            }
            None => {
                scan.hidden.push(fork.text.clone());
                scan.lines.remove(fork.line);
            }
        }
    }
    if let Some(end) = forks.get(kept + 1) {
        open.clone_from(&end.open);
        // Lines were removed before those of the brackets that it opened.
        for bracket in open.iter_mut().filter(|bracket| bracket.line > first.line) {
            bracket.line -= forks[kept].line + 1 - first.line;
        }
    }
}
