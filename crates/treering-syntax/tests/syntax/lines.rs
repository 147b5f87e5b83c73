//! The diff of two texts' lines.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_syntax::TextDiff;

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn its_hunks_turn_one_text_into_the_other(ends in ["[ab\n]{0,200}", "[ab\n]{0,200}"], middles in ["[ab\n]{0,9}", "[ab\n]{0,9}"]) {
        let [old, new] = middles.map(|middle| [&*ends[0], &middle, &ends[1]].concat());
        let mut made = old.clone();
        for [before, after] in TextDiff::new(old.as_bytes(), new.as_bytes()).0.into_iter().rev() {
            for (text, range) in [(&old, &before), (&new, &after)] {
                let numbers = range.lines.start as usize..range.lines.end as usize;
                prop_assert_eq!(lines(text)[..numbers.start].concat().len(), range.bytes.start);
                prop_assert_eq!(lines(text)[numbers].concat(), &text[range.bytes.clone()]);
            }
            made.replace_range(before.bytes, &new[after.bytes]);
        }
        prop_assert_eq!(made, new);
    }
}

#[test]
fn a_last_line_that_gains_its_end_has_changed() {
    let hunks = |old: &str, new: &str| {
        Vec::from_iter(
            TextDiff::new(old.as_bytes(), new.as_bytes()).0.into_iter().map(|sides| sides.map(|side| side.lines)),
        )
    };
    assert_eq!(hunks("a\nb", "a\nb\n"), [[1..2, 1..2]]);
    assert_eq!(hunks("", "a\nb"), [[0..0, 0..2]]);
    assert!(hunks("a\nb", "a\nb").is_empty() && hunks("", "").is_empty());
}
