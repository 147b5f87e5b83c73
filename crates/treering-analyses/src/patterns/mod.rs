//! Recurring changes. Most patterns occur once, so each use carries its code.

mod small_changes;

use treering_change::Compared;
use xxhash_rust::xxh3::xxh3_64;

use crate::{Analysis, Fact, Value};
use small_changes::Pattern;

/// Each small change, with holes for the code that stays.
#[rustfmt::skip]
pub static PATTERNS: Analysis = Analysis {
    name: "patterns",
    is_default: true,
    is_for_merges: false,
    records: "pattern_uses",
    fields: &[
        "seq", "hash", "old_code", "new_code",
        "old_file", "old_start", "old_end", "old_line", "new_file", "new_start", "new_end", "new_line",
    ],
    parts: None,
    start: || Box::new(|subject| facts(subject.change)),
};

fn facts(change: &Compared<'_, '_>) -> Vec<Fact> {
    let fact = |(seq, Pattern { pair: (a, b), code: [old, new] }): (u32, Pattern)| {
        let language = &change.diff.trees().new.node(b).info().namespace;
        let hash = xxh3_64(format!("{language}\n{old}\n{new}").as_bytes());
        let values = [seq.into(), Value::Integer(hash as i64), old.into(), new.into()]
            .into_iter()
            .chain(Value::of_location(&change.locate_old(a)))
            .chain(Value::of_location(&change.locate_new(b)));
        Fact { about: None, values: values.collect(), parts: Vec::new() }
    };
    (0..).zip(small_changes::patterns(change.diff)).map(fact).collect()
}
