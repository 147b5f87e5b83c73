//! The words in which two lines of plain text differ.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};

/// The bytes of each word, and of each other character.
fn tokens(line: &str) -> Vec<Range<usize>> {
    let (mut all, mut in_word) = (Vec::<Range<usize>>::new(), false);
    for (at, sign) in line.char_indices() {
        let goes_on = std::mem::replace(&mut in_word, sign.is_alphanumeric()) && in_word;
        match all.last_mut().filter(|_| goes_on) {
            Some(last) => last.end = at + sign.len_utf8(),
            None => all.push(at..at + sign.len_utf8()),
        }
    }
    all
}

/// The bytes of each line that the other lacks. Lines that have little in common get none: they differ as a whole.
pub(crate) fn differing(lines: [&str; 2]) -> [Vec<Range<usize>>; 2] {
    let tokens = lines.map(tokens);
    let texts = |side: usize| tokens[side].iter().map(move |range| &lines[side][range.clone()]);
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(tokens[0].len()) };
    input.update_before(texts(0));
    input.update_after(texts(1));
    let mut found = [Vec::new(), Vec::new()];
    for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
        for (side, run) in [hunk.before, hunk.after].into_iter().enumerate().filter(|(_, run)| !run.is_empty()) {
            found[side].push(tokens[side][run.start as usize].start..tokens[side][run.end as usize - 1].end);
        }
    }
    let kept = lines[0].len() - found[0].iter().map(Range::len).sum::<usize>();
    if 4 * kept >= lines[0].len().min(lines[1].len()) { found } else { Default::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_words_that_differ_are_found() {
        assert_eq!(
            differing(["é costs 10 now", "é costs 12 now!"]),
            [vec![Range { start: 9, end: 11 }], vec![9..11, 15..16]]
        );
        assert!(differing(["something else", "quite different"]).iter().all(Vec::is_empty));
    }
}
