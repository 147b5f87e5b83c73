//! After any edits to a sample, the reduced parse equals a fresh one, prints its bytes, and diffs.
#![no_main]

use treering_dag::Dag;
use treering_diff::{Declarations, Diff, File, FilePair, MatchSettings, Trees};
use treering_syntax::{Language, ParseSettings, Parser};

const SAMPLES: [(&str, &str); 2] = [
    ("java", include_str!("../../crates/treering-syntax/tests/samples/Shop.java")),
    ("rust", include_str!("../../crates/treering-syntax/tests/samples/shop.rs.txt")),
];

/// A line's number, how many lines go, and what comes: text, or a copy of another line.
type Edit<'a> = (u8, u8, Result<&'a [u8], u8>);

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Edit<'_>>)| {
    let (name, sample) = SAMPLES[usize::from(input.0) % SAMPLES.len()];
    let (dag, language) = (Dag::default(), Language::named(name).unwrap());
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
    let mut lines: Vec<&[u8]> = sample.lines().map(str::as_bytes).collect();
    let mut base = parser.parse(language, sample.as_bytes()).unwrap();
    for (at, removed, added) in input.1.into_iter().take(6) {
        let at = usize::from(at) % lines.len();
        let added = added.unwrap_or_else(|from| lines[usize::from(from) % lines.len()]);
        lines.splice(at..lines.len().min(at + usize::from(removed % 4)), [added]);
        let text = lines.join(&b'\n');
        let reduced = parser.parse(language, &text);
        assert_eq!(reduced, fresh.parse(language, &text));
        let Ok(source) = reduced else { return };
        assert_eq!(source.bytes(&dag), text);

        let [old, new] = [base, source].map(|source| Some(File { path: "a", root: source.root }));
        let diff = Diff::compute(Trees::of_files(&dag, &[FilePair { old, new }]), &MatchSettings::default());
        assert_eq!(diff.replay(), Ok(()));
        Declarations::of(&diff);
        base = if source.error_line.is_none() { source } else { base };
    }
});
